"""Times the five-car study of frequency control, and its growth with the fleet."""

import json

from harness import ROOT, pin_to_one_core, print_table, processor, timed
from targets import at_most, judge

SCENARIO = ROOT / "scenarios/papers/v2g/five-cars.yaml"


def cpu_s(*overrides: str, repeats: int = 1) -> float:
    """The least processor time of the whole command, from reading the scenario to printing its metrics."""
    times = []
    for _ in range(repeats):
        seconds, printed = timed("run", SCENARIO, "--json", *(f"--set={override}" for override in overrides))
        times.append(seconds)
        metrics = json.loads(printed)["metrics"]
        if metrics["worst_target_miss"] > 0.01 or metrics["regulation_lasts_hours"] < 6.9:
            raise SystemExit(f"the run with {overrides} did not do its job")
    return min(times)


def fleet_of(cars: int) -> list[str]:
    """Cars that leave at different times, with the duty of the paper's for each five."""
    car = {
        "count": cars,
        "arrival": "06:00",
        "departure": {"uniform": {"min": "15:00", "max": "19:00"}},
        "charger_kw": 20,
        "discharge_kw": 20,
        "response_delay": "100ms",
        "ramp_kw_per_s": 20,
        "sensors": {"period": "1s", "synchronous": True},
        "battery": {"capacity_kwh": 30, "arrival_soc": 0.5, "target_soc": 0.7, "min_soc": 0.3, "max_soc": 0.9},
    }
    droop = {"kw_per_hz": 40 * cars, "dead_band_hz": 0.01, "limit_kw": 2 * cars}
    return [f"fleet=[{json.dumps(car)}]", f"regulation.primary={json.dumps(droop)}"]


def main() -> None:
    pin_to_one_core()
    print(processor())
    signal = "regulation.secondary={capacity_kw: 10, generated: 0.5}"
    primary_s = cpu_s(repeats=9)
    print_table(
        [
            ["five cars, 13 h", "s"],
            ["primary", f"{primary_s:.3f}"],
            ["primary and secondary", f"{cpu_s(signal, repeats=9):.3f}"],
        ]
    )
    each_s = {cars: cpu_s(*fleet_of(cars), repeats=1 if cars > 100 else 3) / cars for cars in (10, 100, 1000)}
    print_table([["cars", "ms a car"], *([str(cars), f"{1000 * time_s:.1f}"] for cars, time_s in each_s.items())])
    judge(
        [
            at_most("Frequency control by five cars", primary_s, 0.2, " s"),
            at_most("Its time a car at 1,000 cars, over that at 10", each_s[1000] / each_s[10], 2),
        ]
    )


if __name__ == "__main__":
    main()
