"""A charger's start-time solve beside SciPy's nnls, on the same margins and the same core."""

import subprocess
import sys
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy
from harness import PROGRAMS, pin_to_one_core, print_table, processor
from scipy.linalg import circulant
from scipy.optimize import nnls
from targets import at_least, at_most, judge

SLOTS = 96
WIDTHS = (1, 2, 3, 4, 6, 7, 9, 12, 16, 20, 25, 32, 48)
HOMES_KW = "192 165 146 133 125 123 175 262 318 336 352 374 366 346 338 342 358 382 395 362 340 318 283 237"


def margins() -> Iterator[tuple[str, Any]]:
    """Margins under 600 kVA: a smooth residential load, and the ragged load of 30 uncontrolled cars."""
    random = np.random.default_rng(1)
    homes_kw = np.interp(np.arange(SLOTS) / 4, np.arange(24), [float(kw) for kw in HOMES_KW.split()], period=24)
    cars_kw = np.zeros(SLOTS)
    for _ in range(30):
        cars_kw[(int(random.normal(82, 8)) + np.arange(1 + int(random.gamma(3, 2)))) % SLOTS] += 7
    yield "medium load", 600 - homes_kw - cars_kw
    yield "high load", np.maximum(0, 600 - 1.49 * homes_kw - cars_kw)
    yield "overloaded by day", np.maximum(0, 600 - 1.8 * homes_kw - cars_kw)
    yield "valley weights", np.maximum(0, 230 - homes_kw - cars_kw)


def ask(request: str, width: int, target: Any) -> Any:
    text = f"{request} {width} {SLOTS} {' '.join(map(str, target))}"
    done = subprocess.run([PROGRAMS / "plugsim_margin_probe"], input=text, capture_output=True, text=True, check=True)
    return np.array(done.stdout.split(), dtype=float)


def scipy_s(matrix: Any, target: Any) -> float:
    begin = time.process_time()
    for _ in range(10):
        nnls(matrix, target, maxiter=100 * SLOTS)
    return (time.process_time() - begin) / 10


def main() -> int:
    pin_to_one_core()
    rows = [["margin", "plugsim, µs", "slowest", "SciPy, µs", "times as fast", "at least", "difference"]]
    agreed = True
    gains, slowest_s = [], 0.0
    for name, target in margins():
        ours, theirs, differences = [], [], []
        for width in WIDTHS:
            # SciPy is timed on the bare matrix, built beforehand. The ridge's rows would only slow it down.
            matrix = circulant((np.arange(SLOTS) < width).astype(float))
            ours.append(min(ask("time 100", width, target)[0] for _ in range(3)))
            theirs.append(min(scipy_s(matrix, target) for _ in range(3)))
            ridged = np.vstack([matrix, 1e-3 * width * np.eye(SLOTS)])
            weights = nnls(ridged, np.append(target, np.zeros(SLOTS)), maxiter=100 * SLOTS)[0]
            differences.append(np.abs(ask("starts", width, target) - weights / weights.sum()).max())
        least = min(np.divide(theirs, ours))
        gains.append(least)
        slowest_s = max(slowest_s, *ours)
        agreed &= max(differences) < 1e-6
        times_us = [f"{1e6 * seconds:.0f}" for seconds in (np.mean(ours), max(ours), np.mean(theirs))]
        rows.append([name, *times_us, f"{sum(theirs) / sum(ours):.1f}", f"{least:.1f}", f"{max(differences):.0e}"])
    print(f"One start-time solve over {SLOTS} slots, for {len(WIDTHS)} lengths of charge.")
    print(f"SciPy {scipy.__version__}, on one core of {processor()}.")
    print_table(rows)
    judge(
        [
            at_most("The slowest start-time solve", 1e3 * slowest_s, 1, " ms"),
            at_least("Times faster than SciPy's nnls, at worst", min(gains), 1),
        ]
    )
    if not agreed:
        print("\nThe weights differ from SciPy's by more than 1e-6.", file=sys.stderr)
    return 0 if agreed else 1


if __name__ == "__main__":
    sys.exit(main())
