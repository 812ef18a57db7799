"""Time calls side by side, and print Markdown tables."""

import math
import time
import timeit
from collections.abc import Callable, Iterable, Sequence


def best_times(calls: dict[str, Callable[[], object]], rounds: int) -> dict[str, float]:
    """The least CPU time of one call. The calls take turns, so that they share any disturbance."""
    timers = {name: timeit.Timer(call, timer=time.process_time) for name, call in calls.items()}
    repeats = {name: math.ceil(0.02 / max(timer.timeit(1), 1e-5)) for name, timer in timers.items()}
    best = dict.fromkeys(calls, math.inf)
    for _ in range(rounds):
        for name, timer in timers.items():
            best[name] = min(best[name], timer.timeit(repeats[name]) / repeats[name])
    return best


def duration(seconds: float) -> str:
    unit, scale = ("µs", 1e6) if seconds < 1e-3 else ("ms", 1e3)
    return f"{float(f'{seconds * scale:.3g}'):g} {unit}"


def print_table(title: str, rows: Iterable[Sequence[str]]) -> None:
    print(f"\n### {title}\n")
    for i, row in enumerate(rows):
        print(f"| {' | '.join(row)} |", flush=True)
        if i == 0:
            print("|---" * len(row) + "|")
