"""The flags and the JSON keys of every release are still there.

`flags.txt` and `json_keys.txt` list them in blocks. A block starts with a command, and the indented lines say what the
command must have. Add to them at each release, and never change or remove a line.
"""

import json
import os
import re
import shlex
import subprocess
import unittest
from collections.abc import Iterator
from pathlib import Path

HERE = Path(__file__).resolve().parent
PROGRAMS = Path(os.environ["PERDIX_BIN_DIR"])
JSON_TYPES = {bool: "boolean", int: "number", float: "number", str: "string", list: "list", dict: "object"}
# The keys of these objects are the names of nodes or of variables.
KEYED_BY_NAME = re.compile(r"(points\[]\.(cpu|resident_bytes|hosts)|seconds_per_command|bindings)$")


def blocks_of(name: str) -> dict[str, set[str]]:
    blocks = [block.splitlines() for block in (HERE / name).read_text().split("\n\n")]
    return {command: {line.strip() for line in lines} for command, *lines in blocks}


def output_of(command: str) -> str:
    program, *words = shlex.split(command)
    environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
    done = subprocess.run(
        [PROGRAMS / program, *words], cwd=HERE.parents[1], env=environment, capture_output=True, text=True, check=False
    )
    if not done.stdout:
        raise AssertionError(f"`{command}` printed nothing, and exited with {done.returncode}:\n{done.stderr}")
    return done.stdout


def flags_in(help_text: str) -> Iterator[str]:
    """Each flag, and each of its choices as `--flag=choice`."""
    for names, rest in re.findall(r"^  (-[\w-]+(?:, ?-[\w-]+)*)(.*)", help_text, re.MULTILINE):
        choices = re.match(r" \w+:\{(.*?)}", rest)
        for name in re.split(", ?", names):
            yield name
            yield from (f"{name}={choice}" for choice in (choices[1].split(",") if choices else []))


def keys_in(value: object, path: str = "") -> Iterator[str]:
    """The path and the type of every part, as in `points[].clients: number`."""
    if path and value is not None:
        yield f"{path}: {JSON_TYPES[type(value)]}"
    if isinstance(value, list):
        for item in value:
            yield from keys_in(item, f"{path}[]")
    elif isinstance(value, dict):
        for key, part in value.items():
            yield from keys_in(part, f"{path}.{'*' if KEYED_BY_NAME.search(path) else key}".lstrip("."))


class CommandLineTest(unittest.TestCase):
    def test_every_released_flag_is_offered(self) -> None:
        for command, flags in blocks_of("flags.txt").items():
            with self.subTest(command):
                self.assertEqual(flags - set(flags_in(output_of(f"{command} --help"))), set())

    def test_every_released_json_key_is_printed_with_its_type(self) -> None:
        for command, keys in blocks_of("json_keys.txt").items():
            with self.subTest(command):
                self.assertEqual(keys - set(keys_in(json.loads(output_of(f"{command} --json")))), set())


if __name__ == "__main__":
    unittest.main()
