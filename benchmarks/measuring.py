"""Runs programs, and measures what they cost."""
import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Optional


@dataclass(frozen=True)
class Usage:
    """What one run of a program cost."""

    wall: float
    cpu: float
    bytes: int


def output_of(command: list[str], cwd: Optional[Path] = None) -> str:
    run = subprocess.run(command, cwd=cwd, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if run.returncode != 0:
        sys.exit(f"{' '.join(command)} failed: {run.stderr.strip()}")
    return run.stdout


@dataclass(frozen=True)
class Build:
    """arcfold's build folder."""

    folder: Path

    def program(self, name: str) -> str:
        path = self.folder / name
        if not path.is_file():
            sys.exit(f"{path} is missing: run cmake --build {self.folder} --target benchmarks")
        return str(path)

    def measure(self, command: list[str], cwd: Optional[Path] = None, repeats: int = 5) -> Usage:
        """The least times and the greatest memory of several runs."""
        launcher = self.program("benchmarks/benchmark_process")
        runs = [Usage(**json.loads(output_of([launcher, *command], cwd))) for _ in range(repeats)]
        return Usage(min(r.wall for r in runs), min(r.cpu for r in runs), max(r.bytes for r in runs))
