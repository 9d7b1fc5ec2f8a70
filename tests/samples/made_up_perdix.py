#!/usr/bin/env -S python3 -S
"""Stands in for `perdix` where the evaluation is tested. Its curves are known, and it notes each comparison."""
import json
import os
import sys
from itertools import cycle, islice
from pathlib import Path

ORIGINAL_PEAK = 1000
# What a rewritten program reaches in its repeats, over and over.
REWRITTEN_PEAKS = [3000, 2000, 2500]
LOAD_OF_PEAK = 64


def point(clients: int, repeats: list[int], share: float, saturated: bool) -> dict[str, object]:
    throughput = sum(repeats) / len(repeats)
    latency = 1000 * clients / throughput
    return {"clients": clients, "throughput": throughput, "p50_ms": latency, "p99_ms": 2 * latency, "unanswered": 0,
            "stray_replies": 0, "host_saturated": saturated, "generator_limited": False, "host_cpu": 0.5,
            "generator_cpu": 0.1, "seconds": 1, "cpu": {"leader[0]": share}, "repeats": repeats}


def measurement(file: str, options: dict[str, str]) -> dict[str, object]:
    rewritten = "--step" in Path(file).read_text()
    share = float(options.get("--cpu-share", 0.25))
    repeats = list(islice(cycle(REWRITTEN_PEAKS if rewritten else [ORIGINAL_PEAK]), int(options["--peak-repeats"])))
    return {"nodes": 9 if rewritten else 4, "cpu_share": share, "peak_clients": LOAD_OF_PEAK,
            "points": [point(LOAD_OF_PEAK, repeats, share, rewritten), point(256, repeats[:1], share, False)]}


def compare(options: dict[str, str]) -> dict[str, object]:
    calls = Path(__file__).with_name("calls")
    earlier = calls.read_text().splitlines() if calls.exists() else []
    if len(earlier) == int(os.environ.get("DIE_AFTER", -1)):
        sys.exit("error: a node died")
    calls.write_text("\n".join([*earlier, " ".join(sys.argv[2:])]))
    files = [sys.argv[2], *(word.removeprefix("--with=") for word in sys.argv if word.startswith("--with="))]
    original, rewritten, *further = (measurement(file, options) for file in files)
    return {"original": original, "rewritten": rewritten, "further": further}


def main() -> None:
    options = {name: value for name, _, value in (argument.partition("=") for argument in sys.argv[3:])}
    match sys.argv[1]:
        case "check":
            print(json.dumps({"nodes": 9 if "--step" in options else 4}))
        case "rewrite":
            print(sys.argv[2:])
        case "compare":
            print(json.dumps(compare(options)))


if __name__ == "__main__":
    main()
