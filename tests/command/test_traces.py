"""Drawing, saving and replaying traces, and laying series over the run."""

import json
from math import pi, sqrt
from statistics import mean, stdev

import pytest
from conftest import CAR, ROOT
from pytest import approx

EVENING = {"normal": {"mean": "19:00", "sd": "1h"}}


def test_a_saved_trace_replays_byte_for_byte(desk):
    street = ROOT / "scenarios/examples/street.yaml"
    changes = [
        "comms.link.loss=0.1",
        "time_zone=Europe/Oslo",
        "forecast.error=0.1",
        "fleet[0].battery={capacity_kwh: 60, model: cccv}",
    ]
    options = [word for change in changes for word in ("--set", change)]
    desk.call("trace", street, *options, "--seed", 7, "--out", "day.json")
    drawn = desk.call("compare", street, *options, "--seed", 7, "--json").stdout
    assert desk.call("compare", street, *options[:2], "--trace", "day.json", "--json").stdout == drawn
    assert desk.call("compare", street, *options, "--seed", 8, "--json").stdout != drawn


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("format", 2, "Update plugsim"),
        ("chargers", [], "no such charger"),
        ("duration_s", 5, "outside the run"),
        ("origin", "noon", "origin is not a date"),
        ("seed", 1.5, "not a whole number"),
        ("colour", 1, "not a saved trace"),
    ],
)
def test_a_damaged_trace_is_refused(desk, key, value, message):
    desk.write("day.json", json.dumps({**desk.trace(), key: value}))
    assert message in desk.call("run", "scenario.yaml", "--trace", "day.json", status=2).stderr


def test_a_broken_trace_is_quoted_where_it_breaks(desk):
    desk.write("day.json", json.dumps(desk.trace()).replace('"car_kw": 7', '"car_kw": NaN'))
    assert '"car_kw": NaN' in desk.call("run", "scenario.yaml", "--trace", "day.json", status=2).stderr


def test_a_trace_from_another_tool_needs_few_keys(desk):
    battery = {"capacity_kwh": 50, "arrival_soc": 0.72, "min_soc": 0.2}
    session = {"arrival_s": 6 * 3600, "departure_s": 16 * 3600, "energy_kwh": 14, "battery": battery}
    brief = {"format": 1, "seed": 1, "origin": "2026-01-15 12:00", "duration_s": 86400, "sessions": [session]}
    desk.write("day.json", json.dumps({**brief, "chargers": [{"name": "fleet0-1", "rating_kw": 7}]}))
    scenario = desk.scenario({"battery": {"capacity_kwh": 50}})
    assert desk.json("run", scenario, "--trace", "day.json") == desk.json("run", scenario)


def test_a_trace_keeps_only_the_shifts_of_the_clock_around_it(desk):
    trace = desk.trace(time_zone="Europe/Oslo")
    assert (trace["seed"], trace["origin"]) == (1, "2026-01-15T11:00:00Z")
    assert [shift["utc_offset_s"] for shift in trace["clock"]] == [3600, 7200, 3600, 7200, 3600]


@pytest.mark.parametrize(
    "change",
    [
        "grid.thermal.ambient_c=40",
        "grid.frequency=record.csv",
        "grid.frequency.generated.sd_hz=0.1",
        "grid={phase_voltage_v: 120}",
        "comms={faults: [{target: chargers}]}",
        "fleet[0].count=2",
    ],
)
def test_a_replay_refuses_a_change_that_it_would_ignore(desk, change):
    desk.write("day.json", json.dumps(desk.trace()))
    replay = ["check", "scenario.yaml", "--trace", "day.json", "--set", "grid.thermal.oil_rise_k=50"]
    desk.call(*replay)
    assert "the saved trace settles" in desk.call(*replay, "--set", change, status=2).stderr


