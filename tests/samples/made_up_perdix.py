#!/usr/bin/env -S python3 -S
"""Stands in for `perdix` where the evaluation is tested. Its curves are known, and it notes each point asked for."""
import json
import os
import sys
from pathlib import Path

ORIGINAL_PEAK = 1000
# What the rewritten program reaches in its first, second and third run.
REWRITTEN_PEAKS = [3000, 2000, 2500]
COMMANDS_A_CLIENT = 50


def point(options: dict[str, str], rewritten: bool) -> dict[str, object]:
    calls = Path(__file__).with_name("calls")
    earlier = calls.read_text().splitlines() if calls.exists() else []
    if len(earlier) == int(os.environ.get("DIE_AFTER", -1)):
        sys.exit("error: a node died")
    clients = int(options["--clients"])
    this = f"{'rewritten' if rewritten else 'original'} {clients}"
    calls.write_text("\n".join([*earlier, this]))
    run = earlier.count(this)
    peak = REWRITTEN_PEAKS[run] if rewritten else ORIGINAL_PEAK
    throughput = min(COMMANDS_A_CLIENT * clients, peak)
    latency = 1000 * clients / throughput
    return {"clients": clients, "throughput": throughput, "p50_ms": latency, "p99_ms": 2 * latency, "unanswered": 0,
            "stray_replies": 0, "host_saturated": rewritten and run == 1 and clients == 64, "generator_limited": False,
            "host_cpu": 0.5, "generator_cpu": 0.1, "seconds": float(options["--seconds"]),
            "cpu": {"leader[0]": float(options["--cpu-share"]) * throughput / peak}}


def main() -> None:
    options = {name: value for name, _, value in (argument.partition("=") for argument in sys.argv[3:])}
    rewritten = "--step" in options
    match sys.argv[1]:
        case "check":
            print(json.dumps({"nodes": 9 if rewritten else 4}))
        case "rewrite":
            print(sys.argv[2:])
        case "compare":
            print(json.dumps({"original": {"cpu_share": 0.25}}))
        case "run":
            print(json.dumps({"points": [point(options, rewritten)]}))


if __name__ == "__main__":
    main()
