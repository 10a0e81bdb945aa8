"""Times the island of Al-Obaidi et al. (2024), and measures the error of grouping its chargers' sampling instants."""

import argparse
import json
from collections.abc import Sequence
from statistics import median

from harness import ROOT, call, pin_to_one_core, print_table, processor
from targets import at_most, judge

SCENARIO = ROOT / "scenarios/papers/sigmoid/island.yaml"
OUTAGE = 'grid.events=[{trip: dg4, from: "18:30"}]'
METRICS = ("energy_delivered_kwh", "fairness", "violation_index", "oscillation_kw_per_hour")


def options(overrides: Sequence[str]) -> list[str]:
    return [f"--set={override}" for override in overrides]


def cpu_s(overrides: Sequence[str], repeats: int) -> dict[str, float]:
    """By controller, the median processor time of replication 0."""
    report = call(
        "plugsim_bench",
        SCENARIO,
        *options(overrides),
        "--benchmark_min_time=0.1",
        f"--benchmark_repetitions={repeats}",
        "--benchmark_format=json",
    )
    times: dict[str, list[float]] = {}
    for run in json.loads(report)["benchmarks"]:
        if run["run_type"] == "iteration":
            times.setdefault(run["name"].split("/")[0], []).append(run["cpu_time"] / 1e6)
    return {name: median(values) for name, values in times.items()}


def mean_metrics(overrides: Sequence[str], runs: int) -> list[float]:
    report = call("plugsim", "compare", SCENARIO, *options(overrides), f"--runs={runs}", "--jobs=1", "--json")
    (controller,) = json.loads(report)["controllers"]
    return [controller["metrics"][name]["mean"] for name in METRICS]


def print_speed(repeats: int) -> None:
    evening, outage = cpu_s([], repeats), cpu_s([OUTAGE], repeats)
    rows = [[name, f"{seconds:.3f} s", f"{outage[name]:.3f} s"] for name, seconds in evening.items()]
    print_table([["Controller", "Evening", "With the outage"], *rows])
    judge([at_most("The island of 200 cars, slowest case", max(*evening.values(), *outage.values()), 1, " s")])


def print_grouping(repeats: int, runs: int) -> None:
    """Sigmoid in the outage, where both the curves and the shedding are at work."""
    rows = [["Instants a minute", "Times faster", *METRICS]]
    own = [OUTAGE, "controllers=[sigmoid]"]
    exact_s, exact = cpu_s(own, repeats)["sigmoid"], mean_metrics(own, runs)
    rows.append(["each its own", "1.0", *(f"{value:.5g}" for value in exact)])
    for instants in (60, 12, 4, 1):
        grouped = [*own, f"fleet[0].sensors.instants={instants}"]
        errors = [value / right - 1 for value, right in zip(mean_metrics(grouped, runs), exact, strict=True)]
        faster = exact_s / cpu_s(grouped, repeats)["sigmoid"]
        rows.append([str(instants), f"{faster:.1f}", *(f"{error:+.2%}" for error in errors)])
    print_table(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="timings of each run (default 3)")
    parser.add_argument("--runs", type=int, default=10, help="replications behind each error (default 10)")
    arguments = parser.parse_args()
    if min(arguments.repeats, arguments.runs) < 1:
        parser.error("--repeats and --runs must be at least 1")
    pin_to_one_core()
    print(f"200 cars for 12 hours on one core of: {processor()}")
    print_speed(arguments.repeats)
    print_grouping(arguments.repeats, arguments.runs)


if __name__ == "__main__":
    main()
