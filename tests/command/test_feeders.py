"""Cars on feeders and islands, frequency, and the flow command."""

import csv
import json
from math import sqrt

import pytest
from conftest import ACCEPTANCE, CAR, ROOT, means
from pytest import approx


def line(resistance_ohm=0.1, **more):
    """400 V behind one purely resistive line, with no coupling between phases."""
    lines = [
        {
            "from": "s",
            "to": "far",
            "r_ohm": resistance_ohm,
            "x_ohm": 0,
            "r0_ohm": resistance_ohm,
            "x0_ohm": 0,
            "ampacity_a": 100,
        }
    ]
    return {"source": {"bus": "s", "kv": 0.4}, "lines": lines, **more}


def end_pu(power_kw, volts, resistance_ohm=0.1):
    return (1 + sqrt(1 - 4000 * power_kw * resistance_ohm / volts**2)) / 2


def test_generator_loss(desk):
    metrics = desk.json("run", ACCEPTANCE / "generator-loss.yaml", "--out", "out")["metrics"]
    assert metrics["min_frequency_hz"] == approx(49.4676, abs=5e-5)
    rows = [(float(row["frequency_hz"]), float(row["elapsed_s"])) for row in desk.table("series.csv")]
    assert min(rows)[1] - 300 == approx(2.09, abs=0.005)
    assert next(hz for hz, seconds in rows if seconds == 900) == approx(49.7619, abs=5e-5)


def test_island(desk, shared):
    flow = desk.json("flow", shared / "acceptance/island.yaml")
    assert flow["frequency_hz"] == approx(59.717547, abs=1e-6)
    voltages = {bus["name"]: bus["voltage_pu"][0] for bus in flow["buses"]}
    expected = {"1": 0.945936, "8": 0.967934, "18": 0.940513, "22": 0.940190, "25": 0.954881, "33": 0.951245}
    assert {bus: voltages[bus] for bus in expected} == approx(expected, abs=1e-6)


def test_flow_reads_a_grid_file(desk, shared):
    folder = shared / "data/grids/matpower"
    with (folder / "solutions/case33bw.csv").open() as file:
        expected = [float(row[1]) for row in list(csv.reader(file))[1:]]
    assert [bus["voltage_pu"][0] for bus in desk.json("flow", folder / "case33bw.m")["buses"]] == approx(
        expected, abs=1e-6
    )
    assert "at bus 18" in desk.call("flow", folder / "case33bw.m").stdout


def test_a_single_phase_car_loads_its_own_phase(desk):
    metrics = desk.run({"bus": "FAR", "phase": "b"}, grid=line(three_phase=True), limits={"min_voltage_pu": 0.99})
    volts = 400 / sqrt(3)
    low = end_pu(7, volts)
    current_a = 7000 / (low * volts)
    expected = {
        "min_voltage_pu": low,
        "max_unbalance": (1 - low) / (2 + low),
        "max_line_loading": current_a / 100,
        "losses_kwh": 2 * 0.1 * current_a**2 / 1000,
        "voltage_violation_minutes": 120,
        "violation_index": 2 * (0.99 - low),
    }
    assert {name: metrics[name] for name in expected} == approx(expected, rel=1e-5)
    assert [(row["bus"], row["phases"]) for row in desk.table("charges.csv")] == [("far", "b")]
    assert float(desk.table("buses.csv")[1]["min_voltage_pu"]) == approx(low)


def test_homes_take_the_phases_in_turn(desk):
    homes = [{"count": 4, "constant_kw": 5, "bus": "far"}]
    flow = desk.json("flow", desk.scenario(grid=line(three_phase=True), homes=homes))
    assert flow["buses"][1]["voltage_pu"] == approx([end_pu(power_kw, 400 / sqrt(3)) for power_kw in (10, 5, 5)])


def behind(vector_group, **more):
    """One transformer, with a resistance of 0.016 ohm and next to no reactance."""
    windings = {"kva": 100, "kv": [20, 0.4], "uk_percent": 1, "ur_percent": 0.9999999, "vector_group": vector_group}
    transformers = [{"from": "mv", "to": "lv", **windings}]
    return {"source": {"bus": "mv", "kv": 20}, "transformers": transformers, "three_phase": True, **more}


def test_behind_a_delta_winding_a_car_lies_between_phases(desk):
    metrics = desk.run({"bus": "lv"}, grid=behind("Dd0"))
    current_a = 7000 / (400 * end_pu(7, 400, 0.032))
    assert metrics["losses_kwh"] == approx(2 * 0.032 * current_a**2 / 1000, rel=1e-3)
    assert desk.table("charges.csv")[0]["phases"] == "ab"
    grounded = desk.scenario(grid=behind("Dd0", loads=[{"bus": "lv", "phase": "a", "kw": 5}]))
    assert "no way back" in desk.call("flow", grounded, status=1).stderr


