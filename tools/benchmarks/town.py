"""The bundled town: its time and memory, how they grow with its size and its duration, and a log of a million rows."""

import argparse
import json
import os
import random
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from harness import PROGRAMS, ROOT, pin_to_one_core, print_table, processor
from targets import at_most, judge

TOWN = ROOT / "scenarios/examples/town.yaml"
CHARGERS_A_STREET = 50
HOMES_A_CHARGER = 2
SMALLEST = 1_000
LOG_ROWS = 1_000_000


@dataclass(frozen=True)
class Cost:
    cpu_s: float
    memory_mb: float
    output: str

    def result(self) -> Any:
        return json.loads(self.output)


def cost_of(*words: str | Path) -> Cost:
    """Of the whole command, from its start to its end."""
    with subprocess.Popen([PROGRAMS / "plugsim", *words], stdout=subprocess.PIPE, text=True) as command:
        assert command.stdout is not None
        output = command.stdout.read()
        _, status, usage = os.wait4(command.pid, 0)
    if status != 0:
        raise SystemExit(f"plugsim {words[0]} failed")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output)


def town(chargers: int, days: int = 1) -> list[str | Path]:
    settings = {
        "grid.secondaries[0].count": chargers // CHARGERS_A_STREET,
        "homes[0].count": chargers * HOMES_A_CHARGER,
        "fleet[0].count": chargers,
        "duration": f"{24 * days}h",
    }
    return [TOWN, *(f"--set={path}={value}" for path, value in settings.items())]


def fastest(repeats: int, *words: str | Path) -> Cost:
    return min((cost_of(*words) for _ in range(repeats)), key=lambda cost: cost.cpu_s)


def sizes(largest: int) -> list[list[str]]:
    costs = {
        chargers: fastest(3 if chargers == SMALLEST else 1, "run", *town(chargers), "--json")
        for chargers in sorted({SMALLEST, min(10 * SMALLEST, largest), largest})
    }
    rows = [["chargers", "time", "a charger", "memory", "messages a charger", "drivers served"]]
    for chargers, cost in costs.items():
        metrics = cost.result()["metrics"]
        rows.append(
            [
                f"{chargers:,}",
                f"{cost.cpu_s:.2f} s",
                f"{1e6 * cost.cpu_s / chargers:.0f} µs",
                f"{cost.memory_mb:.0f} MB",
                f"{metrics['messages_sent'] / chargers:.0f}",
                f"{metrics['drivers_served_share']:.2%}",
            ]
        )
    print_table(rows)
    growth = costs[largest].cpu_s / largest / (costs[SMALLEST].cpu_s / SMALLEST)
    return [
        at_most(f"A town: a day of {largest:,} chargers", costs[largest].cpu_s, 60, " s"),
        at_most("A town: its memory", costs[largest].memory_mb / 1024, 2, " GB"),
        at_most(f"A town: its time a charger, over that of {SMALLEST:,}", growth, 3),
    ]


def durations() -> list[list[str]]:
    """`check` draws the trace and sets up a run, so its memory grows by what the longer trace needs."""
    one, ten = (fastest(2, "run", *town(SMALLEST, days), "--json") for days in (1, 10))
    short, long = (cost_of("check", *town(SMALLEST, days)) for days in (1, 10))
    # A tenth more time and a megabyte are within the noise of these measurements.
    return [
        at_most("A town: ten days, over one", ten.cpu_s / one.cpu_s, 11),
        at_most(
            "A town: their further memory", ten.memory_mb - one.memory_mb, long.memory_mb - short.memory_mb + 1, " MB"
        ),
    ]


def write_log(file: Path, minutes: Sequence[int]) -> None:
    """A session begins in each of these minutes, on one of 5,000 chargers."""
    dice = random.Random(1)
    with file.open("w") as log:
        log.write("session,charger,arrival,departure,energy_kwh\n")
        for minute in minutes:
            arrival = datetime(2023, 1, 1) + timedelta(minutes=minute, seconds=dice.randrange(60))
            departure = arrival + timedelta(seconds=dice.randrange(1800, 40_000))
            log.write(f"{minute},station-{minute % 5000},{arrival},{departure},{dice.uniform(1, 40):.3f}\n")


def logs() -> list[list[str]]:
    rows = []
    orders = {"in order": range(LOG_ROWS), "shuffled": random.Random(1).sample(range(LOG_ROWS), LOG_ROWS)}
    with tempfile.TemporaryDirectory() as folder:
        for name, minutes in orders.items():
            write_log(Path(folder, "log.csv"), minutes)
            cost = fastest(2, "sessions", Path(folder, "log.csv"), "--json")
            if int(cost.result()["sessions"]) != LOG_ROWS:
                raise SystemExit("some of the log's rows were not read")
            rows.append(at_most(f"A log of a million rows, {name}", cost.cpu_s, 2, " s"))
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--chargers", type=int, default=100_000, help="of the largest town")
    options = parser.parse_args()
    pin_to_one_core()
    print(processor())
    print(f"Starting the command takes {1000 * fastest(10, '--version').cpu_s:.1f} ms.")
    judge([*sizes(options.chargers), *durations(), *logs()])


if __name__ == "__main__":
    main()
