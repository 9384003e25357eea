#!/usr/bin/env python3
"""What -o does to the files that it finds, for every command that writes: output_folders.py ARCFOLD."""
import json
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

PROGRAM = Path(sys.argv.pop(1)).resolve()
# The cycles have the radius sqrt(a), and start at a Hopf point at a = 0.
MODEL = "par a=1, w=1\ng = a - x^2 - y^2\nx' = g*x - w*y\ny' = w*x + g*y\ninit x=0.5\n"
CLAIMS = """citation = "A normal form"
model = "hopf.ode"
box = { x = [-2, 2], y = [-2, 2] }
[[claim]]
where = "onset"
kind = "bifurcation"
type = "H"
at = { a = 0.0 }
"""
BOX = "--box x=-2:2,y=-2:2"
DIAGRAM = f"diagram hopf.ode --vary a=-1:1 {BOX}"
SIMULATE = "simulate hopf.ode --until 1"
SWEEP = f"sweep hopf.ode --grid a=-2:-1:2 --grid w=1:2:2 {BOX}"
COMMANDS = (DIAGRAM, SIMULATE, SWEEP, f"equilibria hopf.ode {BOX}", f"cycles hopf.ode {BOX}",
            f"portrait hopf.ode --basins {BOX}", f"locate hopf.ode --type H --free a {BOX}",
            f"diagram hopf.ode --vary a=-1:1 --vary w=1:2 --no-cycles {BOX}", "audit claims.toml")
# This would not end, so a refusal shows that nothing was computed first.
ENDLESS = f"sweep hopf.ode --grid a=-2:-1:1e12 {BOX}"


