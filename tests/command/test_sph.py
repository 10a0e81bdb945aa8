"""The schedule builder and its sockets, through the real command."""

import re
from collections import defaultdict

import pytest
from conftest import ACCEPTANCE, ROOT, means
from pytest import approx

STUDY = ROOT / "scenarios/papers/sph"
CHAIN = {
    "source": {"bus": "s", "kv": 0.4},
    "lines": [{"from": "s", "to": "near", "r_ohm": 0.1}, {"from": "near", "to": "far", "r_ohm": 0.1}],
}


def car(arrival="18:00", stay="4h", energy_kwh=20, **more):
    usual = {"count": 1, "charger_kw": 11, "bus": "far"}
    return {**usual, "arrival": arrival, "stay": stay, "energy_kwh": energy_kwh, **more}


def sph(**params):
    return {"plugin": "sph", "params": params}


def run(desk, *fleet, controller="sph", **sections):
    return desk.run(**{"grid": CHAIN, "fleet": fleet, "controllers": [controller], **sections})


def rows(desk, table):
    found = defaultdict(dict)
    for cell in desk.table("tables.csv"):
        if cell["table"] == table:
            found[cell["row"]].update({cell["column"]: cell["value"], "clock": cell["time"][11:16]})
    return list(found.values())


def drawn_kwh(desk, from_h, to_h, charger=None):
    """Between two hours of the clock, on a day that starts at 12:00."""
    total, last = 0, {}
    for row in desk.table("events.csv"):
        hour = 12 + float(row["elapsed_s"]) / 3600
        since, power_kw = last.get(row["charger"], (hour, 0))
        if charger in (None, row["charger"]):
            total += power_kw * max(0, min(hour, to_h) - max(since, from_h))
        last[row["charger"]] = (hour, float(row["power_kw"]))
    return total


def outage(start, end):
    return {"faults": [{"target": "chargers", "from": start, "to": end}]}


def test_the_first_stages_run_alone(desk):
    pair = car(count=2, energy_kwh=11)
    assert run(desk, pair, controller=sph(settle=False))["congestion_j"] == approx(
        run(desk, pair, controller="uncontrolled")["congestion_j"]
    )
    # One car causes a drop of 1.4%.
    admitted = run(desk, pair, controller=sph(settle=False, initial="admission", min_voltage_pu=0.98))
    assert admitted["min_voltage_pu"] > 0.98
    assert (drawn_kwh(desk, 18, 19), drawn_kwh(desk, 19, 20)) == approx((11, 11))
    run(desk, pair, controller=sph(settle=False, initial="max-load-factor"))
    assert [drawn_kwh(desk, hour, hour + 1) for hour in range(18, 22)] == approx([5.5] * 4)
    assert drawn_kwh(desk, 18, 20, "fleet0-1") == approx(11)


def test_an_arrival_moves_the_car_that_can_wait(desk):
    metrics = run(desk, car(stay="8h", energy_kwh=24), car("20:00", "2h", 16))
    assert metrics["energy_delivered_kwh"] == approx(40)
    assert drawn_kwh(desk, 18, 20) == approx(6, abs=0.5)
    assert drawn_kwh(desk, 20, 22, "fleet0-1") < 1.5
    assert [plan["clock"] for plan in rows(desk, "plans")] == ["18:00", "20:00"]


def test_a_booking_makes_room_before_its_car_comes(desk):
    metrics = run(desk, car(energy_kwh=16), car("20:00", "2h", 16, bookings={"ahead": "6h"}))
    assert metrics["energy_delivered_kwh"] == approx(32)
    assert drawn_kwh(desk, 18, 20) > 14
    assert [plan["clock"] for plan in rows(desk, "plans")] == ["14:00", "18:00"]


@pytest.mark.parametrize("error", ["-40min", "40min"])
def test_a_car_that_misses_its_booked_time_is_served(desk, error):
    metrics = run(desk, car(count=2, bookings={"ahead": "3h", "arrival_error": error}))
    assert metrics["energy_delivered_kwh"] == approx(40)
    assert metrics["peak_kw"] < 15


