#!/usr/bin/env python3
"""What each release wrote still opens: stored.py ARCFOLD. tests/results reads the same results in C++."""
import csv
import json
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

PROGRAM = Path(sys.argv.pop(1)).resolve()


class Release_0_1(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = shutil.copytree(Path(__file__).parent / "0.1", Path(scratch.name) / "stored")

    def arcfold(self, command):
        run = subprocess.run([PROGRAM, *command.split()], cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(run.returncode, 0, run.stderr)
        return run.stdout

    def test_results_are_drawn(self):
        self.assertIn(">LPC<", self.arcfold("plot line.json"))
        self.assertIn(">GH<", self.arcfold("plot plane.json"))

    def test_claims_are_judged(self):
        claims = json.loads(self.arcfold("audit claims.toml --json"))["claims"]
        self.assertEqual([claim["verdict"] for claim in claims], ["confirmed"] * 4)

    def test_a_stopped_sweep_is_finished(self):
        table = self.folder / "sweep/sweep.csv"
        before = table.read_text()
        self.arcfold("sweep bautin.ode --grid a=-4:-1:4 --box x=-2:2,y=-2:2 -o sweep")
        self.assertEqual(before.count("\n"), 3)
        self.assertTrue(table.read_text().startswith(before))
        rows = csv.DictReader(table.read_text().splitlines())
        self.assertEqual([round(float(row["stable1_eigenvalue_real"]), 12) for row in rows], [-4, -3, -2, -1])


if __name__ == "__main__":
    unittest.main()
