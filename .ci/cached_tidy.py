#!/usr/bin/env python3
"""Run clang-tidy on source files, skipping each that has passed before with the same inputs.

The inputs are the file, every header that it includes, its compiler flags, the configuration and clang-tidy's version.
The checkout's path is not among them, so a fresh clone finds the results of another.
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
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "perdix", "clang-tidy")
TIDY = ["clang-tidy-19", "--quiet", "-p", str(BUILD), "--extra-arg=-Wno-unknown-warning-option"]


@dataclass(frozen=True)
class Compilation:
    folder: Path
    # The compiler's command line, without its output file.
    arguments: list[str]


@dataclass(frozen=True)
class Result:
    cached: bool = False
    complaints: str = ""


def read_compilations() -> dict[Path, Compilation]:
    compilations = {}
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        arguments = shlex.split(entry["command"])
        output = arguments.index("-o")
        del arguments[output : output + 2]
        compilations[Path(entry["file"]).resolve()] = Compilation(Path(entry["directory"]), arguments)
    return compilations


@functools.cache
def content_hash(path: Path) -> str:
    return hashlib.sha256(path.read_bytes().replace(bytes(ROOT), b"")).hexdigest()


@functools.cache
def tidy_version() -> str:
    return subprocess.check_output([TIDY[0], "--version"], text=True).strip().splitlines()[0]


def files_read(compilation: Compilation) -> list[Path]:
    rule = subprocess.run(
        [*compilation.arguments, "-M"], cwd=compilation.folder, capture_output=True, text=True, check=True
    ).stdout
    _target, *names = re.findall(r"(?:\\ |[^\s\\])+", rule)
    return [compilation.folder / name.replace("\\ ", " ") for name in names]


def cache_entry(source: Path, compilation: Compilation) -> Path:
    configurations = [path for folder in source.parents if (path := folder / ".clang-tidy").exists()]
    contents = [f"{path} {content_hash(path)}" for path in configurations + files_read(compilation)]
    inputs = "\n".join([tidy_version(), *TIDY, *compilation.arguments, *contents])
    return CACHE / hashlib.sha256(inputs.replace(str(ROOT), "").encode()).hexdigest()


def check(source: Path, compilation: Compilation | None) -> Result:
    if compilation is None:
        return Result(complaints=f"{source}: error: no target in {BUILD} compiles this file\n")
    try:
        entry = cache_entry(source, compilation)
    except subprocess.CalledProcessError as failure:
        return Result(complaints=f"{source}: error: build this file before linting it\n{failure.stderr}")
    if entry.exists():
        return Result(cached=True)
    tidy = subprocess.run([*TIDY, str(source)], capture_output=True, text=True)
    if tidy.returncode != 0:
        return Result(complaints=f"{tidy.stdout}{tidy.stderr}{source}: clang-tidy exited with {tidy.returncode}\n")
    entry.touch()
    return Result()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="+", type=Path)
    sources = [source.resolve() for source in parser.parse_args().sources]
    try:
        compilations = read_compilations()
    except FileNotFoundError:
        print(f"{BUILD} is not configured; run `packaging/quickstart test` first", file=sys.stderr)
        return 2
    CACHE.mkdir(parents=True, exist_ok=True)

    cached = failed = 0
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for result in pool.map(check, sources, map(compilations.get, sources)):
            print(result.complaints, end="", flush=True)
            cached += result.cached
            failed += bool(result.complaints)
    print(f"clang-tidy: {len(sources)} files, {cached} known to be clean, {failed} with complaints")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