class Case(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.out = self.folder / "out"
        (self.folder / "hopf.ode").write_text(MODEL)
        (self.folder / "claims.toml").write_text(CLAIMS)

    def arcfold(self, command, *words, status=0, **how):
        run = subprocess.run([PROGRAM, *command.split(), *words], cwd=self.folder, capture_output=True,
                             encoding="utf-8", **how)
        self.assertEqual(run.returncode, status, run.stderr)
        return run

    def files(self, folder=None):
        folder = folder or self.folder
        return {str(path.relative_to(folder)): path.is_file() and path.read_bytes()
                for path in folder.rglob("*")}

    def assert_refused(self, command, *phrases, words=(), **how):
        """A command that has computed prints its result, so an empty output shows that it has not."""
        before = self.files()
        run = self.arcfold(command, *words, status=2, **how)
        self.assertEqual(run.stdout, "")
        for phrase in phrases:
            self.assertIn(phrase, run.stderr)
        self.assertEqual(self.files(), before)

    def empty_out(self):
        shutil.rmtree(self.out, ignore_errors=True)
        self.out.mkdir()

    def status(self, folder):
        return json.loads((self.folder / folder / "result.json").read_text())["status"]


class Folders(Case):
    def test_each_file_that_a_command_writes_is_refused_first_if_it_is_the_users(self):
        for command in COMMANDS:
            self.empty_out()
            self.assertNotIn("replaced", self.arcfold(f"{command} -o out").stderr)
            names = [path.name for path in self.out.glob("[!.]*")]
            self.assertGreaterEqual(len(names), 2)
            for name in names:
                with self.subTest(command=command, name=name):
                    self.empty_out()
                    (self.out / name).write_text("mine\n")
                    self.assert_refused(f"{command} -o out", f"out/{name}", "--force")

    def test_force_replaces_only_the_files_that_the_refusal_names(self):
        for command in DIAGRAM, SWEEP, "audit claims.toml":
            self.empty_out()
            self.arcfold(f"{command} -o out")
            wanted = self.files(self.out)
            self.empty_out()
            for path in (self.out / name for name in [*wanted, "notes.txt"] if not name.startswith(".")):
                path.write_text("mine\n")
            self.assert_refused(f"{command} -o out", *(name for name in wanted if not name.startswith(".")))
            self.arcfold(f"{command} -o out --force")
            self.assertEqual(self.files(self.out), {**wanted, "notes.txt": b"mine\n"})

    def test_an_earlier_result_is_replaced_with_a_note(self):
        self.arcfold(f"{DIAGRAM} -o out")
        for command in SIMULATE, "audit claims.toml", SIMULATE:
            self.assertIn("replaced the earlier result in out", self.arcfold(f"{command} -o out").stderr)
        self.assertEqual({path.name for path in self.out.glob("[!.]*")},
                         {"result.json", "trajectory.csv", "variables.csv", "diagram.svg", "index.html"})

    def test_an_edited_file_is_the_users(self):
        for command, name in (DIAGRAM, "points.csv"), (DIAGRAM, "diagram.svg"), (SWEEP, "regimes.svg"):
            self.empty_out()
            self.arcfold(f"{command} -o out")
            (self.out / name).write_text((self.out / name).read_text().replace("a", "b", 1))
            self.assert_refused(f"{command} -o out", name, "changed", "--force")

    def test_a_result_and_a_sweep_can_share_a_folder(self):
        for command in SWEEP, DIAGRAM, SWEEP, DIAGRAM:
            self.arcfold(f"{command} -o out")
        self.assertLessEqual({"sweep.csv", "summary.json", "regimes.svg", "result.json"},
                             set(self.files(self.out)))

    def test_a_link_is_refused_and_force_leaves_its_target(self):
        for command, name in (DIAGRAM, "points.csv"), (SWEEP, "sweep.csv"):
            self.empty_out()
            (self.folder / "data").write_text("mine\n")
            (self.out / name).symlink_to("../data")
            self.assert_refused(f"{command} -o out", name, "--force")
            self.arcfold(f"{command} -o out --force")
            self.assertEqual((self.folder / "data").read_text(), "mine\n")

    def test_force_replaces_no_folder_no_input_and_no_other_sweep(self):
        (self.out / "index.html").mkdir(parents=True)
        self.assert_refused(f"{DIAGRAM} -o out --force", "index.html is a folder")
        (self.out / "sweep.csv").write_text("a\n-1\n")
        self.assert_refused(f"sweep hopf.ode --csv out/sweep.csv {BOX} -o out --force", "file of sets")
        (self.out / "audit.json").write_text(CLAIMS.replace("hopf.ode", "../hopf.ode"))
        self.assert_refused("audit out/audit.json -o out --force", "reads that file")
        self.arcfold(f"{SWEEP} -o swept")
        self.assert_refused(f"{ENDLESS} -o swept --force", "different sweep")

    def test_a_folder_that_cannot_be_written_is_found_first(self):
        def fill_the_disk():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))

        for command in DIAGRAM, ENDLESS, "audit claims.toml":
            self.assert_refused(command, "empty", words=("-o", ""))
            self.assert_refused(f"{command} -o hopf.ode/out", "hopf.ode exists, and is not a folder")
            self.assert_refused(f"{command} -o {'n' * 300}", "cannot write")
            self.assert_refused(f"{command} -o new/out", "cannot write new/out", preexec_fn=fill_the_disk)

    def test_an_unfinished_run_is_kept_beside_a_finished_one(self):
        self.arcfold(f"{DIAGRAM} -o out")
        finished = self.files(self.out)
        for _ in range(2):
            run = self.arcfold(f"{DIAGRAM} -o out --time-limit 1e-9", status=1)
            self.assertIn("out/unfinished;", run.stderr)
            self.assertLessEqual(finished.items(), self.files(self.out).items())
            self.assertEqual(self.status("out/unfinished"), "interrupted")

    def test_an_unfinished_run_avoids_a_folder_of_the_users(self):
        self.arcfold(f"{DIAGRAM} -o out")
        (self.out / "unfinished").mkdir()
        (self.out / "unfinished/index.html").write_text("mine\n")
        self.arcfold(f"{DIAGRAM} -o out --time-limit 1e-9", status=1)
        self.assertEqual(self.files(self.out / "unfinished"), {"index.html": b"mine\n"})
        self.assertEqual(self.status("out/unfinished_2"), "interrupted")

    def test_an_unfinished_run_gives_way_to_a_finished_one(self):
        self.arcfold(f"{DIAGRAM} -o out --time-limit 1e-9", status=1)
        self.assertEqual(self.status("out"), "interrupted")
        self.arcfold(f"{DIAGRAM} -o out")
        self.assertEqual(self.status("out"), "finished")


