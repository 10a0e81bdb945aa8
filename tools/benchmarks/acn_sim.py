"""Times plugsim and ACN-Sim on the same traces, and exits with 1 if they disagree on the energy delivered."""

import argparse
import gc
import json
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from statistics import fmean, median

from acnportal import acnsim, algorithms
from harness import Run, call, pin_to_one_core, print_table, processor, time_plugsim
from targets import at_least, judge

SCENARIO = Path(__file__).with_suffix(".yaml")
PERIOD_S = 300
VOLTAGE_V = 230
TOLERANCE = 0.005
LOSSY_NETWORK = (
    "comms.link.latency=200ms",
    "comms.link.jitter=100ms",
    "comms.link.bandwidth_kbps=100",
    "comms.link.medium=shared",
    "comms.link.loss=0.03",
    "comms.heartbeat=60s",
    "comms.offline_after=2min",
)


@dataclass(frozen=True)
class Task:
    """What ACN-Sim is given. plugsim gets the same transformer."""

    algorithm: str
    transformer_kva: float


@dataclass(frozen=True)
class Case:
    name: str
    controller: str  # in the scenario
    task: Task
    target: int | None = None  # times faster
    must_agree: bool = False
    overrides: tuple[str, ...] = ()


# ACN-Sim bisects for each car that does not fit, so a tight limit slows it down. The mild one is its better case.
TIGHT = Task("least-laxity", 145)
MILD = Task("least-laxity", 200)
# Strategies that do not match ACN-Sim's, to show that the check of energy notices a wrong order or an ignored limit.
MISMATCHES = (
    Case("tight: first-come (must differ)", "first-come", TIGHT),
    Case("tight: uncontrolled (must differ)", "uncontrolled", TIGHT),
)
CASES = (
    # A rating that is never reached spares ACN-Sim the cost of a warning in every overloaded period.
    Case("uncontrolled", "uncontrolled", Task("uncontrolled", 1000), 1000, must_agree=True),
    Case("mild: least-laxity", "least-laxity", MILD, 300, must_agree=True),
    Case("mild: least-laxity, lossy network", "with-fallback", MILD, 10, overrides=LOSSY_NETWORK),
    Case("tight: least-laxity", "least-laxity", TIGHT, 300, must_agree=True),
    Case("tight: least-laxity, lossy network", "with-fallback", TIGHT, 10, overrides=LOSSY_NETWORK),
    *MISMATCHES,
)


@dataclass(frozen=True)
class Pair:
    """Both simulators on one trace."""

    ours: Run
    theirs: Run

    @property
    def speed_up(self) -> float:
        return self.theirs.cpu_s / self.ours.cpu_s

    @property
    def energy_gap(self) -> float:
        return abs(self.ours.metrics["energy_delivered_kwh"] / self.theirs.metrics["energy_delivered_kwh"] - 1)


def save_trace(replication: int, path: Path) -> None:
    """Draws a trace and rounds its times to ACN-Sim's periods, so that both simulators get the same cars."""
    call("plugsim", "trace", SCENARIO, "--replication", str(replication), "--out", path, "--force")
    trace = json.loads(path.read_text())
    for session in trace["sessions"]:
        for key in ("arrival_s", "departure_s", "stated_departure_s"):
            session[key] = round(session[key] / PERIOD_S) * PERIOD_S
    path.write_text(json.dumps(trace))


def time_acn_sim(trace_file: Path, task: Task) -> Run:
    """Builds the trace's site in ACN-Sim and times Simulator.run() alone."""
    trace = json.loads(trace_file.read_text())
    (base_load_kw,) = trace["demands"][0]["power_kw"]["value"]
    room_kw = task.transformer_kva - base_load_kw
    amperes_per_kw = 1000 / VOLTAGE_V

    network = acnsim.ChargingNetwork()
    for charger in trace["chargers"]:
        network.register_evse(acnsim.EVSE(charger["name"], charger["rating_kw"] * amperes_per_kw), VOLTAGE_V, 0)
    network.add_constraint(acnsim.Current(network.station_ids), room_kw * amperes_per_kw, name="transformer")

    events = acnsim.EventQueue()
    for number, session in enumerate(trace["sessions"]):
        arrival, departure = session["arrival_s"] // PERIOD_S, session["departure_s"] // PERIOD_S
        battery = acnsim.Battery(session["energy_kwh"], 0, session["car_kw"])
        station = trace["chargers"][session["charger"]]["name"]
        car = acnsim.EV(arrival, departure, session["energy_kwh"], station, str(number), battery)
        events.add_event(acnsim.PluginEvent(arrival, car))

    scheduler = {
        "uncontrolled": algorithms.UncontrolledCharging(),
        "least-laxity": algorithms.SortedSchedulingAlgo(algorithms.least_laxity_first),
    }[task.algorithm]
    start = datetime.fromisoformat(trace["origin"]).replace(tzinfo=UTC)
    simulator = acnsim.Simulator(network, scheduler, events, start, period=PERIOD_S / 60, verbose=False)

    gc.collect()
    began_s = time.process_time()
    simulator.run()
    cpu_s = time.process_time() - began_s
    return Run(cpu_s * 86400 / trace["duration_s"], {"energy_delivered_kwh": acnsim.total_energy_delivered(simulator)})