def test_a_yyn_transformer_carries_a_single_phase_load(desk):
    done = desk.call("flow", desk.scenario(grid=behind("Yyn0", loads=[{"bus": "lv", "phase": "a", "kw": 5}])), "--json")
    assert "10 times its impedance" in done.stderr
    loop_ohm = (1 + 1 + 10) / 3 * 0.016
    assert json.loads(done.stdout)["buses"][1]["voltage_pu"][0] == approx(end_pu(5, 400 / sqrt(3), loop_ohm))


def test_a_phase_on_a_balanced_grid_gets_a_warning(desk):
    assert "three_phase: true" in desk.call("check", desk.scenario({"phase": "b"}, grid=line())).stderr
    assert not desk.call("check", desk.scenario({"phase": "b"}, grid=line(three_phase=True))).stderr


def test_a_phases_limit_on_a_balanced_grid_gets_a_warning(desk):
    assert "spread over all three" in desk.call("check", desk.scenario(grid=line(phase_kva=5))).stderr
    assert not desk.call("check", desk.scenario({"phases": 3}, grid=line(phase_kva=5))).stderr


def test_a_generator_that_holds_its_voltage_counts_as_generation(desk):
    script = "new circuit.c basekv=11\nnew line.l sourcebus b x1=2\nnew generator.g bus1=b kv=11 kw=100 model=3"
    assert desk.run(grid={"file": desk.write("grid.dss", script)})["generation_kwh"] == approx(24 * 100)


def test_a_charger_is_woken_by_its_own_voltage(desk):
    handle = """
        if (event->kind == PLUGSIM_PLUG_IN) host->wake_outside(agent, PLUGSIM_VOLTAGE, 0.99, 2);
        host->set_power_kw(agent, event->kind == PLUGSIM_THRESHOLD ? host->voltage_pu(agent) : 0.5);
    """
    homes = [{"count": 1, "daily_kw": [0] * 19 + [9] * 5, "bus": "far", "phase": "a"}]
    fleet = [{**CAR, "name": phase, "bus": "far", "phase": phase} for phase in "ab"]
    desk.run(grid=line(three_phase=True), homes=homes, fleet=fleet, controllers=[desk.plugin("wary", handle)])
    assert desk.events("threshold") == [("19:00:00", "threshold", approx(end_pu(9.5, 400 / sqrt(3)), abs=1e-6))]


REHEAT = {
    "base_kva": 1000,
    "inertia": "3.5s",
    "damping": 1,
    "droop": 0.05,
    "high_pressure_fraction": 0.3,
    "reheat_time": "8s",
}


def test_chargers_drive_the_frequency_and_can_answer_it(desk):
    grid = {"frequency": {"reheat": REHEAT}}
    car = {"charger_kw": 100, "energy_kwh": 100}
    assert desk.run(car, grid=grid)["min_frequency_hz"] == approx(49.4676, abs=5e-5)
    handle = """
        if (event->kind == PLUGSIM_PLUG_IN) host->wake_outside(agent, PLUGSIM_FREQUENCY, 49.8, 51);
        host->set_power_kw(agent, event->kind == PLUGSIM_THRESHOLD ? 0 : 100);
    """
    assert desk.run(car, grid=grid, controllers=[desk.plugin("shy", handle)])["min_frequency_hz"] == approx(
        49.8, abs=1e-6
    )


def test_the_frequency_can_follow_a_record(desk):
    desk.write("hz.csv", "time,frequency_hz\n2026-01-15 12:00,50\n2026-01-15 18:00,49.7\n2026-01-16 06:00,50.1\n")
    metrics = desk.run(grid={"frequency": {"file": "hz.csv", "stiffness_kw_per_hz": 70}})
    assert (metrics["min_frequency_hz"], metrics["max_frequency_hz"]) == approx((49.6, 50.1))
    assert metrics["violation_index"] == approx(2 * 0.15 + 10 * 0.05)


def test_an_islands_generator_trips_and_the_other_is_overloaded(desk):
    unit = {"frequency_droop": 0.1, "voltage_droop": 0.05, "rating_kva": 30}
    island = {"base_mva": 1, "generators": [{**unit, "name": "one", "bus": "far"}, {**unit, "name": "two", "bus": "s"}]}
    wind = [{"name": "wind", "bus": "far", "constant_kw": 10}]
    grid = line(island=island, generation=wind, events=[{"trip": "two", "from": "13:00", "to": "14:00"}])
    grid["lines"] = [{"from": "s", "to": "far", "r_ohm": 0, "x_ohm": 0.1}]
    metrics = desk.run(grid=grid, base_load={"constant_kw": 50, "bus": "far"})
    assert (metrics["min_frequency_hz"], metrics["max_generator_loading"]) == approx((50 * (1 - 0.1 * 0.04), 4 / 3))
    assert metrics["generator_overload_minutes"] == 60


