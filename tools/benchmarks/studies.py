"""What a study costs beside its simulations, how it gains from a second worker, how well `stress` searches, and
how long the bundled studies take."""

import argparse
import json
import os
import resource
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from harness import PROGRAMS, ROOT, call, print_table, processor
from targets import at_least, at_most, judge

STREET = ROOT / "scenarios/examples/street.yaml"
SHOWCASE = ROOT / "scenarios/examples/showcase.yaml"


@dataclass(frozen=True)
class Cost:
    wall_s: float
    own_cpu_s: float  # of the process that starts up, hands out the work and keeps the statistics
    all_cpu_s: float
    memory_mb: float


def cost_of(runs: int, jobs: int) -> Cost:
    words = ["compare", str(STREET), "--controller", "uncontrolled", "--runs", str(runs), "--jobs", str(jobs)]
    began = time.perf_counter()
    with subprocess.Popen([PROGRAMS / "plugsim", *words], stdout=subprocess.DEVNULL) as study:
        os.waitid(os.P_PID, study.pid, os.WEXITED | os.WNOWAIT)
        wall_s = time.perf_counter() - began
        fields = Path(f"/proc/{study.pid}/stat").read_text().rpartition(")")[2].split()
    own_s, workers_s = ((int(fields[at]) + int(fields[at + 1])) / os.sysconf("SC_CLK_TCK") for at in (11, 13))
    return Cost(wall_s, own_s, own_s + workers_s, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)


def batches() -> None:
    few, one, two = cost_of(10_000, 1), cost_of(100_000, 1), cost_of(100_000, 2)
    print(f"100,000 runs of the street take one worker {one.wall_s:.1f} s.")
    judge(
        [
            at_least("A study: two workers, times faster than one", one.wall_s / two.wall_s, 1.8),
            at_most("A study: start-up, statistics and messages", 100 * two.own_cpu_s / two.all_cpu_s, 10, "%"),
            at_most("A study: memory of 100,000 runs, over that of 10,000", two.memory_mb / few.memory_mb, 1.1),
        ]
    )


def on_the_clock(*words: str) -> tuple[float, str]:
    began = time.perf_counter()
    printed = call("plugsim", *words)
    return time.perf_counter() - began, printed


def bundled() -> None:
    grid = ["--vary=comms.faults[0].to=18:30,22:00,10:00", "--vary=comms.faults[0].share=0.25,0.5,1"]
    showcase_s, _ = on_the_clock("sweep", str(SHOWCASE), "--runs=2", *grid)
    reproduce_s, _ = on_the_clock("reproduce", "margin-sampling")
    judge(
        [
            at_most("The quick showcase", showcase_s, 60, " s"),
            at_most("reproduce margin-sampling", reproduce_s, 30, " s"),
        ]
    )


def stress(runs: int) -> None:
    rows = [["stress on the street", "time", "found", f"worst of {10 * runs:,} random"]]
    for controller, chargers, metric in (("no-failsafe", 20, "overload_kwh"), ("failsafe", 5, "peak_kw")):
        words = ["stress", str(STREET), "--controller", controller, "--chargers", str(chargers), "--for", "2h"]
        words += ["--metric", metric, "--json"]
        wall_s, printed = on_the_clock(*words, "--runs", str(runs))
        found = json.loads(printed)["value"]
        by_chance = json.loads(call("plugsim", *words, "--runs", str(10 * runs), "--random"))["value"]
        rows.append(
            [f"{controller}, {chargers} chargers, {metric}", f"{wall_s:.0f} s", f"{found:.2f}", f"{by_chance:.2f}"]
        )
        judge(
            [
                at_most(f"stress on {controller}", wall_s, 60, " s"),
                at_least(f"stress on {controller}: harm, over that by chance", found / by_chance, 1),
            ]
        )
    print_table(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["batches", "stress", "bundled"])
    parser.add_argument("--stress-runs", type=int, default=4000)
    options = parser.parse_args()
    print(processor())
    if options.only in (None, "batches"):
        batches()
    if options.only in (None, "stress"):
        stress(options.stress_runs)
    if options.only in (None, "bundled"):
        bundled()


if __name__ == "__main__":
    main()
