"""The search for the worst outage."""

import itertools

from conftest import ACCEPTANCE
from pytest import approx

MANAGED = [{"plugin": "equal-share", "fallback": {"plugin": "uncontrolled"}}]
COMMS = {"heartbeat": "60s", "offline_after": "2min"}


def site(desk, ratings, duration="24h", **sections):
    fleet = [
        {"name": f"car{number}", "count": 1, "charger_kw": kw, "arrival": "18:00", "stay": "10h", "energy_kwh": 10 * kw}
        for number, kw in enumerate(ratings)
    ]
    usual = {"grid": {"transformer_kva": 10}, "comms": COMMS, "controllers": MANAGED}
    return desk.scenario(fleet=fleet, duration=duration, **{**usual, **sections})


def test_it_finds_the_chargers_and_the_hour_that_arithmetic_gives(desk):
    # 4 kW of room is left from 20:00 to 21:00. The two largest chargers draw 17 kW without their links.
    load = [0] * 20 + [6] + [0] * 3
    scenario = site(desk, [3, 9, 4, 8, 3, 3], base_load={"daily_kw": load})
    found = desk.json("stress", scenario, "--chargers", 2, "--for", "62min", "--runs", 1500, "--out", "out")
    assert sorted(fault["only"][0] for fault in found["faults"]) == ["car1-1", "car3-1"]
    assert found["baseline"] == 0 and found["value"] == approx(13, rel=0.03) and "not a proven worst" in found["note"]
    assert desk.json("run", "out/stress.yaml")["metrics"]["overload_kwh"] == found["value"]


def test_it_is_no_milder_than_any_outage_of_a_case_that_is_enumerated_here(desk):
    scenario = site(desk, [7, 11, 4], start="2026-01-15 17:00", duration="4h", base_load={"daily_kw": [2, 5, 1] * 8})
    plans = [
        f"[{{target: chargers, only: [car{car}], from: '{hour}:{minute}', to: '{hour + 1}:{minute}'}}]"
        for car, hour, minute in itertools.product(range(3), range(17, 20), ("00", "20", "40"))
    ]
    points = desk.json("sweep", scenario, "--vary", "comms.faults=" + ",".join(plans))["points"]
    worst = max(point["controllers"][0]["metrics"]["overload_kwh"]["mean"] for point in points)
    found = desk.json("stress", scenario, "--chargers", 1, "--for", "1h", "--runs", 1000)
    assert found["value"] >= worst > 0 and "Every choice" in found["note"]


def test_outages_that_add_nothing_are_dropped(desk):
    # A car that no command reaches loses two hours at 3 kW, whatever befalls the others.
    scenario = site(desk, [3, 3, 3], controllers=[{"plugin": "equal-share", "fallback": {"plugin": "hold-last"}}])
    words = "--chargers", 3, "--for", "2h", "--metric", "worst_shortfall_kwh", "--runs", 600
    found = desk.json("stress", scenario, *words)
    assert len(found["faults"]) == 1 and found["value"] == approx(6, rel=0.03)


def test_a_link_cuts_everyone_and_the_saved_scenario_finds_its_files(desk):
    words = "--controller", "no-failsafe", "--links", 1, "--for", "3h", "--metric", "peak_kw", "--runs", 300
    done = desk.call("stress", ACCEPTANCE / "lost-link.yaml", *words, "--out", "deep/down")
    assert "own faults are left out" in done.stderr and "the coordinator" in done.stdout
    assert desk.json("run", "deep/down/stress.yaml", *words[:2])["metrics"]["peak_kw"] == 24


def test_a_local_strategy_and_an_empty_budget_are_told(desk):
    done = desk.call(
        "stress", desk.scenario(grid={"transformer_kva": 10}), "--chargers", 1, "--for", "1h", "--runs", 20
    )
    assert "uses no link" in done.stderr and "No outage" in done.stdout
    assert "allows no outage" in desk.call("stress", "scenario.yaml", "--for", "1h", status=2).stderr


def test_it_cuts_the_gateway_with_most_behind_it_and_replays_that(desk):
    # Without their links, the two cars in the north draw 3 kW more than the rating.
    gateways = [{"name": "north", "chargers": ["car0", "car1"]}, {"name": "south", "chargers": ["car2"]}]
    scenario = site(desk, [6, 7, 0.001], comms={**COMMS, "gateways": gateways})
    found = desk.json("stress", scenario, "--links", 1, "--for", "62min", "--runs", 600, "--out", "out")
    assert found["value"] == approx(3, rel=0.03) and "south" not in str(found["faults"])
    assert desk.json("run", "out/stress.yaml")["metrics"]["overload_kwh"] == found["value"]
    # That gateway and the coordinator can each do so for an hour of their own.
    twice = desk.json("stress", scenario, "--links", 2, "--for", "62min", "--runs", 1500)
    assert twice["value"] == approx(6, rel=0.04)
    assert sorted(fault["target"] for fault in twice["faults"]) == ["coordinator", "gateways"]


def test_it_adds_to_a_single_fault_and_keeps_any_name(desk):
    # Neither list is written as one. Alone, the charger draws 2 kW too much for the hour after it gives up.
    name = 'Bob\'s "car":\\ #1'
    car = {"name": name, "count": 1, "charger_kw": 12, "arrival": "18:00", "stay": "10h", "energy_kwh": 120}
    comms = {**COMMS, "faults": {"target": "chargers", "from": "13:00", "to": "14:00"}}
    scenario = desk.scenario(fleet=car, grid={"transformer_kva": 10}, comms=comms, controllers=MANAGED)
    found = desk.json(
        "stress", scenario, "--chargers", 1, "--for", "62min", "--runs", 100, "--keep-faults", "--out", "out"
    )
    assert found["faults"][0]["only"] == [f"{name}-1"] and found["value"] == approx(2, rel=0.04)
    assert desk.json("check", "out/stress.yaml")["outages"] == 2
    assert desk.json("run", "out/stress.yaml")["metrics"]["overload_kwh"] == found["value"]
    assert desk.json("check", scenario, "--set", "fleet[0].count=3")["chargers"] == 3
