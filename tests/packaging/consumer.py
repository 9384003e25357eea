"""Builds examples/consumer outside the checkout, with probes added, and checks what it gets from arcfold."""
import json
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
DECAY = HERE / "probe/decay.xml"


def run(*words, **options):
    done = subprocess.run([str(word) for word in words], capture_output=True, encoding="utf-8", **options)
    if done.returncode != 0:
        raise AssertionError(f"{words} ended with status {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def cache_of(build):
    lines = (build / "CMakeCache.txt").read_text().splitlines()
    return {line.split(":")[0]: line.split("=", 1)[1] for line in lines if line[:1].isalpha()}


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if not path.is_dir()}


def scratch_for(case):
    scratch = tempfile.TemporaryDirectory()
    case.addClassCleanup(scratch.cleanup)
    return Path(scratch.name)


class ConfiguredConsumer:
    """The checks that hold for an installed arcfold and for a fetched one, and that need no build."""

    @classmethod
    def configure_consumer(cls, scratch, *options):
        cls.source, cls.build = scratch / "consumer", scratch / "consumer-build"
        shutil.copytree(ROOT / "examples/consumer", cls.source, ignore=shutil.ignore_patterns("build*"))
        with open(cls.source / "CMakeLists.txt", "a") as project:
            project.write(f'add_subdirectory("{HERE / "probe"}" probe)\n')
        run("cmake", "-S", cls.source, "-B", cls.build, "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON",
            "-DCMAKE_CXX_FLAGS=-O0", *options)
        entries = json.loads((cls.build / "compile_commands.json").read_text())
        cls.commands = {Path(entry["file"]): shlex.split(entry["command"]) for entry in entries}

    def test_it_gains_the_standard_and_the_public_headers_and_no_other_flag(self):
        command = self.commands[self.source / "main.cpp"]
        words = [word.removeprefix("-I") for word in command[1:command.index("-o")]]
        gained = [word for word in words if word not in ("-O0", "-isystem") and not word.endswith("++20")]
        self.assertEqual(len(gained), 1, gained)
        public = {f"arcfold/{header.name}" for header in ROOT.glob("*/arcfold/*.hpp")}
        self.assertEqual(files_in(Path(gained[0])), public)

    def test_its_own_settings_are_left_alone(self):
        cache = cache_of(self.build)
        self.assertEqual((cache["CMAKE_BUILD_TYPE"], cache["CMAKE_CXX_FLAGS"]), ("", "-O0"))
        self.assertIn("-O3", cache["CMAKE_CXX_FLAGS_RELEASE"])
        self.assertFalse({"BUILD_TESTING", "CMAKE_INSTALL_LIBDIR", "CMAKE_C_COMPILER"} & set(cache))


class Consumer(ConfiguredConsumer):
    """The checks that need it built."""

    has_sbml = True

    @classmethod
    def build_consumer(cls, jobs=1):
        run("cmake", "--build", cls.build, "--parallel", jobs)

    def test_it_prints_the_hopf_point_of_the_harvest_model(self):
        words = run(self.build / "consumer", cwd="/").replace(",", "").split()
        self.assertAlmostEqual(float(words[words.index("p") + 2]), 7 / 30, places=8)
        self.assertIn("supercritical", words)

    def test_a_shared_library_of_its_own_reads_a_model_and_catches_a_refusal(self):
        self.assertEqual(run(self.build / "probe/probe", "lorenz").split(), ["x", "y", "z"])
        self.assertIn("refused", run(self.build / "probe/probe", "no_such_model"))

    def test_it_reads_sbml(self):
        printed = run(self.build / "probe/probe", DECAY, cwd="/")
        self.assertRegex(printed, r"^stock\n$" if self.has_sbml else "ARCFOLD_SBML")
