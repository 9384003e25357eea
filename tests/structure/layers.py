#!/usr/bin/env python3
"""Dependencies run one way. The build keeps other folders off the include path, and this shuts its gaps:
a relative #include, or a room added to another's USES."""
import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MAY_USE = {
    "core": [],
    "results": [],
    "models": ["core"],
    "normal_forms": ["core"],
    "continuation": ["core", "normal_forms", "results"],
    "analysis": ["core", "results", "models", "normal_forms", "continuation"],
    "report": ["results"],
}


class Layers(unittest.TestCase):
    def test_every_room_is_listed(self):
        lists = ROOT.glob("*/CMakeLists.txt")
        rooms = {file.parent.name for file in lists if "arcfold_room(" in file.read_text()}
        self.assertEqual(rooms, set(MAY_USE))

    def test_a_room_includes_only_from_those_below_it(self):
        for room, used in MAY_USE.items():
            for file in (ROOT / room).rglob("*.[ch]pp"):
                folders = [file.parent, *(ROOT / name for name in [room, *used])]
                for name in re.findall(r'#include "(.*\.hpp)"', file.read_text()):
                    found = ".." not in name and any((folder / name).exists() for folder in folders)
                    self.assertTrue(found, f"{file} includes {name}")


if __name__ == "__main__":
    unittest.main()
