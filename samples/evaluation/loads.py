"""Which loads to measure, and for how long. The first run finds them, and the others repeat them."""
from dataclasses import dataclass
from typing import TypedDict

# Throughputs that differ by less than this part of themselves count as equal.
NOISE = 0.05
FULLY_BUSY = 0.9
MOST_CLIENTS = 1 << 20
# In seconds. Beyond the first, commands are queueing and the load climbs by twos. Beyond the second it stops.
SLOW, TOO_SLOW = 0.1, 2.0
WARMUP_ROUND_TRIPS, MEASURED_ROUND_TRIPS, FEWEST_ROUND_TRIPS = 2, 5, 3


class Point(TypedDict):
    """Of what `perdix run --json` gives for a load, the fields that are read here."""
    clients: int
    throughput: float
    p50_ms: float
    seconds: float
    cpu: dict[str, float]


class Run(TypedDict):
    nodes: int
    cpu_share: float
    points: list[Point]


@dataclass(frozen=True)
class Timing:
    warmup: float
    seconds: float

    def stretched(self, latency: float) -> "Timing":
        """Slow commands need longer, or it would matter where the window cuts a burst of answers."""
        latency = min(latency, 2 * TOO_SLOW)
        return Timing(max(self.warmup, WARMUP_ROUND_TRIPS * latency), max(self.seconds, MEASURED_ROUND_TRIPS * latency))


def latency_of(point: Point) -> float:
    """The mean, in seconds. In a closed loop it follows from the throughput."""
    return point["clients"] / point["throughput"] if point["throughput"] > 0 else TOO_SLOW


def is_rough(point: Point) -> bool:
    return point["seconds"] < FEWEST_ROUND_TRIPS * latency_of(point)


def is_busy(point: Point, run: Run) -> bool:
    return max(point["cpu"].values(), default=0) >= FULLY_BUSY * run["cpu_share"]


def by_load(run: Run) -> list[Point]:
    return sorted(run["points"], key=lambda point: point["clients"])


def peak_of(run: Run) -> Point:
    return max(run["points"], key=lambda point: point["throughput"])


def knee_of(run: Run) -> Point:
    """The least load whose throughput counts as equal to the peak's."""
    return next(point for point in by_load(run) if point["throughput"] * (1 + NOISE) >= peak_of(run)["throughput"])


def expected_latency(first_run: Run, clients: int) -> float:
    """Judged by the nearest load below that has been measured, whose throughput may yet double."""
    known = [point for point in by_load(first_run) if point["clients"] <= clients]
    if not known:
        return 0
    nearest = known[-1]
    growth = clients / nearest["clients"]
    return latency_of(nearest) * (growth if is_busy(nearest, first_run) else max(1, growth / 2))


def climb_is_over(run: Run) -> bool:
    points = by_load(run)
    best, flat_steps = 0.0, 0
    for point in points:
        flat_steps = 0 if point["throughput"] > best * (1 + NOISE) else flat_steps + 1
        best = max(best, point["throughput"])
    last = points[-1]
    # Throughput can stall and rise again, so one flat step is proof only where commands queue at a busy node.
    queueing = latency_of(last) >= SLOW and is_busy(last, run)
    return flat_steps >= (1 if queueing else 2) or latency_of(last) >= TOO_SLOW or 4 * last["clients"] > MOST_CLIENTS


def next_load(run: Run, first_loads: list[int]) -> int | None:
    """What the first run measures next, if anything."""
    tried = [point["clients"] for point in by_load(run)]
    if untried := [clients for clients in first_loads if clients not in tried]:
        return untried[0]
    if not climb_is_over(run):
        return tried[-1] * (2 if latency_of(by_load(run)[-1]) >= SLOW else 4)
    # A step of four can jump over the peak, which would flatter whatever is compared with this program.
    knee = knee_of(run)["clients"]
    gaps = [clients for clients in (2 * knee, knee // 2) if tried[0] < clients < tried[-1] and clients not in tried]
    return gaps[0] if gaps else None


def loads_at_the_peak(first_run: Run) -> list[int]:
    """Enough for a ratio: the knee, the peak, and a load beyond the knee to show that there is no more to come."""
    knee = knee_of(first_run)
    beyond = next((point for point in by_load(first_run) if point["clients"] > knee["clients"]), knee)
    return sorted({point["clients"] for point in (knee, peak_of(first_run), beyond)})
