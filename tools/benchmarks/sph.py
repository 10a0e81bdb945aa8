"""The schedule builder's speed: a step of its fluid beside a plain scalar one, and two whole studies."""

import argparse
import json

from harness import ROOT, call, pin_to_one_core, print_table, processor, timed
from targets import at_least, at_most, judge

STUDY = ROOT / "scenarios/papers/sph"
SIZES = (1_000, 10_000, 100_000)


def step_ns() -> dict[str, float]:
    """The least processor time of three repetitions, by the benchmark's name."""
    report = call("plugsim_sph_bench", "--benchmark_format=json", "--benchmark_repetitions=3")
    runs = [run for run in json.loads(report)["benchmarks"] if run["run_type"] == "iteration"]
    return {run["name"]: min(one["cpu_time"] for one in runs if one["name"] == run["name"]) for run in runs}


def command_s(scenario: str, *options: str) -> float:
    return timed("run", STUDY / scenario, "--controller=sph", *options)[0]


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    pin_to_one_core()
    print(processor())
    times = step_ns()
    vector = [times[f"vector/{size}"] / size for size in SIZES]
    plain = [times[f"plain/{size}"] / size for size in SIZES]
    print_table(
        [("Particles", "ns a particle and step", "plain", "ratio")]
        + [
            (f"{size:,}", f"{ours:.0f}", f"{theirs:.0f}", f"{theirs / ours:.1f}")
            for size, ours, theirs in zip(SIZES, vector, plain, strict=True)
        ]
    )
    least_gain = min(theirs / ours for ours, theirs in zip(vector, plain, strict=True))
    coarse_s = command_s("street.yaml", "--set=controllers[1].params.particle_kw=10")
    judge(
        [
            at_least("sph: a step, times faster than the plain one", least_gain, 3),
            at_most("sph: the longest time a particle, over the shortest", max(vector) / min(vector), 1.5),
            at_most("sph: Example 1", command_s("chain.yaml"), 0.2, " s"),
            at_most("sph: a day of 60 cars online", command_s("street.yaml"), 5, " s"),
            at_most("sph: the same with 10 kW particles", coarse_s, 5, " s"),
        ]
    )


if __name__ == "__main__":
    main()