def test_changed_needs_are_planned_for(desk):
    changes = {"probability": 1, "at": 0.25, "energy_factor": 1.25, "leave_earlier": "1h", "announced": True}
    assert run(desk, car(changes=changes))["energy_delivered_kwh"] == approx(25)
    assert drawn_kwh(desk, 19, 21) == approx(20, abs=0.5)


def test_an_early_departure_frees_its_room(desk):
    run(desk, car(stay="8h", energy_kwh=16), car(stay="1h", energy_kwh=32, stated_departure_error="3h"))
    assert drawn_kwh(desk, 18, 19, "fleet0-1") < 0.7
    assert drawn_kwh(desk, 19, 22) == approx(16 * 3 / 7, abs=1)


def test_a_socket_without_its_link_carries_on_and_others_flow_around_it(desk):
    run(desk, car())
    connected = desk.events("command", "profile_step")
    assert run(desk, car(), comms=outage("18:30", "23:00"))["energy_delivered_kwh"] == approx(20)
    assert desk.events("command", "profile_step") == connected

    comms = {"faults": [{"target": "chargers", "only": ["fleet0"], "from": "18:30", "to": "23:00"}]}
    run(desk, car(), car("20:00", energy_kwh=12), comms=comms)
    # A level load would take 11 kWh, and a constant rate 6.
    assert drawn_kwh(desk, 22, 24) == approx(11, abs=2)


def test_what_was_missed_is_scheduled_again(desk):
    comms = {**outage("19:00", "20:00"), "command_lifetime": "10min"}
    assert run(desk, car(), comms=comms)["energy_delivered_kwh"] == approx(20)
    assert drawn_kwh(desk, 19.25, 20) == 0
    assert run(desk, car(), comms=outage("17:00", "19:00"))["energy_delivered_kwh"] == approx(20)


def test_base_load_is_the_floor(desk):
    base = {"daily_kw": [0, 0, 0, 0, 0, 0, 0, 0, 0, 15, 15, 0], "bus": "far"}
    run(desk, car(stay="8h"), base_load=base)
    assert drawn_kwh(desk, 22, 26) > 19


def test_unmanaged_cars_are_part_of_the_floor(desk):
    run(desk, car(unmanaged={"plugin": "uncontrolled"}, energy_kwh=22), car("18:10", energy_kwh=12))
    assert drawn_kwh(desk, 18, 20, "fleet1-1") < 2


def test_each_phase_is_levelled_on_its_own(desk):
    on_a, on_b = car(charger_kw=7, phase="a", energy_kwh=12), car(stay="2h", charger_kw=7, phase="b", energy_kwh=12)
    run(desk, on_a, on_b, grid={**CHAIN, "three_phase": True})
    # In one fluid with the other car, it would get nothing in these hours.
    assert drawn_kwh(desk, 18, 20, "fleet0-1") > 5


def test_a_margin_serves_a_driver_who_leaves_early(desk):
    early = car(stated_departure_error="1h")
    assert run(desk, early)["energy_delivered_kwh"] == approx(16, abs=0.5)
    assert run(desk, early, controller=sph(finish_early="1h"))["energy_delivered_kwh"] == approx(20)


def test_each_circuit_is_a_container_of_its_own(desk):
    grid = {"feeder": "baran-wu-33", "secondaries": [{"buses": [2, 19], "feeder": "cigre-lv", "load_scale": 0.2}]}
    run(desk, car(bus="2/R18"), car(bus="19/R18", stay="2h"), grid=grid)
    assert drawn_kwh(desk, 18, 20, "fleet0-1") == approx(10, abs=0.7)
    plans = rows(desk, "plans")
    assert [plan["cars"] for plan in plans] == ["1", "1"]
    assert plans[0]["circuit"] != plans[1]["circuit"]


