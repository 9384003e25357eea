#!/usr/bin/env python3
"""Claims files as regression checks: regression_checks.py ARCFOLD. Expected values are closed forms."""
import json
import math
import subprocess
import sys
import tempfile
import unittest
import xml.etree.ElementTree
from pathlib import Path

ARCFOLD = Path(sys.argv.pop(1)).resolve()
BOX = "#: box x=-3:3,y=-3:3"
# Cycles of radius 1 and 2 and of period 2 pi / (1 + r^2), around a focus with the eigenvalues -4 a +- i.
RINGS = ("par a=1; s = x^2 + y^2; g = a*(s - 1)*(4 - s); x' = g*x - (1 + s)*y; y' = g*y + (1 + s)*x;"
         f"aux power=x^2 + 1/3; init x=1.5; {BOX}")
# The equilibrium (2/3, 1/7, 0) has the eigenvalues -1/3 +- 2i and -5.
LINEAR = ("par a=2; u = x - 2/3; v = y - 1/7; x' = -u/3 - a*v; y' = a*u - v/3; z' = -5*z; aux total=x + y;"
          f"{BOX},z=-1:1")


class RegressionChecks(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, model, kind, *claims, top=""):
        (self.folder / "m.ode").write_text(model.replace(";", "\n"))
        text = "".join(f"[[claim]]\nwhere = 'A'\nkind = '{kind}'\n{claim}\n" for claim in claims)
        (self.folder / "c.toml").write_text(f"citation = 'A paper'\nmodel = 'm.ode'\n{top}\n"
                                            + text.replace(";", "\n"), encoding="utf-8")

    def audit(self, *options, status=0):
        run = subprocess.run([ARCFOLD, "audit", "c.toml", *options], cwd=self.folder, capture_output=True,
                             encoding="utf-8")
        self.assertEqual(run.returncode, status, run.stderr)
        return run

    def judge(self, model, kind, **claims):
        """Each keyword is a verdict, with the claims that must get it. Returns the judged claims."""
        listed = [(claim, verdict) for verdict, texts in claims.items() for claim in texts]
        self.write(model, kind, *(claim for claim, _ in listed))
        judged = json.loads(self.audit("--json").stdout)["claims"]
        for (claim, verdict), found in zip(listed, judged, strict=True):
            with self.subTest(claim):
                self.assertEqual(found["verdict"], verdict, found["computed"])
        return judged

    def test_the_values_of_a_cycle_are_those_of_one_cycle(self):
        self.judge(RINGS, "cycles",
                   confirmed=["period = 3.1416", "period = '2*pi/5'; max = {x = 2.000}; min = {y = '-2'}",
                              "mean = {x = 0, power = '5/6'}; max = {POWER = 1.3333}",
                              "count = 2; min = {power = '1/3'}", f"period = {math.pi!r}"],
                   close=["period = 3.15"],
                   refuted=["period = 3.1416; max = {x = 2.000}", "period = 6.283", "mean = {power = 1.333}",
                            "period = 3.1416; count = 1", "period = 3.1416; box = {x = [-0.5, 0.5]}"])

    def test_with_three_states_a_wrong_period_is_refuted_only_if_the_cycle_is_named(self):
        model = f"{RINGS},z=-1:1; z' = -z"
        self.judge(model, "cycles", confirmed=["period = 1.2566"], inconclusive=["period = 3.3"],
                   refuted=["period = 3.3; count = 1"])
        self.judge(model, "trajectory",
                   confirmed=["period = 1.2566", "from = {x = 0.5}; outputs = {power = '1/3'}"],
                   refuted=["period = 3.3", "from = {x = 0.5}; period = 1.2566"])

    def test_a_tiny_minimum_is_judged_by_its_own_size(self):
        # Integrating log x and log y by Runge-Kutta steps of 0.005 gives 1.0165e-15.
        model = "x' = x*(1 - x/8) - x*y/(1 + x); y' = y*(x/(1 + x) - 0.2); #: box x=0:10,y=0:10"
        self.judge(model, "cycles", confirmed=["min = {x = 1.0165e-15}"], refuted=["min = {x = 2.000e-15}"])

    def test_eigenvalues_in_any_order_and_spelling(self):
        self.judge(LINEAR, "equilibria",
                   confirmed=["eigenvalues = [-5, [-0.3333, 2], ['-1/3', '-a']]", "eigenvalues = -5.00",
                              "eigenvalues = ['-0.333 ± 2.000i', -5]", "eigenvalues = ['-3.33e-1-2e0j']",
                              "eigenvalues = [[-0.3, 2.05]]; tolerance = 0.05"],
                   close=["eigenvalues = [-5.01]"],
                   refuted=["eigenvalues = [-5, -5]", "eigenvalues = [-0.3333]", "eigenvalues = ['2i']",
                            "eigenvalues = ['0.333 +- 2i']", "eigenvalues = [[-0.3, 2.2]]; tolerance = 0.05"],
                   inconclusive=["eigenvalues = ['sqrt(-a)']"])

    def test_multiple_eigenvalues_and_those_of_a_conserved_total(self):
        self.judge(f"x' = x - 2*y + 1; y' = 2*x - 3*y; {BOX}", "equilibria",
                   confirmed=["eigenvalues = [-1, -1]"])
        self.judge(f"x' = y - 2*x; y' = 2*x - y; init x=1; {BOX}", "equilibria",
                   confirmed=["eigenvalues = [0, -3]", "eigenvalues = [-3]"])

    def test_outputs(self):
        self.judge(LINEAR, "equilibria",
                   confirmed=["outputs = {total = '17/21'}", "outputs = {total = 'x + y'}"],
                   refuted=["state = {z = 0}; outputs = {total = 0.83}"])
        self.judge(LINEAR, "formula", confirmed=["state = {z = 0}; quantity = 'total'; formula = 'y + 2/3'"])

    def test_values_at_a_bifurcation(self):
        model = ("par a=0.1; s = x^2 + y^2; g = a + s - s^2; x' = g*x - 2*y; y' = g*y + 2*x;"
                 f"aux w=1+a+x; {BOX}")
        hopf, fold = "type = 'Hopf'; at = {a = 0};", "type = 'LPC'; at = {a = -0.25};"
        self.judge(model, "bifurcation",
                   confirmed=[hopf + "period = 3.1416; eigenvalues = '±2i'; outputs = {w = 1.000}",
                              fold + "period = 3.1416; max = {x = 0.70711}; mean = {w = '1 + a'}"],
                   refuted=[hopf + "outputs = {w = 1.1}", fold + "max = {x = 0.5000}"],
                   inconclusive=[hopf + "max = {x = 1}", fold + "outputs = {w = 1}"])

    def test_a_tolerance_takes_the_place_of_the_digits(self):
        fold = "par a=3; x' = a - 2 - x^2; #: box x=-3:3"
        self.judge(fold, "bifurcation",
                   confirmed=["at = {a = 2.0900}; tolerance = 0.05", "at = {a = 5.0}; tolerance = 0.7",
                              "at = {a = '2 + 1e-4'}; state = {x = 0}; tolerance = 1e-3"],
                   refuted=["at = {a = 2.11}; tolerance = 0.05", "at = {a = 2.001}; tolerance = 1e-6"])
        self.write(fold, "bifurcation", "at = {a = 2.09}",
                   "at = {a = 2.09}; tolerance = 0.01; expect = 'refuted'", top="tolerance = 0.05")
        self.audit("--check")

    def test_a_value_with_all_the_digits_of_a_double(self):
        right = self.judge(LINEAR, "equilibria",
                           confirmed=[f"state = {{x = {2 / 3!r}, y = {1 / 7!r}}}",
                                      f"outputs = {{total = {17 / 21!r}}}",
                                      f"eigenvalues = [[{-1 / 3!r}, 2.000000000000000]]"],
                           inconclusive=["state = {x = 0.6666666666676666}",
                                         "state = {x = 0.66666666666666666667}"],
                           close=["state = {x = 0.6666666676666666}"])[0]
        self.assertIn("sure only to", right["note"])
        self.judge("par a=3; x' = a - 470/19 - x^2; #: box x=-9:9", "bifurcation",
                   confirmed=["at = {a = 24.73684210526316}", f"at = {{a = {470 / 19!r}}}"],
                   close=["at = {a = 24.73684210526336}"])

    def test_the_sign_of_an_eigenvector_changes_its_odd_coefficients_together(self):
        fold = "at = {p = 0}; coefficients = "
        judged = self.judge("par p=1; x' = 2*p - 3*x^2; #: box x=-3:3", "bifurcation",
                            confirmed=[fold + "{a = -3.00, w_f_p = 2.00}",
                                       fold + "{a = 3.00, w_f_p = -2.00}"],
                            refuted=[fold + "{a = 3.00, w_f_p = 2.00}", fold + "{a = 4.00}"])
        self.assertEqual(["eigenvector" in each["note"] for each in judged], [False, True, False, False])
        takens = f"par p=0.1, q=0.1; x' = y; y' = p + q*x + x^2 - 2*x*y; {BOX}"
        point = "type = 'BT'; free = ['p', 'q'];"
        self.judge(takens, "bifurcation", refuted=[point + "coefficients = {a = 1.00, b = 2.00}"],
                   confirmed=[point + f"coefficients = {{a = {s}.00, b = {-2 * s}.00}}" for s in (1, -1)])
        self.judge(takens, "formula", confirmed=[point + f"quantity = 'b'; formula = '{b}'" for b in (2, -2)])
        self.judge(f"par p=1; g = p - x^2 - y^2; x' = g*x - y; y' = g*y + x; {BOX}", "bifurcation",
                   confirmed=[fold + "{l1 = -2.00}"], refuted=[fold + "{l1 = 2.00}"])

    def test_a_state_that_is_undefined_refutes_nothing(self):
        state = "state = {x = 'sqrt(-1 - a^2)', y = 2.5};"
        self.judge(LINEAR, "equilibria", inconclusive=[state, state + "is = 'saddle'", state + "count = 5"])
        self.judge(LINEAR, "trajectory", inconclusive=[state])
        self.judge(RINGS, "trajectory", inconclusive=[state])
        self.judge(f"par a=3; x' = a - 2 - x^2; y' = -y; {BOX}", "bifurcation",
                   inconclusive=[state + "at = {a = 2.0}", state + "at = {a = 2.5}", state + "free = 'a'"])

    def test_check_and_junit(self):
        right, wrong = "outputs = {total = 0.8095}", "outputs = {total = 0.9000}"
        self.write(LINEAR, "equilibria", right, wrong + "; expect = 'refuted'")
        self.assertIn("refuted, as expected", self.audit("--check").stdout)
        text = r'<a> & \"b\" ]]> \u0001 \uffff'
        self.write(LINEAR, "equilibria", right, f'{wrong}; note = "{text}"', right + "; expect = 'close'")
        self.audit()
        for _ in range(2):
            run = self.audit("--check", "--junit", "reports/claims.xml", "-o", "out", status=3)
        self.assertIn("claim 3 (m.ode, A) is confirmed, where close was expected", run.stderr)
        report = self.folder / "reports/claims.xml"
        self.assertEqual(report.read_bytes(), (self.folder / "out/junit.xml").read_bytes())
        suite = xml.etree.ElementTree.parse(report).find("testsuite")
        self.assertEqual((suite.get("tests"), suite.get("failures")), ("3", "2"))
        failures = [case.find("failure") for case in suite]
        self.assertEqual([each if each is None else each.get("type") for each in failures],
                         [None, "refuted", "confirmed"])
        self.assertIn('<a> & "b" ]]>', failures[1].text)
        report.write_text("<mine/>")
        self.assertIn("did not write it", self.audit("--junit", report, status=2).stderr)
        self.audit("--junit", "c.toml", "--force", status=2)
        self.audit("--check", "--time-limit", "1e-9", status=1)

    def test_faults_in_the_new_keys_are_refused_with_their_place(self):
        for kind, claim, words in (("cycles", "period = 1; tolerance = 5", "between 0 and 1"),
                                   ("cycles", "period = 1; expect = 'refute'", "refuted"),
                                   ("cycles", "mean = {totl = 1}", "total"),
                                   ("cycles", "period = 1; count = 0", "count of 0"),
                                   ("equilibria", "period = 1", "no key 'period'"),
                                   ("equilibria", "eigenvalues = [[1, 2, 3]]", "an eigenvalue is"),
                                   ("equilibria", "eigenvalues = ['±1i', '±2i']", "more than"),
                                   ("trajectory", "period = 1; outputs = {total = 1}", "ends on a cycle")):
            self.write(LINEAR, kind, claim)
            self.assertRegex(self.audit(status=2).stderr, rf"c\.toml:\d+:\d+: .*{words}")


if __name__ == "__main__":
    unittest.main()