class Figures(Case):
    KINDS = ("svg", "html", *(("pdf", "png") if shutil.which("rsvg-convert") else ()))

    def setUp(self):
        super().setUp()
        self.arcfold(f"{DIAGRAM} -o out")
        self.arcfold(f"{SIMULATE} -o series")

    def test_a_figure_replaces_an_earlier_one_but_no_file_of_the_users(self):
        for kind in self.KINDS:
            figure = self.folder / f"figure.{kind}"
            figure.write_text("mine\n")
            self.assert_refused(f"plot out -o {figure.name}", figure.name, "--force")
            self.assertIn("replaced", self.arcfold(f"plot out -o {figure.name} --force").stderr)
            self.assertIn("replaced the earlier figure", self.arcfold(f"plot series -o {figure.name}").stderr)
            edited = bytearray(figure.read_bytes())
            edited[len(edited) // 2] ^= 1
            figure.write_bytes(edited)
            self.assert_refused(f"plot out -o {figure.name}", figure.name, "--force")

    @unittest.skipUnless("pdf" in KINDS, "rsvg-convert is missing")
    def test_a_pdf_is_made_where_the_end_of_a_child_is_ignored(self):
        subprocess.run([PROGRAM, "plot", "out", "-o", "figure.pdf"], cwd=self.folder, check=True,
                       preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN))
        self.assertTrue((self.folder / "figure.pdf").read_bytes().startswith(b"%PDF"))

    def test_a_figure_in_a_result_folder_can_be_drawn_again(self):
        self.arcfold("plot out -y period -o out/diagram.svg")
        figure = ElementTree.parse(self.out / "diagram.svg").getroot()
        self.assertIn("period", "".join(figure.itertext()).lower())
        self.arcfold(f"{DIAGRAM} -o out")

    def test_a_place_that_cannot_be_written_is_refused(self):
        self.assert_refused("plot out", "empty", words=("-o", ""))
        self.assert_refused("plot out -o none/figure.svg", "cannot write none/figure.svg")


class Paths(Case):
    def test_no_output_holds_an_absolute_path(self):
        home = self.folder / "it's private"
        home.mkdir()
        # The reader warns of the last line, and a warning names the file.
        (home / "hopf.ode").write_text(MODEL + "aux r=2^3^2\n")
        (home / "claims.toml").write_text(CLAIMS)
        (home / "absolute.toml").write_text(CLAIMS.replace('"hopf.ode"', json.dumps(str(home / "hopf.ode"))))
        (home / "sets.csv").write_text("a\n-1\nnone\n")
        runs = [[home / word if word in ("hopf.ode", "claims.toml") else word for word in command.split()]
                for command in COMMANDS]
        runs += [["audit", home / "absolute.toml"],
                 ["sweep", home / "hopf.ode", f"--csv={home / 'sets.csv'}", *BOX.split()]]
        for number, words in enumerate(runs):
            out = home / str(number)
            output = (["-o", out], [f"--output={out}"], [f"-o{out}"])[number % 3]
            with self.subTest(words=words):
                outputs = {"table": self.arcfold("", *words, *output).stdout.encode(),
                           "json": self.arcfold("", *words, *output, "--json").stdout.encode(),
                           **self.files(out)}
                self.assertEqual([name for name, content in outputs.items()
                                  if b"private" in content or self.folder.name.encode() in content], [])
        recorded = json.loads((home / "0/result.json").read_text())["settings"]["command_line"]
        self.assertEqual(recorded, f"arcfold {DIAGRAM} -o 0 --json")
        self.assertNotIn("private", self.arcfold("inspect --json", home / "hopf.ode").stdout)


if __name__ == "__main__":
    unittest.main()