def measure(trace: Path, repeats: int) -> dict[Case, Pair]:
    """Keeps each side's fastest repeat. The sides take turns, so that a busy spell of the machine hits both."""
    ours: dict[Case, list[Run]] = {case: [] for case in CASES}
    theirs: dict[Task, list[Run]] = {case.task: [] for case in CASES}
    for _ in range(repeats):
        for task, runs in theirs.items():
            runs.append(time_acn_sim(trace, task))
        for case, runs in ours.items():
            overrides = (f"grid.transformer_kva={case.task.transformer_kva}", *case.overrides)
            runs.append(time_plugsim(SCENARIO, trace, case.controller, overrides))

    def fastest(runs: Sequence[Run]) -> Run:
        return min(runs, key=lambda run: run.cpu_s)

    return {case: Pair(fastest(ours[case]), fastest(theirs[case.task])) for case in CASES}


def print_speed(results: dict[Case, list[Pair]]) -> None:
    rows = [("Per simulated day", "ACN-Sim ms", "plugsim ms", "times faster", "on the worst trace")]
    for case, pairs in results.items():
        if case.target is not None:
            worst = min(pair.speed_up for pair in pairs)
            rows.append(
                (
                    case.name,
                    f"{median(pair.theirs.cpu_s for pair in pairs) * 1000:.0f}",
                    f"{median(pair.ours.cpu_s for pair in pairs) * 1000:.3f}",
                    f"{median(pair.speed_up for pair in pairs):,.0f}",
                    f"{worst:,.0f}",
                )
            )
            judge([at_least(f"Times faster than ACN-Sim: {case.name}", worst, case.target)])
    print_table(rows)


def print_energy(results: dict[Case, list[Pair]]) -> None:
    rows = [("Mean of the traces", "asked kWh", "ACN-Sim kWh", "plugsim kWh", "largest gap", "messages", "lost")]
    for case, pairs in results.items():
        rows.append(
            (
                case.name,
                f"{fmean(pair.ours.metrics['energy_requested_kwh'] for pair in pairs):.2f}",
                f"{fmean(pair.theirs.metrics['energy_delivered_kwh'] for pair in pairs):.2f}",
                f"{fmean(pair.ours.metrics['energy_delivered_kwh'] for pair in pairs):.2f}",
                f"{max(pair.energy_gap for pair in pairs):.3%}",
                f"{fmean(pair.ours.metrics['messages_sent'] for pair in pairs):,.0f}",
                f"{fmean(pair.ours.metrics['messages_lost'] for pair in pairs):,.0f}",
            )
        )
    print_table(rows)


def failures(results: dict[Case, list[Pair]]) -> list[str]:
    found = [
        f"{case.name}, replication {replication}: the energy delivered differs by {pair.energy_gap:.3%}."
        for case, pairs in results.items()
        for replication, pair in enumerate(pairs)
        if case.must_agree and not pair.energy_gap <= TOLERANCE
    ]
    found += [
        f"{case.name}: it agrees, so these traces are too easy to tell strategies apart."
        for case in MISMATCHES
        if all(pair.energy_gap <= TOLERANCE for pair in results[case])
    ]
    return found


def main() -> int:
    parser = argparse.ArgumentParser(prog="tools/benchmarks/run acn_sim", description=__doc__)
    parser.add_argument("--traces", type=int, default=4, help="how many days to draw (default 4)")
    parser.add_argument("--repeats", type=int, default=2, help="how often to time each (default 2)")
    options = parser.parse_args()
    if min(options.traces, options.repeats) < 1:
        parser.error("--traces and --repeats must be at least 1")

    pin_to_one_core()
    print(f"ACN-Sim {version('acnportal')} and plugsim on one core of {processor()}.")
    print(f"Processor time: the median of {options.traces} traces, each the fastest of {options.repeats} repeats.")
    results: dict[Case, list[Pair]] = {case: [] for case in CASES}
    with tempfile.TemporaryDirectory() as folder:
        trace = Path(folder) / "trace.json"
        for replication in range(options.traces):
            save_trace(replication, trace)
            for case, pair in measure(trace, options.repeats).items():
                results[case].append(pair)

    print_speed(results)
    print_energy(results)
    if found := failures(results):
        print("", *found, sep="\n", file=sys.stderr)
        return 1
    print(f"\nWith the same strategy and ideal links, the energy agrees within {TOLERANCE:.1%} on every trace.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
