#!/usr/bin/env python3
"""Runs `arcfold audit` as a user would."""
import json
import shlex
import subprocess
import sys
import tempfile
import unittest
import urllib.parse
import xml.etree.ElementTree
from html.parser import HTMLParser
from pathlib import Path

ARCFOLD = str(Path(sys.argv.pop(1)).resolve())
MARKUP = "<script>alert(\"a\" & 'b')</script>"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.images, self.text = [], [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        if tag == "img":
            self.images.append(urllib.parse.unquote(dict(attrs)["src"].split(",", 1)[1]))

    def handle_data(self, data):
        self.text += data


class AuditCommand(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def arcfold(self, *arguments, status=0):
        run = subprocess.run([ARCFOLD, *arguments], cwd=self.folder, capture_output=True, encoding="utf-8")
        self.assertEqual(run.returncode, status, run.stderr)
        return run

    def test_a_value_of_zero_and_a_coefficient_named_like_a_parameter(self):
        def verdicts(equations, *claims):
            (self.folder / "m.ode").write_text(f"par a=0.5\n{equations}\n#: box x=-3:3,y=-3:3\n")
            text = "".join(f"[[claim]]\nwhere = 'A'\nkind = 'bifurcation'\n{claim}\n" for claim in claims)
            (self.folder / "c.toml").write_text("citation = 'A paper'\nmodel = 'm.ode'\n" + text)
            printed = json.loads(self.arcfold("audit", "c.toml", "--json").stdout)
            return [claim["verdict"] for claim in printed["claims"]]

        for shift, verdict in ((0, "confirmed"), (1e-10, "inconclusive"), (1e-4, "refuted")):
            hopf = f"g = a - {shift} - x^2 - y^2\nx' = g*x - 2*y\ny' = 2*x + g*y"
            self.assertEqual(verdicts(hopf, "type = 'Hopf'\nat = { a = 0 }"), [verdict])
        fold = "type = 'fold'\nat = { a = 2 }\ncoefficients = { a = %s }"
        self.assertEqual(verdicts("x' = a - 2 - x^2\ny' = -y", fold % "-1.00", fold % "2.00"),
                         ["confirmed", "refuted"])

    def test_every_command_runs(self):
        for claim in json.loads(self.arcfold("audit", "--json").stdout)["claims"]:
            with self.subTest(claim["command"]):
                self.arcfold(*shlex.split(claim["command"])[1:])

    def test_refuted_cycles_and_bifurcations_have_figures(self):
        self.arcfold("audit", "-o", "out")
        claims = json.loads((self.folder / "out/audit.json").read_text(encoding="utf-8"))["claims"]
        drawn = [f"claim_{number}.svg" for number, claim in enumerate(claims, 1)
                 if claim["verdict"] == "refuted" and claim["command"].split()[1] != "equilibria"]
        self.assertCountEqual([path.name for path in self.folder.glob("out/*.svg")], drawn)
        self.assertEqual(Page(self.folder / "out/index.html").images,
                         [(self.folder / "out" / name).read_text(encoding="utf-8") for name in drawn])

    def test_text_stays_text(self):
        model = "it's <a>.ode"
        (self.folder / model).write_text(f"# {MARKUP}\n#: box x=-2:2\npar a=1\nx'=a-x^2\n")
        text = json.dumps(MARKUP + "\x1b[2J")
        (self.folder / "claims.toml").write_text(
            f"citation = {text}\nmodel = {json.dumps(model)}\n[[claim]]\nwhere = {text}\nnote = {text}\n"
            "kind = 'bifurcation'\ntype = 'Hopf'\nat = { a = 0 }\n")
        self.assertNotIn("\x1b", self.arcfold("audit", "claims.toml", "-o", "out").stdout)
        page = Page(self.folder / "out/index.html")
        self.assertEqual(page.text.count(MARKUP), 3)
        self.assertFalse({"script", "a"} & set(page.tags))
        self.assertEqual([node for node in xml.etree.ElementTree.fromstring(page.images[0]).iter()
                          if node.tag.endswith("script")], [])
        claim = json.loads((self.folder / "out/audit.json").read_text())["claims"][0]
        self.assertEqual(claim["where"], MARKUP + "\x1b[2J")
        self.arcfold(*shlex.split(claim["command"])[1:])

    def test_malformed_file_is_bad_input(self):
        (self.folder / "claims.toml").write_text("citation = 'A'\nmodel = lorenz\n")
        run = self.arcfold("audit", "claims.toml", status=2)
        self.assertRegex(run.stderr, r"^claims\.toml:2:9: ")
        self.assertEqual(run.stdout, "")


if __name__ == "__main__":
    unittest.main()