def test_a_grid_with_no_solution_is_a_counted_failure(desk):
    # The line can carry 400^2 / (4 * 10) = 4 kW.
    scenario = desk.scenario(grid=line(10), controllers=["uncontrolled", "constant-rate"])
    done = desk.call("compare", scenario, "--runs", 3, "--json", status=1)
    plain, gentle = json.loads(done.stdout)["controllers"]
    assert (plain["failed_runs"], plain["metrics"], gentle["failed_runs"]) == (3, {}, 0)
    assert "2026-01-15T18:00:00" in done.stderr and "far" in done.stderr


@pytest.mark.parametrize("plugin", ["equal-share", "first-come", "earliest-deadline", "least-laxity"])
def test_coordinators_keep_each_phase_within_its_limit(desk, plugin):
    fleet = [{**CAR, "count": 3, "phase": "a"}, {**CAR, "phase": "b"}, {**CAR, "charger_kw": 11}]
    grid = {"transformer_kva": 30, "phase_kva": 10}
    assert desk.run(fleet=fleet, grid=grid)["phase_overload_minutes"] == approx(120)
    for sections in (grid, line(three_phase=True, transformer_kva=30)):
        metrics = desk.run(fleet=fleet, grid=sections, controllers=[plugin])
        assert (metrics["phase_overload_minutes"], metrics["energy_delivered_kwh"]) == approx((0, 70))


def test_equal_share_gives_a_free_phase_what_a_full_one_cannot_use(desk):
    fleet = [{**CAR, "count": 2, "phase": "a"}, {**CAR, "phase": "b"}]
    desk.run(fleet=fleet, grid={"transformer_kva": 14, "phase_kva": 8}, controllers=["equal-share"])
    assert sorted(power_kw for _, _, power_kw in desk.events("command")[:3]) == approx([4, 4, 6])


def test_each_secondary_has_its_own_transformer_and_concentrator(desk):
    street = {**line(0.02), "loads": [{"bus": "far", "kw": 5}], "transformer": {"kva": 20}, "buses": ["18", "33"]}
    grid = {"feeder": "baran-wu-33", "load_scale": 0.2, "secondaries": [street]}
    fleet = [{**CAR, "count": 3, "bus": "18/far"}, {**CAR, "bus": "33/far"}]
    assert desk.run(grid=grid, fleet=fleet)["overload_minutes"] == approx(120)
    metrics = desk.run(grid=grid, fleet=fleet, controllers=["equal-share"])
    assert (metrics["overload_minutes"], metrics["energy_delivered_kwh"]) == approx((0, 56))
    assert next(row["full_at"][11:16] for row in desk.table("charges.csv") if row["bus"] == "33/far") == "20:00"


def test_a_bus_that_does_not_exist(desk):
    message = desk.call("check", desk.scenario({"bus": "fra"}, grid=line()), status=2).stderr
    assert message.startswith("scenario.yaml:") and 'Did you mean "far"?' in message
    assert "has no buses" in desk.call("check", desk.scenario({"bus": "far"}), status=2).stderr


def test_the_bundled_feeder_example(desk):
    results = means(desk.json("compare", ROOT / "scenarios/examples/feeder.yaml"))
    assert results["constant-rate"]["min_voltage_pu"] > results["off-peak-timer"]["min_voltage_pu"]
    assert results["least-laxity"]["peak_kw"] < 360 < results["off-peak-timer"]["peak_kw"]


def test_single_phase_chargers_unbalance_the_european_feeder(desk, shared):
    grid = {"file": str(shared / "data/grids/opendss/LVTestCase/Master.dss")}
    car = {"count": 30, "arrival": {"normal": {"mean": "18:30", "sd": "1h"}}}
    results = [
        desk.json(
            "compare",
            desk.scenario({**car, "phases": phases}, grid=grid, controllers=["uncontrolled", "constant-rate"]),
        )
        for phases in (1, 3)
    ]
    single, three = (means(result) for result in results)
    assert single["uncontrolled"]["max_unbalance"] > three["uncontrolled"]["max_unbalance"]
    assert single["uncontrolled"]["max_unbalance"] > single["constant-rate"]["max_unbalance"]


def test_swapping_near_and_far_cars_keeps_the_european_feeders_phases_within_limits(desk, shared):
    grid = {"file": str(shared / "data/grids/opendss/LVTestCase/Master.dss"), "transformer_kva": 150}
    car = {"count": 40, "arrival": {"normal": {"mean": "18:30", "sd": "1h"}}}
    scenario = desk.scenario(car, grid=grid, start="2026-01-15 16:00", duration="5h", controllers=["least-laxity"])
    metrics = desk.json("run", scenario)["metrics"]
    assert metrics["peak_kw"] > 135
    assert metrics["phase_overload_minutes"] == 0
