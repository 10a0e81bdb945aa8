"""Comparisons, capacities and sweeps, on cases that arithmetic settles."""

import csv
import io

import pytest
from conftest import ACCEPTANCE, CAR
from pytest import approx

OVERLAP = ACCEPTANCE / "overlap.yaml"
EVENING = {"uniform": {"min": "18:00", "max": "22:00"}}
IDLE_OFFLINE = {"plugin": "equal-share", "fallback": {"plugin": "fixed-limit", "params": {"power_kw": 0}}}


def test_quantiles_and_paired_differences(desk):
    car = {"charger_kw": {"uniform": {"min": 10, "max": 20}}}
    limited = {"plugin": "fixed-limit", "params": {"power_kw": 5}}
    scenario = desk.scenario(car, grid={"transformer_kva": 18}, controllers=["uncontrolled", limited])
    plain, slow = desk.json("compare", scenario, "--runs", 4000)["controllers"]
    for name, truth in {"p5": 10.5, "p50": 15, "p95": 19.5, "p99": 19.9}.items():
        quantile = plain["quantiles"]["peak_kw"][name]
        assert quantile["mean"] == approx(truth, abs=0.25) and quantile["low"] < quantile["mean"] < quantile["high"]
    assert slow["differences"]["peak_kw"]["mean"] == approx(-10, abs=0.15)
    assert slow["differences"]["overload_probability"]["mean"] == approx(-0.2, abs=0.02)
    assert slow["overload_probability"] == {"mean": 0, "low": 0, "high": approx(1 - 0.025 ** (1 / 4000))}


def test_the_worst_runs_are_the_worst_and_replay(desk):
    (found,) = desk.json("compare", OVERLAP, "--runs", 300, "--out", "out")["controllers"]
    rows = sorted(desk.table("runs.csv"), key=lambda row: -float(row["overload_kwh"]))
    assert [run["replication"] for run in found["worst"]] == [row["replication"] for row in rows[:5]]
    worst = found["worst"][0]
    assert desk.json("run", OVERLAP, "--replication", worst["replication"])["metrics"]["overload_kwh"] == worst["value"]


def test_an_overload_is_explained(desk):
    overload = desk.json("run", ACCEPTANCE / "lost-link.yaml", "--controller", "no-failsafe")["overload"]
    assert (overload["load_kva"], overload["rating_kva"], overload["other_kw"]) == approx((24, 20, 10))
    assert overload["excess_kwh"] == approx(4, abs=0.01)
    assert [(one["power_kw"], one["set_by"], one["in_fallback"], one["link_down"]) for one in overload["chargers"]] == [
        (7, "uncontrolled", True, True)
    ] * 2


def test_the_overload_that_counts_is_the_one_explained(desk):
    car = {"count": 1, "stay": "3h"}
    fleet = [
        {**car, "name": "brief", "charger_kw": 100, "arrival": "14:00", "energy_kwh": 10},
        {**car, "name": "long", "charger_kw": 11, "arrival": "18:00", "energy_kwh": 11},
    ]
    scenario = desk.scenario(fleet=fleet, grid={"transformer_kva": 10}, limits={"overload_for": "30min"})
    overload = desk.json("run", scenario)["overload"]
    assert (overload["from"][11:16], overload["to"][11:16], overload["episodes"]) == ("18:00", "19:00", 2)
    assert [one["name"] for one in overload["chargers"]] == ["long-1"]


def test_risk_takes_any_metric_and_a_budget(desk):
    scenario = desk.scenario({"energy_kwh": {"uniform": {"min": 0, "max": 10}}})
    found = desk.json("risk", scenario, "--metric", "energy_delivered_kwh", "--below", 3, "--precision", 0.05)
    assert found["precise"] and found["overload_probability"]["mean"] == approx(0.3, rel=0.08)
    found = desk.json("risk", scenario, "--metric", "energy_delivered_kwh", "--above", 20, "--max-runs", 500)
    assert (found["runs"], found["precise"], found["overload_probability"]["mean"]) == (500, False, 0)


def test_risk_without_randomness_is_exact(desk):
    found = desk.json("risk", ACCEPTANCE / "two-cars.yaml")
    assert (found["method"], found["runs"], found["overload_probability"]["low"]) == ("exact", 1, 1)
    reboot = "comms.faults=[{target: chargers, kind: reboot, from: '18:00', to: '19:00'}]"
    assert desk.json("risk", ACCEPTANCE / "two-cars.yaml", "--set", reboot)["method"] == "exact"
    assert desk.json("risk", ACCEPTANCE / "two-cars.yaml", "--plain")["runs"] == 1


