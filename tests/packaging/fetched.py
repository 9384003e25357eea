#!/usr/bin/env python3
"""Fetches this working tree from a local git URL into examples/consumer.

The class Configured only configures it, and runs with the other tests. Built compiles the library anew.
"""
import os
import shutil
import unittest
from pathlib import Path

from consumer import ROOT, ConfiguredConsumer, Consumer, files_in, run, scratch_for


def not_sources(folder, names):
    return [name for name in names
            if name in (".git", "node_modules") or (Path(folder) / name / "CMakeCache.txt").exists()]


class Configured(ConfiguredConsumer, unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.scratch = scratch_for(cls)
        origin = cls.scratch / "origin"
        shutil.copytree(ROOT, origin, ignore=not_sources)
        git = ("git", "-C", origin, "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgSign=false")
        for words in (["init"], ["add", "."], ["commit", "--message=Copy"]):
            run(*git, *words)
        cls.configure_consumer(cls.scratch, f"-DARCFOLD_GIT={origin.as_uri()}")
        cls.fetched = cls.build / "_deps/arcfold-src"

    def test_only_the_library_is_built(self):
        folders = {file.relative_to(self.fetched).parts[0]
                   for file in self.commands if file.is_relative_to(self.fetched)}
        self.assertIn("core", folders)
        self.assertFalse(folders & {"tests", "examples", "benchmarks", "cli"})

    def test_with_no_build_type_the_library_is_optimised_unless_the_project_says_otherwise(self):
        command = self.commands[self.fetched / "core/graph/tape.cpp"]
        self.assertEqual([word for word in command if word.startswith("-O")], ["-O2", "-O0"])
        self.assertNotIn("-Werror", command)


class Built(Configured, Consumer):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.build_consumer(os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", os.cpu_count()))

    def test_the_project_installs_nothing_of_arcfold(self):
        run("cmake", "--install", self.build, "--prefix", self.scratch / "prefix")
        self.assertEqual(files_in(self.scratch / "prefix"), {"bin/probe"})


if __name__ == "__main__":
    unittest.main()
