"""The manual agrees with the product: its links lead somewhere, its options exist, and its tutorial works."""

import os
import re
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path

from sandbox import command

PERDIX = Path(os.environ["PERDIX_BIN_DIR"]) / "perdix"
SOURCE = Path(__file__).resolve().parents[2]
PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").rglob("*.md"))]


def anchors_of(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def options_in(text: str) -> set[str]:
    return set(re.findall(r"(?<![\w=-])--[a-z][a-z-]+", text))


class DocsTest(unittest.TestCase):
    def test_every_link_leads_somewhere(self) -> None:
        for page in PAGES:
            prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.DOTALL)
            for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose):
                with self.subTest(page=str(page.relative_to(SOURCE)), link=f"{file}#{anchor}"):
                    target = page.parent / file if file else page
                    self.assertTrue(target.exists())
                    self.assertTrue(not anchor or anchor in anchors_of(target))

    def test_commands_in_the_pages_have_their_options_and_every_option_has_a_page(self) -> None:
        text = "\n".join(page.read_text() for page in PAGES)
        names = re.findall(r"^  ([a-z]+)  ", command(PERDIX, "--help"), re.MULTILINE)
        self.assertIn("compare", names)
        for name in names:
            with self.subTest(name):
                options = options_in(command(PERDIX, name, "--help"))
                used = options_in(" ".join(re.findall(rf"perdix {name} ([^`#\n]*)", text)))
                self.assertEqual(used - options, set())
                self.assertEqual(options - options_in(text) - {"--output"}, set())

    def test_the_tutorial_works(self) -> None:
        blocks = re.findall(r"```(\w*)\n(.*?)```", (SOURCE / "docs/guide/tutorial.md").read_text(), re.DOTALL)
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        files = [text for language, text in blocks if not language]
        for name, text in zip(("shop.ded", "shop.recipe"), files, strict=True):
            (folder / name).write_text(text)
        for line in (line for language, text in blocks if language for line in text.splitlines()):
            words = shlex.split(line, comments=True)[1:]
            # One load in place of a sweep.
            words += ["--clients", "64"] if words[0] == "compare" else []
            done = subprocess.run([PERDIX, *words], cwd=folder, capture_output=True, text=True, check=False)
            self.assertEqual(done.returncode, 1 if line.endswith("# refused") else 0, line + "\n" + done.stderr)
        self.assertTrue((folder / "shop.png").exists())


if __name__ == "__main__":
    unittest.main()