@pytest.mark.parametrize(
    "hardware",
    [
        {},
        {"whole_amperes": True},
        {"battery": {"model": "cccv", "capacity_kwh": 60}},
        {"response_delay": "5s", "car_kw": 7},
    ],
    ids=["plain", "amperes", "taper", "slow"],
)
def test_drivers_are_served_over_a_poor_network(desk, hardware):
    fleet = car({"uniform": {"min": "17:00", "max": "21:00"}}, "11h", {"uniform": {"min": 2, "max": 25}}, **hardware)
    comms = {"link": {"latency": "2s", "jitter": "2s", "loss": 0.2}}
    scenario = desk.scenario(
        grid=CHAIN, fleet=[{**fleet, "count": 4}], comms=comms, controllers=["uncontrolled", "sph"]
    )
    results = means(desk.json("compare", scenario, "--runs", 2))
    assert results["sph"]["drivers_served_share"] == 1
    assert results["sph"]["congestion_j"] < results["uncontrolled"]["congestion_j"] / 5


@pytest.mark.parametrize("initial", ["first-come", "admission", "max-load-factor"])
def test_j_is_never_above_the_initial_schedules_when_all_cars_are_known(desk, initial):
    stay = {"uniform": {"min": "30min", "max": "9h"}}
    fleet = car({"uniform": {"min": "14:00", "max": "20:00"}}, stay, {"uniform": {"min": 1, "max": 25}}, count=6)
    scenario = desk.scenario(
        grid=CHAIN,
        base_load={"daily_kw": [1, 4, 2, 3, 9, 5]},
        fleet=[{**fleet, "bus": ["near", "far"], "bookings": {"ahead": "12h"}}],
        controllers=[{**sph(initial=initial, settle=False), "name": "initial"}, sph(initial=initial)],
    )
    for seed in range(4):
        before, after = means(desk.json("compare", scenario, "--runs", 1, "--seed", seed)).values()
        assert after["congestion_j"] <= before["congestion_j"]
        assert after["energy_delivered_kwh"] == approx(before["energy_delivered_kwh"], abs=1e-3)


def test_the_responses_to_a_dip(desk):
    a, b, c, d = means(desk.json("compare", STUDY / "dip.yaml", "--runs", 1)).values()
    assert [one["energy_delivered_kwh"] for one in (a, b, c, d)] == approx([160] * 4, abs=0.01)
    # The dip of the same system with no cars.
    assert a["min_frequency_hz"] == approx(49.4676, abs=0.005)
    assert min(c["min_frequency_hz"], d["min_frequency_hz"]) > b["min_frequency_hz"] + 0.1
    # J goes with the sixth power: twice the load for 10 of 200 minutes, or 200/190 of it for 190.
    assert c["congestion_j"] / b["congestion_j"] == approx((180 + 10 * 2**6) / 200, rel=0.25)
    assert d["congestion_j"] / b["congestion_j"] == approx((200 / 190) ** 5, rel=0.15)


@pytest.mark.parametrize("response", ["delay", "move-wall"])
def test_a_socket_sits_out_a_long_dip_without_its_link(desk, response):
    reheat = {"base_kva": 1000, "inertia": "3.5s", "damping": 1, "droop": 0.05}
    grid = {
        **CHAIN,
        "frequency": {"reheat": {**reheat, "high_pressure_fraction": 0.3, "reheat_time": "8s"}},
        "events": [{"lose_kw": 150, "from": "19:00", "to": "19:25"}],
    }
    metrics = run(desk, car(), controller=sph(frequency_response=response), grid=grid, comms=outage("18:30", "20:30"))
    assert drawn_kwh(desk, 19.001, 19.5) == 0
    assert metrics["energy_delivered_kwh"] == approx(20, abs=0.005)


