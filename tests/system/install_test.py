"""What `cmake --install` and CPack make works away from the checkout."""

import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from sandbox import command

BUILD = Path(os.environ["PERDIX_BIN_DIR"]).parent
SOURCE = Path(__file__).resolve().parents[2]


class InstallTest(unittest.TestCase):
    folder: Path
    prefix: Path

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        os.chdir(cls.folder)
        command("cmake", "--install", BUILD, "--prefix", cls.folder / "first")
        # Nothing may depend on where it was put.
        cls.prefix = (cls.folder / "first").rename(cls.folder / "moved here")

    def assert_does_the_main_job(self, prefix: Path) -> None:
        perdix = prefix / "bin/perdix"
        voting = prefix / "share/perdix/samples/voting.ded"
        words = ["--recipe", voting.with_suffix(".recipe"), "--clients", 16, "--seconds", 1, "--plot", "plot.svg"]
        self.assertGreater(json.loads(command(perdix, "compare", voting, *words, "--json"))["speedup"], 0)
        self.assertIn("26 nodes", Path("plot.svg").read_text())
        Path("plot.svg").unlink()
        self.assertIn("participant", command(perdix, "export", voting, "--as", "svg"))
        self.assertIn("0.", command(prefix / "bin/perdix-workbench", "--version"))

    def test_the_installed_programs_do_the_main_job(self) -> None:
        self.assert_does_the_main_job(self.prefix)

    def test_every_sample_and_lesson_is_there(self) -> None:
        for origin in (SOURCE / "samples", SOURCE / "resources/lessons"):
            files = [one for suffix in ("ded", "recipe", "lesson") for one in origin.rglob(f"*.{suffix}")]
            self.assertTrue(files)
            for one in files:
                copy = self.prefix / "share/perdix" / one.relative_to(origin.parent)
                self.assertEqual(copy.read_bytes(), one.read_bytes())

    def test_the_example_builds_against_the_installed_library(self) -> None:
        example = self.prefix / "share/doc/perdix/docs/example"
        command("cmake", "-S", example, "-B", "example", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={self.prefix}")
        command("cmake", "--build", "example")
        self.assertNotIn(str(SOURCE), Path("example/build.ninja").read_text())
        said = command("example/check-steps", self.prefix / "share/perdix/samples/voting.ded")
        self.assertRegex(said, r"partition participant 3 .*\n  10 nodes\. Behaviour is kept")

    def test_a_client_of_the_released_library_builds_and_runs(self) -> None:
        client = Path(shutil.copytree(SOURCE / "tests/released", "client"))
        (client / "CMakeLists.txt").write_text(
            """cmake_minimum_required(VERSION 3.25)
            project(Client LANGUAGES CXX)
            find_package(perdix 0.1 REQUIRED)
            add_executable(client library_client.cpp)
            target_link_libraries(client PRIVATE perdix::core)"""
        )
        command("cmake", "-S", client, "-B", client / "build", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={self.prefix}")
        command("cmake", "--build", client / "build")
        self.assertEqual(command(client / "build/client"), "")

    def test_only_the_public_headers_are_installed_and_they_can_be_included_together(self) -> None:
        root = self.prefix / "include/perdix"
        page = (SOURCE / "docs/reference/library.md").read_text()
        documented = re.findall(r"^\| `(core/\S+\.h)` \|", page, re.MULTILINE)
        former_paths = [str(header.relative_to(root)) for header in (root / "core/cluster").rglob("*.h")]
        Path("all.cpp").write_text("".join(f'#include "{header}"\n' for header in documented + former_paths))
        command("c++", "-std=c++20", "-Wall", "-Werror", "-fsyntax-only", "-MMD", "-MF", "all.d", "-I", root, "all.cpp")
        included = set(re.findall(r"/perdix/(core/\S+\.h)", Path("all.d").read_text()))
        self.assertEqual({str(header.relative_to(root)) for header in root.rglob("*.h")}, included)

    def test_the_desktop_knows_the_program_and_its_files(self) -> None:
        share = self.prefix / "share"
        self.assertEqual(command("desktop-file-validate", share / "applications/perdix.desktop"), "")
        entry = dict(line.split("=", 1) for line in (share / "applications/perdix.desktop").read_text().splitlines()[1:])
        self.assertTrue((self.prefix / "bin" / entry["Exec"].split()[0]).exists())
        self.assertTrue((share / f"icons/hicolor/scalable/apps/{entry['Icon']}.svg").exists())
        command("update-mime-database", share / "mime")
        globs = (share / "mime/globs").read_text()
        self.assertIn("text/x-dedalus:*.ded", globs)
        for kind in entry["MimeType"].rstrip(";").split(";"):
            self.assertIn(f"{kind}:*.", globs)

    def test_the_manual_has_every_option_and_no_flaw(self) -> None:
        page = command("gzip", "-dc", self.prefix / "share/man/man1/perdix-workbench.1.gz")
        shown = subprocess.run(
            ["groff", "-man", "-Tascii", "-ww", "-P-cbou"], input=page, capture_output=True, text=True, check=True
        )
        self.assertEqual(shown.stderr, "")
        perdix = self.prefix / "bin/perdix"
        names = self.completions("")
        self.assertEqual(len(names), 13)
        for name in names:
            self.assertIn(f"perdix {name}\n", shown.stdout)
            for option in re.findall(r"^  (?:-\w,)?(--[a-z-]+)", command(perdix, name, "--help"), re.MULTILINE):
                self.assertIn(option, shown.stdout)

    def completions(self, *words: str) -> list[str]:
        script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _perdix "$1"; echo "${COMPREPLY[*]}" """
        completion = self.prefix / "share/bash-completion/completions/perdix"
        return command("bash", "-c", script, completion, self.prefix / "bin/perdix", *words).split()

    def test_the_shell_completes_commands_options_and_choices(self) -> None:
        self.assertEqual(self.completions("c"), ["check", "compare"])
        self.assertEqual(self.completions("run", "a.ded", "--launcher-"), ["--launcher-option"])
        self.assertEqual(self.completions("run", "a.ded", "--launcher", ""), ["local", "slurm", "mpi"])
        self.assertEqual(self.completions("export", "--as", "hy"), ["hydroflow"])
        self.assertEqual(self.completions("run", "sam"), [])

    def test_the_debian_package_names_what_it_needs_and_does_the_main_job(self) -> None:
        command("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", "packages")
        (package,) = Path("packages").glob("perdix_*.deb")
        needs = {need.split()[0] for need in command("dpkg-deb", "--field", package, "Depends").split(",")}
        self.assertLessEqual({"libqt6widgets6", "libgvc6", "libsqlite3-0", "libssl3", "qt6-qpa-plugins"}, needs)
        self.assertEqual([need for need in needs if need.endswith("-dev")], [])
        command("dpkg-deb", "--extract", package, "root")
        self.assert_does_the_main_job(self.folder / "root/usr")
        (library,) = Path("packages").glob("libperdix-dev_*.deb")
        self.assertIn("cmake/perdix/perdixConfig.cmake", command("dpkg-deb", "--contents", library))


if __name__ == "__main__":
    unittest.main()
