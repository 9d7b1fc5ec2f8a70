"""A finding in a source that a unit includes is reported, at its place, just as if the source stood alone."""

import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROJECT = f"""cmake_minimum_required(VERSION 3.25)
project(Trial LANGUAGES CXX)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
include("{ROOT}/packaging/cmake/units.cmake")
add_library(trial core/first.cpp core/second.cpp)
target_include_directories(trial PRIVATE .)
target_precompile_headers(trial PRIVATE <cstddef>)
perdix_build_in_units(trial)
"""
CLEAN = {
    "first.cpp": "int first() {\n    return 1;\n}\n",
    "second.h": "#pragma once\nnamespace other {\nint unused();\n}\n",
    "second.cpp": '#include "core/second.h"\n',
}


class CachedTidyTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory())).resolve()
        (self.folder / "CMakeLists.txt").write_text(PROJECT)
        (self.folder / "core").mkdir()
        for name, text in CLEAN.items():
            (self.folder / "core" / name).write_text(text)

    def lint(self, source: str, unity: bool = True) -> subprocess.CompletedProcess[str]:
        configure = ["cmake", "-S", ".", "-B", "build", "-G", "Ninja", f"-DCMAKE_UNITY_BUILD={unity}"]
        subprocess.run(configure, cwd=self.folder, capture_output=True, check=True)
        environment = {**os.environ, "XDG_CACHE_HOME": str(self.folder / "cache")}
        command = [str(ROOT / ".ci/cached_tidy.py"), "--build", "build", f"core/{source}"]
        return subprocess.run(command, cwd=self.folder, env=environment, capture_output=True, text=True, check=False)

    def findings(self, source: str, unity: bool = True) -> set[tuple[str, str]]:
        done = self.lint(source, unity)
        found = set(re.findall(r"/core/(\S+:\d+):\d+: error: .*\[([a-z-]+)", done.stdout))
        self.assertEqual(done.returncode, int(bool(found)), done.stdout + done.stderr)
        return found

    def append(self, name: str, text: str) -> None:
        (self.folder / "core" / name).write_text(CLEAN[name] + text)

    def test_a_unit_has_the_findings_of_its_sources_and_their_headers(self) -> None:
        # The second finding comes from a check that looks only at the main file.
        self.append("second.cpp", "int* nothing() { return 0; }\nusing other::unused;\n")
        self.append("second.h", "typedef int Number;\n")
        expected = {
            ("second.cpp:2", "modernize-use-nullptr"),
            ("second.cpp:3", "misc-unused-using-decls"),
            ("second.h:5", "modernize-use-using"),
        }
        self.assertEqual(self.findings("second.cpp", unity=False), expected)
        self.assertEqual(self.findings("second.cpp"), expected)
        self.assertEqual(self.findings("first.cpp"), expected)

    def test_a_clean_unit_is_skipped_until_one_of_its_files_changes(self) -> None:
        self.assertIn("1 units, 0 known to be clean, 0 with complaints", self.lint("first.cpp").stdout)
        self.assertIn("1 known to be clean", self.lint("first.cpp").stdout)
        for name in ("second.cpp", "second.h"):
            self.append(name, "typedef int Number;\n")
            self.assertEqual([check for _place, check in self.findings("first.cpp")], ["modernize-use-using"])
            self.append(name, "")

    def test_a_source_that_no_unit_holds_is_an_error(self) -> None:
        (self.folder / "core/stray.cpp").touch()
        done = self.lint("stray.cpp")
        self.assertEqual(done.returncode, 1)
        self.assertIn("stray.cpp: error: no target", done.stdout)


if __name__ == "__main__":
    unittest.main()