def test_particles_are_saved_as_they_settle(desk):
    desk.call("run", STUDY / "chain.yaml", "--controller", "sph", "--out", "out")
    frames = defaultdict(list)
    for particle in rows(desk, "particles"):
        frames[int(particle["step"])].append(particle)
    assert len(frames) > 3
    assert {len(frame) for frame in frames.values()} == {3 * 13 * 15}
    assert max(float(one["minutes"]) for one in frames[0]) <= 75
    settled = frames[max(frames)]
    assert sum(float(one["minutes"]) > 100 for one in settled) == approx(585 / 2, rel=0.2)
    assert max(float(one["minutes"]) for one in settled if one["charger"] == "ev2-1") <= 165
    masses = {one["charger"]: float(one["mass_kwh"]) for one in settled}
    assert [masses[f"ev{i}-1"] * 12 for i in (1, 2, 3)] == approx([0.4, 0.7, 1], rel=1e-4)


@pytest.mark.parametrize(
    ("params", "warm_up", "cars"),
    [({}, None, [1, 3]), ({}, "1d", [1, 3]), ({"save_plans": 1, "save_after": "6h25min"}, None, [4])],
)
def test_a_plan_is_saved_each_time_that_the_cars_triple(desk, params, warm_up, cars):
    fleet = [car(f"18:{minute}0", energy_kwh=5) for minute in range(5)]
    run(desk, *fleet, controller=sph(particle_kw=4, **params), warm_up=warm_up)
    plans = defaultdict(set)
    for particle in rows(desk, "particles"):
        plans[particle["plan"]].add(particle["charger"])
    assert [len(chargers) for chargers in plans.values()] == cars


def test_results_do_not_depend_on_the_number_of_workers(desk):
    one, three = (
        desk.call("compare", STUDY / "ieee34.yaml", "--runs", 4, "--jobs", jobs, "--json").stdout for jobs in (1, 3)
    )
    assert one == three


def test_a_demand_that_cannot_fit_gets_all_that_can_and_is_reported(desk):
    scenario = desk.scenario(grid=CHAIN, fleet=[car(stay="1h"), car()], controllers=["sph"])
    done = desk.call("run", scenario, "--out", "out")
    assert '"fleet0-1" needs 20 kWh, but only 11 kWh fit' in done.stderr
    assert [float(row["delivered_kwh"]) for row in desk.table("charges.csv")] == approx([11, 20])
    assert [row["charger"] for row in rows(desk, "shortfalls")] == ["fleet0-1"]


def test_bad_input_is_refused(desk):
    tiny = desk.scenario(grid=CHAIN, fleet=[car()], controllers=[sph(particle_kw=0.0001)])
    refusal = desk.call("run", tiny, "--out", "out", status=2).stderr
    assert "2400000" in refusal
    assert "Raise particle_kw" in refusal
    assert not list(desk.folder.glob("out/*"))
    assert "topology" in desk.call("run", ACCEPTANCE / "two-cars.yaml", "--set", "controllers=[sph]", status=2).stderr


def test_the_ieee_feeder_has_the_sections_of_opendss(desk, shared):
    script = (shared / "data/grids/opendss/34Bus/ieee34Mod1.dss").read_text()
    theirs = re.findall(r"Bus1=(\d+)\S* +Bus2=(\d+)\S* +LineCode=(\d+) +Length=(\S+)", script)
    ours = re.findall(r"^\t(8\d\d)\t(8\d\d)\t(\d+)\t(30\d)\t", (STUDY / "ieee34.m").read_text(), re.MULTILINE)
    # Configurations 302 and 303 differ only in their phase.
    assert {(a, b, int(feet), code.replace("303", "302")) for a, b, feet, code in ours} == {
        (a, b, round(float(kft) * 1000), code.replace("303", "302")) for a, b, code, kft in theirs
    } | {("832", "888", 10, "300")}


def test_the_ieee_feeder_is_scaled(desk):
    # 1,037.7 ft of configuration 300, at 1.120 ohms a mile.
    load = {"constant_kw": 1, "bus": "814"}
    flow = desk.json("flow", desk.scenario(grid={"file": str(STUDY / "ieee34.m")}, base_load=load))
    assert flow["losses_kw"] == approx(1037.7 / 5280 * 1.120 * (1000 / 415) ** 2 / 1000, rel=0.01)
