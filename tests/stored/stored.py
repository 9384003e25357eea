#!/usr/bin/env python3
"""What each release wrote still opens: stored.py ARCFOLD. tests/results reads the same results in C++."""
import csv
import json
import math
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

PROGRAM = Path(sys.argv.pop(1)).resolve()
BOX = "--box x=-2:2,y=-2:2"


class Stored(unittest.TestCase):
    """Works in a copy of what one release wrote. The pages are not kept there, since nothing reads them."""
    release = ""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = shutil.copytree(Path(__file__).parent / self.release, Path(scratch.name) / "stored")

    def run_arcfold(self, command, status=0):
        run = subprocess.run([PROGRAM, *command.split()], cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(run.returncode, status, run.stderr)
        return run

    def arcfold(self, command):
        return self.run_arcfold(command).stdout

    def finish(self, folder, command):
        """Resumes a stopped sweep, checks that its rows are kept, and returns all rows and the warnings."""
        table = self.folder / folder / "sweep.csv"
        before = table.read_text()
        warnings = self.run_arcfold(f"sweep {command} -o {folder}").stderr
        if f"{self.release}.0" not in self.arcfold("--version"):
            self.assertIn(f"begun by arcfold {self.release}.0", warnings)
        self.assertTrue(table.read_text().startswith(before))
        self.assertGreater(len(table.read_text()), len(before))
        rows = list(csv.DictReader(table.read_text().splitlines()))
        self.assertEqual({row["status"] for row in rows}, {"finished"})
        return rows, warnings

    def assert_column(self, rows, name, values):
        self.assertEqual(len(rows), len(values))
        for row, value in zip(rows, values):
            self.assertAlmostEqual(float(row[name]), value, places=8)


class Release_0_1(Stored):
    release = "0.1"

    def test_results_are_drawn(self):
        self.assertIn(">LPC<", self.arcfold("plot line.json"))
        self.assertIn(">GH<", self.arcfold("plot plane.json"))

    def test_claims_are_judged(self):
        claims = json.loads(self.arcfold("audit claims.toml --json"))["claims"]
        self.assertEqual([claim["verdict"] for claim in claims], ["confirmed"] * 4)

    def test_a_result_folder_is_known_as_arcfolds(self):
        run = self.run_arcfold("simulate bautin.ode --until 1 -o equilibria")
        self.assertIn("replaced the earlier result", run.stderr)
        self.assertFalse((self.folder / "equilibria/equilibria.csv").exists())

    def test_a_file_that_was_edited_in_a_result_folder_is_not(self):
        with open(self.folder / "equilibria/equilibria.csv", "a") as table:
            table.write("a remark\n")
        run = self.run_arcfold(f"equilibria bautin.ode {BOX} -o equilibria", status=2)
        self.assertIn("equilibria.csv: arcfold did not write it", run.stderr)

    def test_a_stopped_sweep_is_finished(self):
        rows, _ = self.finish("sweep", f"bautin.ode --grid a=-4:-1:4 {BOX}")
        self.assert_column(rows, "stable1_eigenvalue_real", [-4, -3, -2, -1])

    def test_a_sweep_of_cycles_is_finished_and_its_summary_is_kept(self):
        folder = self.folder / "cycles_sweep"
        old = {name: (folder / name).read_bytes() for name in ("summary.json", "regimes.svg")}
        command = f"bautin.ode --analysis cycles --grid a=-0.2:0.4:3 --grid b=1:2:2 {BOX}"
        rows, _ = self.finish("cycles_sweep", command)
        self.assertEqual([row["regime"] for row in rows], ["bistability"] * 2 + ["oscillation"] * 4)
        # The cycles have a + b r^2 - r^4 = 0, and the outer one is the last.
        for row in rows:
            a, b = float(row["a"]), float(row["b"])
            self.assertAlmostEqual(float(row[f"cycle{row['cycles']}_x_max"]),
                                   math.sqrt((b + math.sqrt(b * b + 4 * a)) / 2), places=7)
        self.arcfold(f"sweep {command} -o cycles_sweep")
        self.assertEqual(json.loads((folder / "summary.json").read_text())["counts"]["rows"], 6)
        for name, content in old.items():
            self.assertEqual((folder / name.replace(".", "-0.1.")).read_bytes(), content)

    def test_a_sweep_of_diagrams_is_finished(self):
        rows, _ = self.finish("diagram_sweep", f"bautin.ode --grid b=0.4:1.6:4 --vary a=-1:1 {BOX}")
        self.assert_column(rows, "LPC1_a", [-b * b / 4 for b in (0.4, 0.8, 1.2, 1.6)])

    def test_a_sweep_of_a_file_is_finished(self):
        command = f"bautin.ode --csv sites.csv --keep temp {BOX}"
        rows, _ = self.finish("file_sweep", command)
        self.assert_column(rows, "stable1_eigenvalue_real", [-4, -3, -2, -1])
        printed = json.loads(self.arcfold(f"sweep {command} -o file_sweep --json"))
        self.assertEqual([row["temp"] for row in printed["rows"]], [-5, 2.5, -0.25, 12])

    def test_a_sweep_with_a_conserved_total_is_finished(self):
        rows, _ = self.finish("conserved_sweep", "sirs.ode --grid b=2:5:4 --box s=0:1,i=0:1,r=0:1")
        self.assert_column(rows, "stable1_s", [1 / 2, 1 / 3, 1 / 4, 1 / 5])

    def test_a_sweep_of_a_model_with_many_functions_is_finished(self):
        rows, _ = self.finish("functions_sweep", "functions.ode --grid a=1:4:4 --box x=0:5")
        self.assert_column(rows, "stable1_x", [1, 2, 3, 4])

    def test_a_sweep_of_each_catalogue_model_is_finished(self):
        for folder in (self.folder / "catalogue").iterdir():
            with self.subTest(folder.name):
                grid = json.loads((folder / "sweep.json").read_text())["settings"]["sets"].split()[0]
                rows, _ = self.finish(f"catalogue/{folder.name}", f"{folder.name} --grid {grid} --list 0")
                self.assertEqual(len(rows), 2)

    def test_a_sweep_in_a_catalogue_box_goes_on_in_the_box_that_follows_the_parameters(self):
        # The equilibrium (a, b/a) is stable where b < 1 + a^2.
        rows, warnings = self.finish("brusselator_sweep", "brusselator --grid b=2:8:4 --set a=2")
        self.assertEqual([row["stable_equilibria"] for row in rows], ["1", "1", "0", "0"])
        self.assertIn("follows the parameters", warnings)

    def test_or_in_its_old_box_if_that_is_given(self):
        _, warnings = self.finish("brusselator_sweep",
                                  "brusselator --grid b=2:8:4 --set a=2 --box x=0:10,y=0:10")
        self.assertNotIn("follows the parameters", warnings)


class Release_0_2(Stored):
    release = "0.2"

    def test_results_are_drawn(self):
        labels = {"line": "LPC", "plane": "GH", "map": "PD", "delay": "H", "turing": "TUR"}
        for path in (self.folder / "results").iterdir():
            with self.subTest(path.stem):
                expected = f">{labels[path.stem]}<" if path.stem in labels else "</svg>"
                self.assertIn(expected, self.arcfold(f"plot results/{path.name}"))

    def test_a_curve_goes_on_from_a_stored_point(self):
        command = "continue bautin.ode --start results/line.json --point 1 --vary a=-1:0.1 --vary b=0.5:1.5"
        columns = json.loads(self.arcfold(f"{command} {BOX} --json"))["branches"][0]["columns"]
        self.assertGreater(len(columns["a"]), 5)
        for a, b in zip(columns["a"], columns["b"]):
            self.assertAlmostEqual(a, -b * b / 4, places=8)

    def test_claims_are_judged(self):
        claims = json.loads(self.arcfold("audit claims.toml --check --json"))["claims"]
        self.assertEqual([claim["verdict"] for claim in claims], ["confirmed"] * 3 + ["refuted"])

    def test_folders_are_known_as_arcfolds(self):
        for folder in ("folder", "audit"):
            run = self.run_arcfold(f"simulate prey.ode --until 1 -o {folder}")
            self.assertIn("replaced the earlier result", run.stderr)

    def test_a_finished_sweep_keeps_its_rows(self):
        table = self.folder / "grid_sweep/sweep.csv"
        before = table.read_text()
        self.arcfold(f"sweep bautin.ode --grid a=-4:-1:4 {BOX} -o grid_sweep")
        self.assertEqual(table.read_text(), before)

    def test_a_sweep_of_a_hypercube_is_finished_with_one_set_in_each_quarter(self):
        rows, _ = self.finish("hypercube_sweep", f"bautin.ode --lhs 4 --range a=-4:-1 --seed 7 {BOX}")
        self.assertEqual(sorted(int((float(row["a"]) + 4) / 0.75) for row in rows), [0, 1, 2, 3])

    def test_a_sweep_of_a_file_is_finished(self):
        rows, _ = self.finish("file_sweep", f"bautin.ode --csv sites.csv --keep temp {BOX}")
        self.assert_column(rows, "temp", [-5, 2.5, -0.25, 12])

    def test_a_sweep_of_cycles_is_finished(self):
        command = f"bautin.ode --analysis cycles --grid a=-0.2:0.4:3 --grid b=1:2:2 {BOX}"
        rows, _ = self.finish("cycles_sweep", command)
        self.assertEqual([row["regime"] for row in rows], ["bistability"] * 2 + ["oscillation"] * 4)

    def test_a_sweep_of_diagrams_is_finished(self):
        rows, _ = self.finish("diagram_sweep", f"bautin.ode --grid b=0.4:1.6:4 --vary a=-1:1 {BOX}")
        self.assert_column(rows, "LPC1_a", [-b * b / 4 for b in (0.4, 0.8, 1.2, 1.6)])

    def test_a_sweep_of_an_epidemic_is_finished(self):
        command = "sirs.ode --grid b=2:5:4 --infected i --box s=0:1,i=0:1,r=0:1"
        rows, _ = self.finish("epidemic_sweep", command)
        self.assert_column(rows, "r0", [2, 3, 4, 5])


if __name__ == "__main__":
    unittest.main()