def test_a_warm_up_moves_neither_the_frequency_nor_a_logs_draws(desk):
    rows = "".join(f"2026-01-{day} 18:00,2026-01-{day} 22:00,5,A\n" for day in (14, 15))
    log = {"sessions": desk.write("log.csv", "arrival,departure,kwh,charger\n" + rows), "charger_kw": 7}
    sections = {
        "fleet": [{**log, "stated_energy_factor": {"uniform": {"min": 1, "max": 2}}}],
        "grid": {"frequency": {"generated": {"sd_hz": 0.1, "step": "1h"}}},
    }
    cold, warm = desk.trace(**sections), desk.trace(**sections, warm_up="1d")
    assert warm["frequency_hz"]["value"][24:] == cold["frequency_hz"]["value"]
    assert warm["sessions"][1]["stated_energy_kwh"] == cold["sessions"][0]["stated_energy_kwh"]


def test_the_offset_of_start_sets_the_clock_if_nothing_else_does(desk):
    desk.run(start="2026-01-15T12:00-08:00")
    assert desk.table("charges.csv")[0]["arrival"] == "2026-01-15T18:00:00-08:00"


def test_adding_a_car_moves_no_other_draw(desk):
    comms = {"faults": [{"target": "chargers", "mean_gap": "3h", "mean_duration": "1h"}]}
    few, more = (desk.trace({"count": count, "arrival": EVENING}, comms=comms) for count in (5, 6))
    for part in ("sessions", "outages"):
        assert [item for item in more[part] if item["charger"] < 5] == few[part] != []


@pytest.mark.parametrize(
    ("law", "expected_mean", "expected_sd"),
    [
        ({"uniform": {"min": 2, "max": 8}}, 5, sqrt(3)),
        ({"normal": {"mean": 20, "sd": 3}}, 20, 3),
        ({"normal": {"mean": 20, "sd": 3, "min": 20}}, 20 + 3 * sqrt(2 / pi), 3 * sqrt(1 - 2 / pi)),
        ({"gamma": {"mean": 11, "sd": 6.4}}, 11, 6.4),
        ({"gamma": {"shape": 4, "scale": 3}}, 12, 6),
        ({"exponential": {"mean": 5}}, 5, 5),
        ({"lognormal": {"mean": 10, "sd": 4}}, 10, 4),
    ],
)
def test_distributions_have_their_moments(desk, law, expected_mean, expected_sd):
    values = [one["energy_kwh"] for one in desk.trace({"count": 4000, "energy_kwh": law})["sessions"]]
    assert mean(values) == approx(expected_mean, abs=4 * expected_sd / sqrt(4000))
    assert stdev(values) == approx(expected_sd, rel=0.08)


def test_times_of_day_wrap_past_midnight(desk):
    car = {"count": 200, "arrival": {"uniform": {"min": "23:00", "max": "01:00"}}, "stay": None, "departure": "07:00"}
    sessions = desk.trace(car)["sessions"]
    hours = [one["arrival_s"] / 3600 for one in sessions]
    assert 11 < min(hours) < 11.2 and 12.8 < max(hours) < 13
    assert {one["departure_s"] for one in sessions} == {19 * 3600}


def test_a_late_draw_stays_with_its_own_evening(desk):
    car = {"count": 300, "arrival": {"normal": {"mean": "23:00", "sd": "2h"}}, "stay": "6h"}
    sessions = desk.trace(car, start="2026-01-15 00:00", duration="3d")["sessions"]
    assert [one["departure_s"] - one["arrival_s"] for one in sessions] == approx([6 * 3600] * 900)


def test_cars_come_back_every_day_by_the_local_clock(desk):
    sessions = desk.trace(start="2026-03-28 12:00", duration="60h", time_zone="Europe/Oslo")["sessions"]
    assert [one["arrival_s"] / 3600 for one in sessions] == [6, 29, 53]


def test_faults_hit_a_share_or_come_at_random(desk):
    outages = desk.trace({"count": 10}, comms={"faults": [{"target": "chargers", "share": 0.3}]})["outages"]
    assert [(one["from_s"], one["to_s"]) for one in outages] == [(0, 86400)] * 3
    random = {"faults": [{"target": "chargers", "mean_gap": "3h", "mean_duration": "1h"}]}
    outages = desk.trace({"count": 500}, comms=random)["outages"]
    assert sum(one["to_s"] - one["from_s"] for one in outages) / (500 * 86400) == approx(0.25, abs=0.025)