@pytest.mark.parametrize(
    "words",
    [
        "run",
        "compare --runs 3",
        "sweep --vary fleet[0].count=1,2",
        "risk --max-runs 9",
        "capacity --runs 9 --max-cars 3",
        "stress --chargers 1 --for 1h --runs 9",
    ],
)
def test_every_study_warns_of_a_controller_that_never_charges(desk, words):
    verb, *options = words.split()
    # The unmanaged car charges, and is not the controller's doing.
    fleet = [{**CAR, "arrival": EVENING}, {**CAR, "name": "wild", "unmanaged": "uncontrolled"}]
    limited = {"plugin": "fixed-limit", "params": {"power_kw": 0}}
    scenario = desk.scenario(fleet=fleet, grid={"transformer_kva": 50}, controllers=[limited])
    done = desk.call(verb, scenario, *options, "--json")
    assert done.stderr.count("never charges") == 1 and "never charges" in done.stdout
    assert (
        "never charges" not in desk.call(verb, scenario, *options, "--set", "controllers[0].params.power_kw=1").stderr
    )


def test_a_controller_that_charges_in_some_runs_gets_no_warning(desk):
    scenario = desk.scenario(comms={"faults": [{"target": "chargers", "probability": 0.5}]}, controllers=[IDLE_OFFLINE])
    done = desk.call("compare", scenario, "--runs", 20, "--out", "out")
    assert {row["energy_delivered_kwh"] for row in desk.table("runs.csv")} == {"0", "14"}
    assert "never charges" not in done.stderr


def test_a_rare_event_is_found_and_its_runs_replay(desk):
    found = desk.json("risk", ACCEPTANCE / "rare-overlap.yaml", "--precision", 0.3)
    assert found["method"] == "splitting" and found["precise"] and found["runs"] <= 400_000
    assert found["overload_probability"]["mean"] == approx(12 * 0.25**11 - 11 * 0.25**12, rel=0.5)
    worst = found["worst"][0]
    replay = desk.json("run", ACCEPTANCE / "rare-overlap.yaml", "--replication", worst["replication"])
    assert replay["metrics"]["overload_kwh"] == worst["value"] and len(replay["overload"]["chargers"]) == 12


def test_capacity_is_bounded_by_risk_or_by_service(desk):
    # 30 kVA carry four cars at 7 kW, or give 300 kWh in ten hours: 14 kWh for each of 21 cars.
    scenario = desk.scenario(grid={"transformer_kva": 30}, controllers=["uncontrolled", "equal-share"])
    found = desk.json("capacity", scenario, "--risk", 0.05)["controllers"]
    assert [(one["cars"], one["low"], one["high"], one["limited_by"]) for one in found] == [
        (4, 4, 4, "risk"),
        (21, 21, 21, "service"),
    ]


def test_capacity_says_when_it_cannot_tell_two_sizes_apart(desk):
    # Three cars overload with probability 0.15625.
    (found,) = desk.json("capacity", OVERLAP, "--risk", 0.156)["controllers"]
    assert (found["low"], found["high"]) == (2, 3)
    assert desk.json("capacity", OVERLAP, "--risk", 0.25)["controllers"][0]["low"] == 3


def test_capacity_waits_for_a_rare_day_that_strands_everyone(desk):
    # On one day in 25 nobody is served, so no size serves 99%. One sample of 32 days in four has no such day.
    comms = {"faults": [{"target": "coordinator", "probability": 0.04}]}
    scenario = desk.scenario(grid={"transformer_kva": 50}, comms=comms, controllers=[IDLE_OFFLINE])
    words = "capacity", scenario, "--risk", 0.3, "--max-cars", 1, "--jobs", 1
    assert [desk.json(*words, "--seed", seed)["controllers"][0]["cars"] for seed in range(12)] == [0] * 12


def test_capacity_scales_a_log(desk):
    rows = [f"a,2026-02-{day:02} 18:00,2026-02-{day:02} 23:00,14" for day in range(2, 9)]
    log = desk.write("log.csv", "\n".join(["charger,arrival,departure,energy_kwh", *rows]))
    fleet = [{"sessions": log, "charger_kw": 7}]
    scenario = desk.scenario(fleet=fleet, start="2026-02-02 12:00", duration="3d", grid={"transformer_kva": 40})
    assert desk.json("capacity", scenario)["controllers"][0]["cars"] == 40 // 7


def test_capacity_judges_a_rare_risk_by_splitting(desk):
    # All of 8 cars overlap with probability 8 / 4^7 - 7 / 4^8 = 3.8e-4. Eight of 9 do with 2.5e-3.
    (found,) = desk.json("capacity", OVERLAP, "--set", "grid.transformer_kva=52", "--risk", 0.001)["controllers"]
    assert found["cars"] == 8
    (size,) = (one for one in found["sizes"] if one["cars"] == 8)
    assert size["overload_probability"]["mean"] == approx(8 / 4**7 - 7 / 4**8, rel=0.5)


def test_capacity_scales_one_group_or_all(desk):
    car = {"arrival": "18:00", "stay": "10h", "energy_kwh": 14}
    fleet = [
        {**car, "name": "slow", "count": 2, "charger_kw": 2},
        {**car, "name": "fast", "count": 1, "charger_kw": 10},
    ]
    scenario = desk.scenario(fleet=fleet, grid={"transformer_kva": 43})
    assert desk.json("capacity", scenario)["controllers"][0]["cars"] == 9
    assert desk.json("capacity", scenario, "--group", "slow")["controllers"][0]["cars"] == 16
    assert desk.json("capacity", scenario, "--max-cars", 5)["controllers"][0]["limited_by"] == "max_cars"


