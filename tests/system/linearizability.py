"""Checks a history of a key-value store, from nothing but what its clients saw.

The search is that of Wing and Gong, with Lowe's memory of the states that were tried. Each key is checked alone, since
linearizability is local (Herlihy and Wing).
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from math import inf


@dataclass(frozen=True)
class Operation:
    key: int
    is_write: bool
    # What was written, or what was read. None is a missing key.
    value: str | None
    start: float
    # A write that was never answered may take effect at any later time, or never.
    end: float = inf


def is_register(operations: list[Operation]) -> bool:
    waiting = sorted(operations, key=lambda one: one.start)
    # A state is the register's value, the number of operations that have been reached, and those of them still open.
    start: tuple[str | None, int, frozenset[int]] = (None, 0, frozenset())
    stack, seen = [start], {start}
    while stack:
        value, reached, earlier = stack.pop()
        candidates = set(earlier)
        first_end = min((waiting[index].end for index in candidates), default=inf)
        while reached < len(waiting) and waiting[reached].start <= first_end:
            candidates.add(reached)
            first_end = min(first_end, waiting[reached].end)
            reached += 1
        if first_end == inf:
            return True
        for index in candidates:
            one = waiting[index]
            state = (one.value, reached, frozenset(candidates - {index}))
            if (one.is_write or one.value == value) and state not in seen:
                seen.add(state)
                stack.append(state)
    return False


def keys_out_of_order(history: Iterable[Operation]) -> list[int]:
    """The history is linearizable if there is none."""
    by_key = defaultdict(list)
    for operation in history:
        by_key[operation.key].append(operation)
    return sorted(key for key, operations in by_key.items() if not is_register(operations))