def test_overlapping_rows_get_a_charger_each(desk):
    rows = ["18:00,20:00,A", "19:00,21:00,A", "20:00,22:00,A", "13:00,14:00,B"]
    desk.write("log.csv", "date,start time,end time,charger,kwh\n" + "".join(f"2026-01-15,{row},1\n" for row in rows))
    trace = desk.trace(fleet=[{"sessions": "log.csv", "charger_kw": 7}], start=None, duration=None)
    assert [trace["chargers"][one["charger"]]["name"] for one in trace["sessions"]] == ["B", "A", "A#2", "A"]
    assert trace["duration_s"] == 9 * 3600


def test_cost_follows_time_of_use_prices_and_price_series(desk):
    periods = [{"from": "19:00", "to": "06:00", "price_per_kwh": 0.1, "days": ["thu"]}]
    tariff = {"price_per_kwh": 0.3, "periods": periods}
    assert desk.run(tariff=tariff, duration="48h")["cost"] == approx(7 * 0.3 + 7 * 0.1 + 14 * 0.3)
    assert [float(row["cost"]) for row in desk.table("charges.csv")] == approx([2.8, 4.2])
    desk.write("price.csv", "time,EUR/MWh\n2026-01-15 12:00,100\n2026-01-15 18:30,200\n2026-01-16 06:00,0\n")
    assert desk.run(tariff={"file": "price.csv"})["cost"] == approx(3.5 * 0.1 + 10.5 * 0.2)


def test_load_pv_and_power_factor_meet_at_the_transformer(desk):
    metrics = desk.run(
        base_load={"constant_kw": 8, "power_factor": 0.8}, pv={"daily_kw": [0, 0, 10, 7]}, grid={"transformer_kva": 9}
    )
    assert (metrics["peak_kw"], metrics["valley_kw"]) == approx((8, -2))
    # 8 kW and 6 kvar are 10 kVA, for the car's two hours and for the twelve without PV.
    assert (metrics["overload_minutes"], metrics["overload_kwh"]) == approx((14 * 60, 14))


def test_a_series_must_cover_the_run_or_be_moved_or_repeated(desk):
    desk.write("load.csv", "time,power_kw\n2020-01-01 00:00,1\n2020-01-01 12:00,3\n")
    assert "repeat: true" in desk.call("check", desk.scenario(base_load={"file": "load.csv"}), status=2).stderr
    assert desk.trace(base_load={"file": "load.csv", "repeat": True})["demands"][0]["power_kw"]["value"][:2] == [3, 1]
    moved = {"file": "load.csv", "move_to": "12:00", "peak_kw": 30}
    assert desk.trace(base_load=moved)["demands"][0]["power_kw"] == {"time_s": [0, 43200], "value": [10, 30]}


def test_a_daily_series_warns_if_the_run_needs_hours_that_it_lacks(desk):
    pv = {"file": desk.write("pv.csv", "time,kW\n11:00,1\n12:00,3\n13:00,2\n")}
    assert desk.call("check", desk.scenario(fleet=None, pv=pv, duration="2h")).stderr == ""
    assert "covers only 3h of each day" in desk.call("check", desk.scenario(pv=pv)).stderr


def test_a_series_per_unit_needs_a_size(desk):
    load = {"file": desk.write("load.csv", "time,load (pu)\n00:00,0.5\n12:00,1\n")}
    assert "Add scale" in desk.call("check", desk.scenario(base_load=load), status=2).stderr
    assert desk.trace(base_load={**load, "scale": 8})["demands"][0]["power_kw"]["value"][:2] == [8, 4]


def test_generating_units_need_names_of_their_own(desk):
    grid = {"generation": [{"name": "wind", "constant_kw": 1}] * 2}
    assert 'is called "wind"' in desk.call("check", desk.scenario(grid=grid), status=2).stderr


def test_a_log_with_offsets_sets_the_clock(desk):
    desk.write("log.csv", "arrival,departure,kwh\n2026-01-15 18:00-08:00,2026-01-16 07:00-08:00,7\n")
    desk.run(fleet=[{"sessions": "log.csv", "charger_kw": 7}, CAR], controllers=["off-peak-timer"])
    assert desk.events("timer")[:2] == [("22:00:00-08:00", "timer", 7)] * 2
