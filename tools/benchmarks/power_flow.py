"""Times series of power flows in plugsim, power-grid-model and OpenDSS, and exits with 1 if their voltages differ."""

import argparse
import json
import math
import sys
import tempfile
import time
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

import opendssdirect as dss
from feeders import SOURCE_KV, Feeder, european, for_opendss, for_power_grid_model, radial
from harness import call, pin_to_one_core, print_table, processor
from power_grid_model import PowerGridModel
from power_grid_model.utils import json_serialize_to_file
from targets import at_least, at_most, judge

TOLERANCE_PU = 1e-8  # plugsim's default
AGREEMENT_PU = 1e-6
TARGET = 3
EUROPEAN = Path(__file__).resolve().parents[3] / "shared/data/grids/opendss/LVTestCase/Master.dss"


@dataclass(frozen=True)
class Timing:
    """Processor time per solve, and the last step's voltages by "bus.phase"."""

    solve_s: float
    voltages_pu: dict[str, float]


def run_plugsim(feeder: Feeder, folder: Path, suffix: str = "json", island: bool = False) -> Any:
    grid, series = folder / f"grid.{suffix}", folder / "series"
    if suffix == "json":
        json_serialize_to_file(grid, for_power_grid_model(feeder)[0], use_compact_list=True, indent=None)
    else:
        grid.write_text(for_opendss(feeder))
    feeder.series.tofile(series)
    mode = "island" if island else "three-phase" if feeder.three_phase else "balanced"
    return json.loads(call("plugsim_flow_bench", grid, series, mode))


def time_plugsim(feeder: Feeder, folder: Path, suffix: str) -> Timing:
    report = run_plugsim(feeder, folder, suffix)
    return Timing(report["solve_s"], report["voltages_pu"])


def time_power_grid_model(feeder: Feeder, method: str) -> Timing:
    data, updates = for_power_grid_model(feeder)
    model = PowerGridModel(data)
    options = {"symmetric": not feeder.three_phase, "error_tolerance": TOLERANCE_PU, "calculation_method": method}
    model.calculate_power_flow(**options)  # builds the topology
    began_s = time.process_time()
    result = model.calculate_power_flow(**options, update_data=updates, output_component_types={"node": ["u_pu"]})
    cpu_s = time.process_time() - began_s
    last = result["node"]["u_pu"][-1].reshape(feeder.buses, -1)
    voltages = {f"{bus}.{phase + 1}": pu for bus, row in enumerate(last) for phase, pu in enumerate(row)}
    return Timing(cpu_s / len(feeder.series), voltages)


def time_opendss(feeder: Feeder) -> Timing:
    """OpenDSS steps through its own load shapes, so no Python runs between its solves."""
    dss.Text.Commands(for_opendss(feeder))
    dss.Text.Command(f"set tolerance={TOLERANCE_PU} maxiterations=100")
    dss.Solution.Solve()
    dss.Text.Command(f"set mode=yearly stepsize=1h number={len(feeder.series)} controlmode=off")
    began_s = time.process_time()
    dss.Solution.Solve()
    cpu_s = time.process_time() - began_s
    voltages = {}
    for node, volts in zip(dss.Circuit.AllNodeNames(), dss.Circuit.AllBusVMag(), strict=True):
        kv = SOURCE_KV if node.startswith("0.") else feeder.kv
        voltages[node] = volts / (1000 * kv) * math.sqrt(3 if feeder.three_phase else 1)
    return Timing(cpu_s / len(feeder.series), voltages)


def compare(feeders: dict[str, Feeder], folder: Path, repeats: int) -> bool:
    """Prints each tool's fastest repeat, and returns whether the voltages agree."""
    rows: list[tuple[str, ...]] = [
        ("Per solve", "power-grid-model us", "OpenDSS us", "plugsim us", "times faster", "largest gap p.u.")
    ]
    agreed = True
    for name, feeder in feeders.items():
        ours: dict[str, list[Timing]] = {suffix: [] for suffix in ("json", "dss")[: 1 + feeder.three_phase]}
        model = [time_power_grid_model(feeder, "newton_raphson")]
        opendss = []
        for _ in range(repeats):
            model.append(time_power_grid_model(feeder, "iterative_current"))
            opendss.append(time_opendss(feeder))
            for suffix, timings in ours.items():
                timings.append(time_plugsim(feeder, folder, suffix))
        # plugsim reads both tools' files, and the slower counts.
        ours_s = max(min(timing.solve_s for timing in timings) for timings in ours.values())
        peers_s = [min(timing.solve_s for timing in timings) for timings in (model, opendss)]
        gap_pu = max(
            abs(timings[-1].voltages_pu[node] - pu)
            for timings in ours.values()
            for peer in (model, opendss)
            for node, pu in peer[-1].voltages_pu.items()
        )
        agreed &= gap_pu <= AGREEMENT_PU
        ratio = min(peers_s) / ours_s
        times = (f"{seconds * 1e6:,.0f}" for seconds in (*peers_s, ours_s))
        rows.append((name, *times, f"{ratio:.1f}", f"{gap_pu:.0e}"))
        judge([at_least(f"Times faster than the faster power flow: {name}", ratio, TARGET)])
    print_table(rows)
    return agreed


def print_growth(folder: Path) -> None:
    rows: list[tuple[str, ...]] = [("plugsim alone", "buses", "set-up ms", "solve us", "ns a bus", "with a survey us")]
    cases = [(mode, buses) for mode in ("balanced", "three-phase") for buses in (1000, 10_000, 100_000)]
    bus_s = {}
    for mode, buses in [*cases, ("island", 130)]:
        feeder = radial(buses, mode == "three-phase", 96 if buses <= 10_000 else 24)
        report = run_plugsim(feeder, folder, island=mode == "island")
        bus_s[mode, buses] = report["solve_s"] / buses
        figures = (
            report["set_up_s"] * 1e3,
            report["solve_s"] * 1e6,
            report["solve_s"] * 1e9 / buses,
            report["survey_s"] * 1e6,
        )
        rows.append((mode, f"{buses:,}", *(f"{figure:,.1f}" for figure in figures)))
    print_table(rows)
    judge(
        at_most(f"Time a bus at 100,000, over that at 1,000: {mode}", bus_s[mode, 100_000] / bus_s[mode, 1000], 2)
        for mode in ("balanced", "three-phase")
    )


def main() -> int:
    parser = argparse.ArgumentParser(prog="tools/benchmarks/run power_flow", description=__doc__)
    parser.add_argument("--repeats", type=int, default=2, help="how often to time each (default 2)")
    parser.add_argument("--european", type=Path, default=EUROPEAN, help="the IEEE European feeder's Master.dss")
    options = parser.parse_args()
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")

    pin_to_one_core()
    peers = ", ".join(f"{name} {version(name)}" for name in ("power-grid-model", "opendssdirect.py"))
    print(f"{peers} and plugsim on one core of {processor()}, to {TOLERANCE_PU} p.u.")
    feeders = {"1,000 buses, balanced": radial(1000, False, 288), "1,000 buses, three-phase": radial(1000, True, 288)}
    if options.european.exists():
        feeders["IEEE European"] = european(options.european.resolve())
    else:
        print(f"The IEEE European feeder is skipped: {options.european} is absent.")
    with tempfile.TemporaryDirectory() as folder:
        agreed = compare(feeders, Path(folder), options.repeats)
        print_growth(Path(folder))
    if not agreed:
        print(f"\nThe voltages differ by more than {AGREEMENT_PU} p.u.", file=sys.stderr)
    return 0 if agreed else 1


if __name__ == "__main__":
    sys.exit(main())
