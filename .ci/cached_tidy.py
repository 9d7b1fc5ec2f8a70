#!/usr/bin/env python3
"""Run clang-tidy on the units that hold the given sources, skipping each that has passed before with the same inputs.

A unit of a unity build only includes its sources, and some checks look at nothing but the main file. So clang-tidy gets
the text of the sources joined into one file, and its findings are then given the places that they have in the sources.

The inputs are the sources, every header that they include, the compiler's flags, the configuration and clang-tidy's
version. The checkout's path is not among them, so a fresh clone finds the results of another.
"""
import argparse
import functools
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CONFIGURATION = ROOT / ".clang-tidy"
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "perdix", "clang-tidy")
TIDY = ["clang-tidy-19", "--quiet", f"--config-file={CONFIGURATION}", "--extra-arg=-Wno-unknown-warning-option"]
# The compiler's output, its input, and its precompiled header, which clang-tidy cannot read.
UNWANTED_FLAGS = re.compile(r" (-o|-c|-include|-Xclang -include(-pch)? -Xclang) (\"[^\"]*\"|\S+)| -fpch-preprocess")


@dataclass(frozen=True)
class Unit:
    sources: tuple[Path, ...]
    folder: Path
    compiler: str
    flags: tuple[str, ...]


@dataclass(frozen=True)
class Result:
    cached: bool = False
    complaints: str = ""


def read_units(build: Path) -> list[Unit]:
    units = []
    for entry in json.loads((build / "compile_commands.json").read_text()):
        file = Path(entry["file"])
        names = re.findall(r'^#include "(.*)"$', file.read_text(), re.M) if file.parent.name == "Unity" else [str(file)]
        compiler, *flags = shlex.split(UNWANTED_FLAGS.sub("", entry["command"]))
        paths = [Path(name).resolve() for name in names]
        sources = tuple(path for path in paths if path.exists() and not path.is_relative_to(build))
        units.append(Unit(sources, Path(entry["directory"]), compiler, tuple(flags)))
    return units


@functools.cache
def content_hash(path: Path) -> str:
    return hashlib.sha256(path.read_bytes().replace(bytes(ROOT), b"")).hexdigest()


@functools.cache
def tidy_version() -> str:
    return subprocess.check_output([TIDY[0], "--version"], text=True).strip().splitlines()[0]


def headers_read(unit: Unit, main_file: Path) -> list[Path]:
    command = [unit.compiler, *unit.flags, "-M", str(main_file)]
    rule = subprocess.run(command, cwd=unit.folder, capture_output=True, text=True, check=True).stdout
    _target, _main_file, *names = re.findall(r"(?:\\ |[^\s\\])+", rule)
    return [unit.folder / name.replace("\\ ", " ") for name in names]


def cache_entry(unit: Unit, main_file: Path) -> Path:
    files = [CONFIGURATION, Path(__file__).resolve(), *unit.sources, *headers_read(unit, main_file)]
    inputs = "\n".join([tidy_version(), *unit.flags, *(f"{path} {content_hash(path)}" for path in files)])
    return CACHE / hashlib.sha256(inputs.replace(str(ROOT), "").encode()).hexdigest()


def join_sources(unit: Unit, joined: Path) -> list[str]:
    """Returns the place, as `source:line`, that each line of the joined file came from."""
    lines = {
        f"{source}:{number}": line
        for source in unit.sources
        for number, line in enumerate(source.read_bytes().splitlines(), 1)
    }
    joined.write_bytes(b"\n".join(lines.values()) + b"\n")
    return list(lines)


def check_file(unit: Unit, main_file: Path) -> Result:
    try:
        entry = cache_entry(unit, main_file)
    except subprocess.CalledProcessError as failure:
        return Result(complaints=f"{unit.sources[0]}: error: build this file before linting it\n{failure.stderr}")
    if entry.exists():
        return Result(cached=True)
    tidy = subprocess.run([*TIDY, str(main_file), "--", *unit.flags], cwd=unit.folder, capture_output=True, text=True)
    if tidy.returncode != 0:
        return Result(complaints=f"{tidy.stdout}{tidy.stderr}clang-tidy exited with {tidy.returncode}\n")
    entry.touch()
    return Result()


def check(unit: Unit) -> Result:
    if len(unit.sources) == 1:
        return check_file(unit, unit.sources[0])
    with tempfile.TemporaryDirectory() as folder:
        joined = Path(folder, "unit.cpp")
        places = join_sources(unit, joined)
        result = check_file(unit, joined)
    place = re.compile(rf"{re.escape(str(joined))}:(\d+)")
    return Result(result.cached, place.sub(lambda found: places[int(found[1]) - 1], result.complaints))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="the folder that CMake has configured")
    parser.add_argument("sources", nargs="+", type=Path)
    arguments = parser.parse_args()
    sources = {source.resolve() for source in arguments.sources}
    try:
        units = [unit for unit in read_units(arguments.build.resolve()) if sources.intersection(unit.sources)]
    except FileNotFoundError:
        print(f"{arguments.build} is not configured; run `packaging/quickstart test` first", file=sys.stderr)
        return 2
    CACHE.mkdir(parents=True, exist_ok=True)

    strays = sorted(sources.difference(*(unit.sources for unit in units)))
    for source in strays:
        print(f"{source}: error: no target in {arguments.build} compiles this file")
    # The largest go first, so that no core is left with one of them at the end.
    units.sort(key=lambda unit: -sum(source.stat().st_size for source in unit.sources))
    cached = failed = 0
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for result in pool.map(check, units):
            print(result.complaints, end="", flush=True)
            cached += result.cached
            failed += bool(result.complaints)
    checked = f"{len(sources)} files in {len(units)} units"
    print(f"clang-tidy: {checked}, {cached} known to be clean, {failed} with complaints")
    return int(failed > 0 or bool(strays))


if __name__ == "__main__":
    sys.exit(main())
