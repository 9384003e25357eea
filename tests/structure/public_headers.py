#!/usr/bin/env python3
"""The public headers stand alone and document all that they declare: public_headers.py COMPILER INCLUDE."""
import re
import subprocess
import sys
import unittest
from collections import namedtuple
from pathlib import Path

COMPILER, INCLUDE = sys.argv.pop(1), Path(sys.argv.pop(1))
HEADERS = sorted(INCLUDE.glob("arcfold/*.hpp"))
ROOT = Path(__file__).resolve().parents[2]

Declaration = namedtuple("Declaration", "code documented")


def declarations(text):
    """Those that a driver can see. It leans on clang-format, which starts each on a line of its own."""
    visible, code, documented = [True], "", False
    for line in text.splitlines():
        line, _, comment = re.sub(r'"[^"]*"', "", line).partition("//")
        line = line.strip()
        documented |= bool(re.match(r"/< +\S" if line else r"/ +\S", comment))
        if not code and line in ("public:", "protected:", "private:"):
            visible[-1] = line != "private:" and visible[-2]
        elif not code and line.startswith("}"):
            visible.pop()
        elif line.startswith("namespace "):
            visible.append(True)
        elif line and not line.startswith("#"):
            code = f"{code} {line}".strip()
            opens_type = re.fullmatch(r"(template <.*> )?(struct|class|enum) [^(]*\{", code)
            is_whole = code.count("{") == code.count("}") and code.count("(") == code.count(")")
            if not opens_type and not (is_whole and code[-1] in ";},"):
                continue
            if visible[-1]:
                yield Declaration(code, documented)
            if opens_type:
                visible.append(visible[-1] and opens_type[2] != "class")
            code = ""
        if not code and (line or not comment):
            documented = False


def name_of(code):
    code = re.sub(r"^template |<[^<>]*>|\[\[\w+\]\]", "", code).strip()
    found = re.match(r"(?:struct|enum class|class|using) (\w+)", code) or re.match(r"[^={]*?(\w+)\(", code)
    return found and found[1]


class PublicHeaders(unittest.TestCase):
    def test_the_reader_of_declarations_finds_those_without_a_comment(self):
        sample = """namespace arcfold {
            /// A type.
            class A {
             public:
              int f(int a,
                    int b);  ///< A function.
              // Not for the reader.
              int g() const { return 1; }
             private:
              int h_;
            };
            /// Too far away.

            enum class B {
              one,  ///< A value.
              two,
            };
            }"""
        bare = [each.code for each in declarations(sample) if not each.documented]
        self.assertEqual(bare, ["int g() const { return 1; }", "enum class B {", "two,"])

    def test_every_declaration_has_a_doc_comment(self):
        self.assertIn(INCLUDE / "arcfold/model.hpp", HEADERS)
        bare = [f"{header.name}: {each.code}" for header in HEADERS
                for each in declarations(header.read_text()) if not each.documented]
        self.assertFalse(bare, "\n".join(bare))

    def test_the_reference_names_every_type_and_function(self):
        reference = " ".join(re.findall(r"`([^`]*)`", (ROOT / "docs/api.md").read_text()))
        names = {name_of(each.code) for header in HEADERS for each in declarations(header.read_text())}
        self.assertEqual(names - {None} - set(re.findall(r"\w+", reference)), set())

    def test_one_header_includes_all_the_others(self):
        listing = subprocess.check_output([COMPILER, "-std=c++20", "-MM", "-I", INCLUDE, "-x", "c++",
                                           INCLUDE / "arcfold/arcfold.hpp"], encoding="utf-8")
        self.assertEqual(set(re.findall(r"\w+\.hpp", listing)), {header.name for header in HEADERS})

    def test_each_compiles_alone_with_only_the_standard_library(self):
        for header in HEADERS:
            for included in re.findall(r"#include (\S+)", header.read_text()):
                self.assertRegex(included, r'^(<\w+>|"arcfold/\w+\.hpp")$', header.name)
            subprocess.run([COMPILER, "-std=c++20", "-Wall", "-Wextra", "-Wpedantic", "-Werror",
                            "-fsyntax-only", "-I", INCLUDE, "-x", "c++", "-"],
                           input=f"#include <arcfold/{header.name}>\n", encoding="utf-8", check=True)


if __name__ == "__main__":
    unittest.main()
