"""The user's way through the command line: import with `--lockstep`, then verify or simulate."""

import json
import os
import subprocess
import tempfile
import unittest
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PERDIX = Path(os.environ["PERDIX_BIN_DIR"]) / "perdix"
PROGRAMS = Path(__file__).resolve().parent / "programs"


@dataclass
class Answer:
    status: int
    output: str
    errors: str

    @property
    def json(self) -> Any:
        return json.loads(self.output)


def perdix(*words: object) -> Answer:
    done = subprocess.run([PERDIX, *map(str, words)], capture_output=True, text=True, check=False)
    return Answer(done.returncode, done.stdout, done.stderr)


class RoundsCase(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, text: str, name: str = "written.ded") -> Path:
        (self.folder / name).write_text(text)
        return self.folder / name

    def imported(self, *words: object) -> Path:
        result = self.folder / "imported.ded"
        answer = perdix("import", *words, "--from", "molly", "--lockstep", "-o", result)
        self.assertEqual(answer.status, 0, answer.errors)
        return result
