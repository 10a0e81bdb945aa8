"""What the benchmarks share: one core, plugsim's programs and a table."""

import json
import os
import re
import resource
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAMS = ROOT / "build" / "bin"


@dataclass(frozen=True)
class Run:
    """One simulator's processor time per simulated day, and its results under plugsim's metric names."""

    cpu_s: float
    metrics: dict[str, float]


def pin_to_one_core() -> None:
    """Keeps this process, and all that it starts, on one core."""
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def call(program: str, *arguments: str | Path) -> str:
    """Returns the standard output of a program in build/bin. Its other output is shown only if it fails."""
    done = subprocess.run([PROGRAMS / program, *arguments], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise SystemExit(f"{program} ended with status {done.returncode}:\n{done.stderr}")
    return done.stdout


def timed(*arguments: str | Path) -> tuple[float, str]:
    """The processor time of a whole plugsim command, and its output."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    printed = call("plugsim", *arguments)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, printed


def time_plugsim(scenario: Path, trace: Path, controller: str, overrides: Sequence[str] = ()) -> Run:
    """The mean of as many runs as fill a tenth of a second."""
    report = call(
        "plugsim_bench",
        scenario,
        f"--trace={trace}",
        *(f"--set={override}" for override in overrides),
        f"--benchmark_filter=^{controller}/",
        "--benchmark_min_time=0.1",
        "--benchmark_format=json",
    )
    (result,) = json.loads(report)["benchmarks"]
    return Run(result["cpu_s_per_day"], result)


def processor() -> str:
    """The processor's name, or its architecture where the system gives none."""
    found = re.search(r"^model name\s*: (.+)$", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return found[1] if found else os.uname().machine


def print_table(rows: Sequence[Sequence[str]]) -> None:
    """Prints a heading and its rows, with the first column to the left and the others to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    print()
    for name, *cells in rows:
        print(name.ljust(widths[0]), *map(str.rjust, cells, widths[1:]), sep="  ")
