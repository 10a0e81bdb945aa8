"""The targets that the benchmarks are held to. As a program, it prints those that were noted in a file.

A miss is printed and leaves the exit status alone, since timings depend on the machine.
"""

import json
import os
import sys
from collections.abc import Iterable
from pathlib import Path

from harness import print_table

_Row = list[str]


def at_least(name: str, value: float, least: float, unit: str = "") -> _Row:
    return [name, _shown(value, unit), f"at least {_shown(least, unit)}", "met" if value >= least else "MISSED"]


def at_most(name: str, value: float, most: float, unit: str = "") -> _Row:
    return [name, _shown(value, unit), f"at most {_shown(most, unit)}", "met" if value <= most else "MISSED"]


def judge(rows: Iterable[_Row]) -> None:
    """Adds the rows to the file that PLUGSIM_TARGETS names, or else prints them."""
    if name := os.environ.get("PLUGSIM_TARGETS"):
        with Path(name).open("a") as file:
            file.writelines(f"{json.dumps(row)}\n" for row in rows)
    elif listed := list(rows):
        print_table([["Target", "measured", "wanted", ""], *listed])


def _shown(value: float, unit: str) -> str:
    return f"{value:,.0f}{unit}" if abs(value) >= 100 else f"{value:.3g}{unit}"


if __name__ == "__main__":
    judge(map(json.loads, Path(sys.argv[1]).read_text().splitlines()))
