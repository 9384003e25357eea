"""Times Debian's AUTO-07p on the models of steps.cpp, which are written out as Fortran for it."""
import re
import sys
from dataclasses import dataclass
from pathlib import Path

from measuring import Build, output_of

LIBRARY = Path("/usr/lib/auto-07p/lib")

# Stability, folds, branch points and Hopf points are watched; diagnostics and restart data are not written.
COMMON_CONSTANTS = "ILP=1, ISP=2, ISW=1, MXBF=0, IID=0, NPR=1000000, JAC=0"

# For each model, an arclength in AUTO's norm that passes the first Hopf point and stays within the range, and
# that of a stretch of the family from there.
LENGTHS = {"ab": (3.4, 1.0), "pp2": (2.0, 0.3), "abc": (5.0, 1.0), "lrz": (40.0, 8.0), "tor": (0.1, 0.15),
           "brf": (3.4, 0.05)}

FORTRAN = """subroutine func(ndim, u, icp, par, ijac, f, dfdu, dfdp)
  implicit double precision (m)
  double precision u(ndim), par(*), f(ndim), dfdu(*), dfdp(*)
{rates}
end subroutine
subroutine stpnt(ndim, u, par, t)
  double precision u(ndim), par(*), t
  u = 0
{start}
end subroutine
""" + "".join(f"subroutine {name}\nend subroutine\n" for name in ("bcnd", "icnd", "fopt", "pvls"))


def to_fortran(model: str, varied: str) -> tuple[str, int]:
    """The source and the number of states, for a model with only `par`, `init` and plain equations."""
    lines = [line.strip() for line in model.splitlines()]
    states = [line.split("'")[0] for line in lines if "'" in line]
    places = {varied: "par(1)", "exp": "exp", **{name: f"u({k + 1})" for k, name in enumerate(states)}}

    def formula(text: str) -> str:
        renamed = re.sub(r"\b[a-z]\w*", lambda name: places.get(name[0], "m_" + name[0]), text)
        return renamed.replace("^", "**")

    rates: list[str] = []
    start: list[str] = []
    for line in lines:
        word, _, rest = line.partition(" ")
        if word in ("par", "init"):
            for assignment in map(formula, rest.split(",")):
                (rates if "m_" in assignment else start).append(assignment)
        elif "'" in line:
            name, rate = line.split("'")
            rates.append(f"f({states.index(name) + 1}){formula(rate)}")
        elif line:
            rates.append(formula(line))
    return FORTRAN.format(rates="\n".join(rates), start="\n".join(start)), len(states)


def short_steps(length: float, steps: int) -> str:
    """Steps this short need the fewest Newton iterations, which favours AUTO."""
    size = length / steps
    return f"{COMMON_CONSTANTS}\nDS={size:e}, DSMIN={size / 10:e}, DSMAX={size:e}"


@dataclass
class Auto:
    """AUTO, compiled for one model in a folder of its own."""

    build: Build
    name: str
    folder: Path
    states: int = 0

    def compile(self, model: str, varied: str) -> None:
        if not LIBRARY.is_dir():
            sys.exit("AUTO-07p is missing: install the Debian packages auto-07p and gfortran")
        source, self.states = to_fortran(model, varied)
        self.folder.mkdir()
        (self.folder / "model.f90").write_text(source)
        flags = "-O2 -fopenmp -fdefault-real-8 -fdefault-double-8 -ffree-line-length-none -o model".split()
        output_of(["gfortran", *flags, "model.f90", *map(str, LIBRARY.glob("*.o"))], self.folder)

    def run(self, constants: str) -> tuple[float, int]:
        """The CPU time of a run on one thread, and the number of points that it computed."""
        (self.folder / "fort.7").write_text("")
        (self.folder / "fort.2").write_text(f"NDIM={self.states}, {constants}\n")
        usage = self.build.measure([str(self.folder / "model")], self.folder, 1 if self.states > 9 else 5)
        rows = (self.folder / "fort.7").read_text().splitlines()
        return usage.cpu, sum(1 for row in rows if row.split()[:1] not in ([], ["0"]))

    def seconds_per_step(self, constants: str, steps: int) -> float:
        """A run of two points is subtracted, which leaves out the start-up."""
        long_time, long_points = self.run(f"{constants}\nNMX={steps}")
        short_time, short_points = self.run(f"{constants}\nNMX=2")
        if long_points < steps // 2:
            sys.exit(f"AUTO stopped after {long_points} of {steps} steps on '{self.name}'")
        return (long_time - short_time) / (long_points - short_points)

    def branch(self, steps: int) -> str:
        return f"IPS=1, IRS=0, ICP=[1]\n{short_steps(LENGTHS[self.name][0], steps)}"

    def first_family(self, steps: int, intervals: int, family_steps: int) -> tuple[float, str]:
        """Runs the branch. Returns its time, and the constants of the family from its first Hopf point."""
        seconds, _ = self.run(f"{self.branch(steps)}\nNMX={steps}")
        (self.folder / "fort.8").replace(self.folder / "fort.3")
        return seconds, (f"IPS=2, IRS='HB1', ICP=[1, 11], NTST={intervals}, NCOL=4, IAD=3, THL={{11: 0.0}}\n"
                         f"{short_steps(LENGTHS[self.name][1], family_steps)}")

    def step(self, kind: str) -> float:
        """The time of one step. Cycles have multipliers, and a new mesh every 3 steps."""
        if kind == "equilibrium_step":
            return self.seconds_per_step(self.branch(9000), 9000)
        if kind == "equilibrium_step_large":
            # These steps end before the Hopf point, so that AUTO spends nothing on locating it.
            return self.seconds_per_step(self.branch(400), 40)
        branch_steps, intervals, steps = (500, 50, 300) if kind == "cycle_step" else (40, 20, 12)
        return self.seconds_per_step(self.first_family(branch_steps, intervals, steps)[1], steps)

    def diagram(self) -> float:
        """One branch and a stretch of one family, 100 steps each, without the time to compile the model."""
        seconds, family = self.first_family(100, 50, 100)
        return seconds + self.run(f"{family}\nNMX=100")[0]