def test_a_sweep_is_tidy_csv(desk):
    words = "sweep", desk.scenario(), "--vary", "fleet[0].count=1,3", "--vary", "fleet[0].charger_kw=2, 7"
    text = desk.call(*words).stdout
    peaks = [row for row in csv.DictReader(io.StringIO(text)) if row["metric"] == "peak_kw"]
    assert [(row["fleet[0].count"], row["fleet[0].charger_kw"], row["mean"]) for row in peaks] == [
        ("1", "2", "2"),
        ("1", "7", "7"),
        ("3", "2", "6"),
        ("3", "7", "21"),
    ]
    desk.call(*words, "--out", "out")
    assert (desk.folder / "out/sweep.csv").read_text() == text
    assert list(csv.DictReader(io.StringIO(desk.call(*words, "--metric", "peak_kw").stdout))) == peaks


def test_a_sweep_shows_its_bound_its_probability_and_each_points_warnings(desk):
    words = "sweep", desk.scenario(grid={"transformer_kva": 5}), "--vary", "fleet[0].charger_kw=1,7"
    done = desk.call(*words, "--bound", "--out", "out")
    assert "with fleet[0].charger_kw=1: 1 of 1 charges cannot fit" in done.stderr
    assert done.stdout.splitlines()[-1].split() == ["7", "bound", "no", "1.4"]  # 14 kWh in 10 h
    rows = csv.DictReader(io.StringIO(desk.call(*words, "--metric", "overload_probability").stdout))
    assert [row["mean"] for row in rows] == ["0", "1"]


def test_a_sweeps_values_may_hold_quotes_and_commas(desk):
    values = ["O'Neil", "'it''s, a'", r'"b\",c"', "d"]
    points = desk.json("sweep", desk.scenario(), "--vary", "fleet[0].name=" + ",".join(values))["points"]
    assert [point["values"]["fleet[0].name"] for point in points] == values


def test_many_controllers_are_shown_with_the_points_side_by_side(desk):
    limits = [{"name": f"{kw}kw", "plugin": "fixed-limit", "params": {"power_kw": kw}} for kw in range(1, 8)]
    controllers = [{"plugin": plugin, "fallbacks": limits} for plugin in ("equal-share", "first-come")]
    scenario = desk.scenario(controllers=controllers, comms={"faults": [{"target": "chargers"}]})
    text = desk.call("sweep", scenario, "--vary", "fleet[0].count=1,3", "--metric", "peak_kw", "--out", "out").stdout
    peaks = {row.split()[0]: row.split()[1:] for row in text.partition("peak_kw")[2].splitlines()[2:]}
    assert len(peaks) == 14 and list(map(float, peaks["first-come+5kw"])) == [5, 15]
    # Points with different controllers cannot stand side by side.
    more = "controllers[2]=uncontrolled,{plugin: least-laxity, fallbacks: [uncontrolled, hold-last]}"
    assert len(desk.call("sweep", scenario, "--vary", more, "--out", "more").stdout.splitlines()) == 1 + 15 + 16


def test_a_sweeps_points_share_their_traces(desk):
    scenario = desk.scenario({"arrival": EVENING})
    points = desk.json("sweep", scenario, "--runs", 5, "--vary", "grid={transformer_kva: 5},{transformer_kva: 9}")[
        "points"
    ]
    tight, roomy = (point["controllers"][0] for point in points)
    assert tight["trace_hash"] == roomy["trace_hash"]
    assert (tight["overload_probability"]["mean"], roomy["overload_probability"]["mean"]) == (1, 0)


@pytest.mark.parametrize(
    ("words", "told"),
    [
        ("sweep --vary fleet[0].count=1,,2", "spare comma"),
        ("sweep --vary fleet[0].count=1,many", "many"),
        ("sweep --vary fleet[0].cuont=1,2", 'Did you mean "count"'),
        ("sweep --vary seed=1,2 --vary seed=3", "varied twice"),
        ("compare --metric peek_kw", 'Did you mean "peak_kw"'),
        ("compare --controller nobody", "no controller"),
        ("risk --metric peak_kw", "needs a threshold"),
        ("risk --above 3", "needs its metric"),
        ("risk --precision 0", "from 0.001 to 1"),
        ("risk --set grid={}", "no rated transformer"),
        ("stress --chargers 1 --for 1h --set grid={}", "no rated transformer"),
        ("capacity --metric max_transformer_loading --set grid={}", "no rated transformer"),
        ("risk --metric min_voltage_pu", "this grid is one transformer"),
        ("capacity --group nobody", "no group"),
        ("run --replication -1", "whole number"),
    ],
)
def test_mistakes_are_named_and_leave_nothing(desk, words, told):
    verb, *options = words.split()
    assert told in desk.call(verb, OVERLAP, *options, "--out", "out", status=2).stderr
    assert not (desk.folder / "out").exists()
