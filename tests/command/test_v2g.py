"""Vehicle-to-grid: the hardware, the three strategies, drivers' preferences and the PV forecaster."""

import csv
import itertools
import json
import math
import random
import statistics
from datetime import datetime, timedelta

import pytest
from conftest import ROOT
from pytest import approx

PAPER = ROOT / "scenarios/papers/v2g"
DROOP = {"kw_per_hz": 200, "dead_band_hz": 0.01, "limit_kw": 10}
SUN = {"daily_kw": [0] * 10 + [5] * 4 + [0] * 10}
DAY = {"start": "2026-06-15 06:00", "duration": "13h"}
NO_STAY = {"count": None, "arrival": None, "stay": None, "energy_kwh": None}


def car(battery=None, **keys):
    """A 40 kWh car at a 10 kW charger from 18:00 to 04:00, which comes at and wants 60%."""
    usual = {"capacity_kwh": 40, "arrival_soc": 0.6, "target_soc": 0.6, "min_soc": 0.3, "max_soc": 0.9}
    return {"charger_kw": 10, "discharge_kw": 10, "energy_kwh": None, "battery": usual | (battery or {}), **keys}


def strategy(plugin, **params):
    return [{"plugin": plugin, "params": {"finish_early": "0s", **params}}]


def steady(hz):
    return {"frequency": {"generated": {"mean_hz": hz, "sd_hz": 0, "step": "1h"}}}


def power_at(desk, hours, charger="fleet0-1"):
    rows = [row for row in desk.table("events.csv") if row["charger"] == charger]
    return [float(row["power_kw"]) for row in rows if float(row["elapsed_s"]) <= hours * 3600][-1]


def five_cars(desk, *overrides, controller="coordinated", out=()):
    sets = [f"--set={one}" for one in overrides]
    return desk.json("run", PAPER / "five-cars.yaml", "--controller", controller, *sets, *out)["metrics"]


def keeps_preferences(metrics):
    return (
        metrics["worst_target_miss"] < 1e-3
        and 0.3 - 1e-9 <= metrics["lowest_soc"] <= metrics["highest_soc"] <= 0.9 + 1e-9
    )


def test_a_delay_and_a_ramp_put_off_the_charge(desk):
    desk.run({"response_delay": "30s", "ramp_kw_per_s": 0.1})
    assert desk.table("charges.csv")[0]["full_at"][11:] == "20:01:05", "the delay, and half of a ramp of 70 s"


@pytest.mark.parametrize(
    ("hz", "params", "power_kw"),
    [
        (50.005, {}, 0),
        (50.02, {}, 4),
        (49.98, {}, -4),
        (49.98, {"continuous": True}, -2),
        (50.04, {"limit_kw": 5}, 5),
        (50.2, {}, 10),
    ],
)
def test_the_droop_answers_the_frequency(desk, hz, params, power_kw):
    desk.run(car(), grid=steady(hz), controllers=strategy("v2g-droop", **params))
    assert power_at(desk, 6.1) == approx(power_kw)


def test_scheduled_charging_lies_beneath_the_droop(desk):
    desk.run(car({"target_soc": 0.85}), grid=steady(50.02), controllers=strategy("v2g-droop", schedule="constant"))
    assert power_at(desk, 6.1) == approx(4 + 10 / 10)


def test_the_c_rate_binds_at_the_battery_each_way(desk):
    limited = car({"max_c_rate": 0.1, "efficiency": 0.8, "discharge_efficiency": 0.5})
    for hz, power_kw in ((50.2, 5), (49.8, -2)):
        desk.run(limited, grid=steady(hz), controllers=strategy("v2g-droop"))
        assert power_at(desk, 6.1) == approx(power_kw)


def test_a_drained_car_is_released_at_the_last_moment_and_its_books_close(desk):
    lossy = car({"efficiency": 0.8, "discharge_efficiency": 0.9})
    metrics = desk.run(lossy, grid=steady(49.9), controllers=strategy("v2g-droop"))
    assert (power_at(desk, 14.49), power_at(desk, 14.51)) == approx((0, 10), abs=1e-6), "15 kWh take 90 minutes"
    names = ("energy_discharged_kwh", "energy_delivered_kwh", "battery_throughput_kwh", "lowest_soc", "battery_wear")
    assert [metrics[name] for name in names] == approx([10.8, 15 - 10.8, 24, 0.3, 0.3**1.5 / 3000])
    assert metrics["import_kwh"] - metrics["export_kwh"] == approx(metrics["energy_delivered_kwh"])


def test_regulation_interrupts_nothing(desk):
    # The car stays below its target, and takes 2 kW for a minute in every two.
    rows = [f"2026-01-15 19:{minute:02},{50.02 if minute % 2 == 0 else 50}" for minute in range(20)]
    grid = {"frequency": {"file": desk.write("hz.csv", "\n".join(["time,frequency_hz", *rows]))}}
    regulation = {"primary": DROOP, "from": "19:00", "to": "19:20"}
    sections = {"start": "2026-01-15 19:00", "duration": "20min", "grid": grid, "regulation": regulation}
    metrics = desk.run(car({"target_soc": 0.8}, arrival="19:00"), **sections, controllers=["v2g-droop"])
    powers = [power_kw for _, _, power_kw in desk.events()]
    assert sum(before > 0 == after for before, after in itertools.pairwise(powers)) >= 9
    assert metrics["interruptions"] == 0


def test_regulation_moves_no_more_than_the_usable_energy(desk):
    metrics = desk.run(
        car({"usable_kwh": 4}),
        grid={"frequency": {"generated": {"sd_hz": 0.05, "correlation_time": "20min"}}},
        controllers=["v2g-droop"],
    )
    assert (metrics["lowest_soc"], metrics["highest_soc"]) == approx((0.55, 0.65), abs=1e-6)


def test_the_fleet_moves_a_stiff_grid_by_its_power_over_the_stiffness(desk):
    grid = steady(50.02)
    grid["frequency"] |= {"stiffness_kw_per_hz": 400, "open_loop": True}
    regulation = {"primary": DROOP, "from": "19:00", "to": "20:00"}
    metrics = desk.run(car(), grid=grid, regulation=regulation, controllers=["v2g-droop"])
    names = (
        "frequency_deviation_without_fleet_hz",
        "frequency_deviation_hz",
        "regulation_asked_kwh",
        "regulation_hours",
    )
    assert [metrics[name] for name in names] == approx([0.02, 0.02 - 4 / 400, 4, 1])


def test_cars_soften_a_generators_loss_in_closed_loop(desk):
    reheat = {
        "base_kva": 1000,
        "inertia": "4s",
        "damping": 1,
        "droop": 0.05,
        "high_pressure_fraction": 0.3,
        "reheat_time": "8s",
    }
    grid = {"frequency": {"reheat": reheat}, "events": [{"lose_kw": 50, "from": "18:01"}]}
    sections = {"grid": grid, "start": "2026-01-15 18:00", "duration": "3min"}
    desk.run(
        car(count=2), controllers=strategy("v2g-droop", kw_per_hz=40, dead_band_hz=0, measure_every="100ms"), **sections
    )
    # The system's own stiffness is (1 + 1 / 0.05) x 1000 / 50 = 420 kW/Hz.
    assert float(desk.table("series.csv")[-1]["frequency_hz"]) == approx(50 - 50 / (420 + 80), abs=1e-4)


def signal(desk, share, **keys):
    return {
        "secondary": {
            "capacity_kw": 10,
            "file": desk.write("signal.csv", f"seconds,regd\n0,{share}\n60,{share}\n"),
            "repeat": True,
        },
        **keys,
    }


@pytest.mark.parametrize(("services", "power_kw"), [("both", 1), ("primary", 4), ("secondary", -3)])
def test_the_services_work_alone_or_together(desk, services, power_kw):
    regulation = signal(desk, 0.3, primary=DROOP)
    desk.run(
        car(count=2), grid=steady(50.02), regulation=regulation, controllers=strategy("v2g-fleet", services=services)
    )
    assert power_at(desk, 6.1) + power_at(desk, 6.1, "fleet0-2") == approx(power_kw)


@pytest.mark.parametrize(("coordinated", "hours", "error"), [(True, 3, 0), (False, 1, 1 / 3)])
def test_the_others_take_over_a_released_cars_share(desk, coordinated, hours, error):
    stays = [{"count": 1, "arrival": "18:00", "stay": stay, **car()} for stay in ("2h", "10h")]
    stays[0]["battery"]["target_soc"] = 0.875  # 1 kWh comes from an hour's regulation, and 10 kWh take the next
    regulation = signal(desk, -0.2, **{"from": "18:00", "to": "21:00"})
    fleet = [{key: value for key, value in one.items() if value is not None} for one in stays]
    metrics = desk.run(fleet=fleet, regulation=regulation, controllers=strategy("v2g-fleet", coordinated=coordinated))
    assert (metrics["regulation_lasts_hours"], metrics["tracking_error_share"]) == approx((hours, error), abs=0.002)
    assert keeps_preferences(metrics)


def test_latency_alone_misses_each_step_for_that_long(desk):
    regulation = signal(desk, 0, **{"from": "19:00", "to": "20:00"})
    desk.write("signal.csv", "seconds,regd\n0,0.5\n60,-0.5\n")
    metrics = desk.run(car(), regulation=regulation, comms={"link": {"latency": "3s"}}, controllers=["v2g-fleet"])
    assert metrics["tracking_error_share"] == approx((5 + 59 * 10) * 3 / (5 * 3600))


@pytest.mark.parametrize("fallback", ["", "v2g-droop"])
def test_cars_that_lose_their_links_still_reach_their_targets(desk, fallback):
    cut = [
        "comms.faults=[{target: chargers, only: [EV-1, EV-4], from: '11:00'}]",
        "regulation.secondary={capacity_kw: 10, generated: 0.5}",
    ]
    metrics = five_cars(desk, *cut, *([f"controllers[0].fallback={fallback}"] if fallback else []))
    assert keeps_preferences(metrics)
    assert (metrics["fallback_minutes"] > 0) == bool(fallback)
    assert fallback or metrics["regulation_hours"] > 6, "the other three take over"


@pytest.mark.parametrize("direction", ["up", "down"])
def test_the_others_take_over_from_a_car_whose_link_fails_one_way(desk, direction):
    cut = {"faults": [{"target": "chargers", "only": ["fleet0-1"], "direction": direction, "from": "18:30"}]}
    desk.run(car(count=2), regulation=signal(desk, 0.3), comms=cut, controllers=["v2g-fleet"])
    assert (power_at(desk, 6.9), power_at(desk, 6.9, "fleet0-2")) == approx((0, -3))


@pytest.mark.parametrize("seed", range(12))
def test_random_fleets_keep_their_preferences_on_any_network(desk, seed):
    pick = random.Random(seed).choice
    anywhere = {"uniform": {"min": 0.3, "max": 0.9}}
    battery = {
        "arrival_soc": anywhere,
        "target_soc": anywhere,
        "efficiency": 0.9,
        "model": pick(["ideal", "cccv"]),
        "usable_kwh": pick([5, 100]),
        "max_c_rate": pick([0.2, 2]),
    }
    fleet = car(
        battery,
        count=4,
        arrival={"uniform": {"min": "12:00", "max": "14:00"}},
        stay={"uniform": {"min": "4h", "max": "6h"}},
        response_delay=pick(["0s", "200ms", "20s"]),
        ramp_kw_per_s=pick([None, 0.2, 50]),
        whole_amperes=pick([False, False, True]),
    )
    controller = pick(
        [
            {"plugin": "v2g-fleet", "params": {"solar": pick([True, False]), "coordinated": pick([True, False])}},
            {"plugin": "v2g-fleet", "fallback": "v2g-droop"},
            {"plugin": "v2g-droop", "params": {"schedule": pick(["latest", "constant"])}},
            {"plugin": "solar-surplus"},
        ]
    )
    metrics = desk.run(
        fleet,
        seed=seed,
        duration="9h",
        pv=SUN,
        grid={"frequency": {"generated": {"sd_hz": 0.03, "correlation_time": "20min", "step": "20s"}}},
        regulation={
            "primary": DROOP,
            "secondary": {"capacity_kw": 20, "generated": {"sd": 0.5, "correlation_time": "30min", "step": "20s"}},
        },
        comms={
            "link": {"latency": pick(["0s", "2s"]), "loss": pick([0, 0.3])},
            "faults": [{"target": "chargers", "mean_gap": "2h", "mean_duration": "30min"}],
        },
        controllers=[controller],
    )
    assert keeps_preferences(metrics)
    assert metrics["drivers_served_share"] == 1


@pytest.mark.parametrize("plugin", ["v2g-droop", "v2g-fleet"])
@pytest.mark.parametrize(
    ("battery", "stay", "warning", "first_kw", "final_soc"),
    [
        ({"arrival_soc": 0.3, "target_soc": 0.9}, "1h", "may not reach its target", 10, 0.55),
        ({"arrival_soc": 0.9, "target_soc": 0.3}, "1h", "may not reach its target", -10, 0.65),
        ({"arrival_soc": 0.1}, "10h", "outside its band", 10, 0.6),
        ({"arrival_soc": 1}, "10h", "outside its band", -10, 0.6),
        ({"target_soc": 0.1}, "10h", "below its min_soc", 0, 0.3),
    ],
)
def test_wishes_that_cannot_be_met_have_their_stated_outcomes(
    desk, plugin, battery, stay, warning, first_kw, final_soc
):
    scenario = desk.scenario(car(battery, stay=stay), regulation={"primary": DROOP}, controllers=[plugin])
    assert warning in desk.call("run", scenario, "--out", "out").stderr
    assert (power_at(desk, 6.1), float(desk.table("charges.csv")[0]["final_soc"])) == approx(
        (first_kw, final_soc), abs=1e-4
    )


def test_the_last_frequency_holds_through_a_gap(desk):
    rows = [f"{minute * 60},{50.02 if minute == 369 else 50}" for minute in range(1440) if not 370 <= minute < 400]
    grid = {"frequency": {"file": desk.write("hz.csv", "\n".join(["seconds,frequency_hz", *rows]))}}
    scenario = desk.scenario(car(), grid=grid, controllers=["v2g-droop"])
    assert "1 gap" in desk.call("run", scenario, "--out", "out").stderr
    assert [power_at(desk, minute / 60) for minute in (368, 399, 401)] == approx([0, 4, 0])


@pytest.mark.parametrize(
    ("fleet", "sections", "message"),
    [
        ({}, {"controllers": ["v2g-droop"]}, "has no battery"),
        (car(), {"controllers": ["v2g-fleet"]}, "nothing asks for its services"),
        (car({"target_soc": 0.95}), {}, "above max_soc"),
        (car({"soc_change": 0.1}), {}, "without target_soc"),
        ({"battery": {"min_soc": 0.1}}, {}, "no capacity"),
        (car(), {"regulation": {"secondary": {"capacity_kw": 5}}}, "needs one source"),
        (car(), {"pv": {"constant_kw": 1, "forecaster": {"model": "a", "weather": "b"}}}, "no measured series"),
    ],
)
def test_mistakes_are_refused(desk, fleet, sections, message):
    assert message in desk.call("run", desk.scenario(fleet, **sections), status=2).stderr


@pytest.mark.parametrize(
    "table",
    [
        "arrival_soc,target_soc,capacity_kwh,max_c_rate,usable_kwh\n{},0.9,0.7,24,0.5,10",
        "Initial SOC (%),Delta SOC,Battery capacity (Wh),Max C-rate,Usable energy (kWh)\n{},90,-20,24000,0.5,10",
        "Initial SOC (%),End SOC (%),Battery capacity (kWh),Max. C-rate,Usable capacity (kWh)\n{},90,70,24,0.5,10",
        "Start SoC,\N{GREEK CAPITAL LETTER DELTA}SoC,Battery size,C-rate,Usable kWh\n{},90,-20,24,0.5,10",
        "State of charge on arrival,Target state of charge,capacity_kwh,c_rate,usable_kwh\n{},90,70,24,0.5,10",
        "soc_change,desired_soc,capacity_kwh,c_rate,usable_kwh\n{},-20%,70%,24,0.5,10",
    ],
)
def test_a_log_states_what_a_scenario_can(desk, table):
    desk.write("log.csv", "arrival,departure," + table.format("2026-01-15 18:00,2026-01-16 04:00"))
    battery = {"capacity_kwh": 24, "arrival_soc": 0.9, "soc_change": -0.2, "max_c_rate": 0.5, "usable_kwh": 10}
    (written,) = desk.trace({"energy_kwh": None, "battery": battery})["sessions"]
    (logged,) = desk.trace(NO_STAY | {"sessions": "log.csv", "battery": {"model": "ideal"}})["sessions"]
    assert written["battery"]["surplus_kwh"] == approx(4.8)
    assert logged.pop("battery") == approx(written.pop("battery"))
    assert logged == written


def test_a_value_out_of_range_in_a_log_is_named(desk):
    desk.write("log.csv", "arrival,departure,kWh,arrival_soc\n2026-01-15 18:00,2026-01-16 04:00,5,140\n")
    assert "log.csv:2: 1 value unreadable or out of range" in desk.call("sessions", "log.csv").stderr


def test_states_of_charge_without_a_capacity_give_no_energy(desk):
    desk.write("log.csv", "arrival,departure,arrival_soc,target_soc\n2026-01-15 18:00,2026-01-16 04:00,40,60\n")
    assert "--column capacity_kwh=" in desk.call("sessions", "log.csv", status=2).stderr


def test_solar_surplus_imports_only_what_the_sun_lacks(desk):
    for need_kwh, import_kwh in ((12, 9), (20, 13)):
        fleet = {"arrival": "08:00", "energy_kwh": need_kwh}
        metrics = desk.run(fleet, pv=SUN, base_load={"constant_kw": 1}, controllers=["solar-surplus"], **DAY)
        assert (metrics["energy_delivered_kwh"], metrics["import_kwh"]) == approx((need_kwh, import_kwh))


@pytest.mark.parametrize("plugin", ["solar-surplus", "v2g-fleet"])
def test_a_stationary_battery_keeps_the_sun_for_the_evening(desk, plugin):
    storage = [{"capacity_kwh": 4, "power_kw": 10, "min_soc": 0, "efficiency": 0.8}]
    sections = {"pv": SUN, "base_load": {"constant_kw": 1}, "regulation": {"primary": DROOP}, **DAY}
    metrics = desk.run(fleet=None, storage=storage, controllers=[plugin], **sections)
    names = ("export_kwh", "import_kwh", "self_consumption_share", "battery_throughput_kwh", "sessions")
    assert [metrics[name] for name in names] == approx([16 - 5, 9 - 3.2, 9 / 20, 8, 0], abs=0.005)


def test_the_coordinator_charges_from_the_last_of_the_forecast_sun(desk):
    sections = {"pv": SUN, "regulation": {"primary": DROOP}, "controllers": strategy("v2g-fleet", solar=True), **DAY}
    fleet = car({"target_soc": 0.85}, arrival="08:00")
    metrics = desk.run(fleet, **sections)
    assert (power_at(desk, 5.8), power_at(desk, 7)) == approx((0, 5))
    assert metrics["import_kwh"] < 0.5
    assert desk.run(fleet, forecast={"bias": 1}, **sections)["import_kwh"] > metrics["import_kwh"] + 0.5


def test_the_five_cars_of_the_paper(desk):
    coordinated = five_cars(desk, out=("--out", "out"))
    finals = {row["charger"]: float(row["final_soc"]) for row in desk.table("charges.csv")}
    assert finals == approx({"EV-1": 0.6, "EV-2": 0.8, "EV-3": 0.8, "EV-4": 0.7, "EV-5": 0.6}, abs=1e-3)
    assert keeps_preferences(coordinated)
    assert coordinated["regulation_lasts_hours"] == 7
    assert five_cars(desk, controller="uncoordinated")["regulation_lasts_hours"] < 6


def test_a_comparison_shows_regulation_batteries_and_generation_only_where_there_are_some(desk):
    sections = {"grid": steady(50.02), "regulation": {"primary": DROOP, "from": "19:00", "to": "20:30"}, "pv": SUN}
    printed = desk.call("compare", desk.scenario(car(), controllers=["v2g-droop"], **sections), "--runs", 1).stdout
    assert printed.partition("REGULATION")[2].splitlines()[1].split() == ["v2g-droop", "1.50", "1.50", "0", "20.0"]
    plain = desk.call("compare", desk.scenario(), "--runs", 1).stdout
    assert all(title in printed and title not in plain for title in ("REGULATION", "BATTERIES", "GENERATION"))


def test_a_descent_goes_on_through_hand_overs(desk):
    cuts = [{"target": "chargers", "from": f"03:{minute}", "to": f"03:{minute + 4}"} for minute in (10, 20, 30, 40)]
    controller = {**strategy("v2g-fleet")[0], "fallback": "v2g-droop"}
    fleet = car({"arrival_soc": 0.9}, response_delay="20s")
    metrics = desk.run(fleet, regulation={"primary": DROOP}, comms={"faults": cuts}, controllers=[controller])
    assert metrics["fallback_minutes"] > 4
    assert metrics["worst_target_miss"] < 1e-4


def test_the_bundled_sweep_loses_tracking_to_latency_and_loss(desk):
    vary = ["--vary=comms.link.latency=0s,2s", "--vary=comms.link.loss=0,0.5", "--metric=tracking_error_share"]
    rows = csv.DictReader(desk.call("sweep", PAPER / "links.yaml", "--jobs=1", *vary).stdout.splitlines())
    ideal, lossy, late, both = (float(row["mean"]) for row in rows)
    assert 5 * ideal < lossy < both
    # A whole step late, the error is the signal's change in a step, whose share of its size follows from the process.
    assert late == approx(math.sqrt(2 * (1 - math.exp(-2 / 120))), rel=0.2)


def test_the_papers_studies_on_real_records(desk, shared):
    profiles = shared / "data/profiles"
    frequency = f"grid.frequency={{file: {profiles}/freq_60hz_gmlc_1s_1day.csv, column: 2, unit: pu, step: 1s}}"
    regd = f"regulation.secondary={{capacity_kw: 10, file: {profiles}/reg_pjm_regd_2s_2days_converted.csv}}"
    for overrides in ([frequency], [frequency, regd]):
        metrics = five_cars(desk, *overrides)
        assert keeps_preferences(metrics)
        assert metrics["regulation_lasts_hours"] == 7
        assert five_cars(desk, *overrides, controller="uncoordinated")["regulation_lasts_hours"] < 6
    assert keeps_preferences(desk.json("run", PAPER / "one-car.yaml", "--set", frequency)["metrics"])
    assert desk.json("run", PAPER / "secondary.yaml", "--set", regd)["metrics"]["regulation_hours"] == 2


def sunny_month(desk):
    """Power is a hundredth of the irradiance, which clouds dim at random, plus a noise of 0.05 kW."""
    dice = random.Random(1)
    power, weather = ["time,power_kw"], ["time,ghi_clear,GHI,Air temperature"]
    for step in range(30 * 24):
        time = datetime(2026, 6, 1) + timedelta(hours=step)
        clear = max(0, -1000 * math.cos(time.hour / 12 * math.pi))
        light = clear * dice.uniform(0.3, 1)
        power.append(f"{time},{light / 100 + dice.gauss(0, 0.05):.4f}")
        weather.append(f"{time},{clear:.1f},{light:.1f},{dice.uniform(10, 25):.1f}")
    return desk.write("pv.csv", "\n".join(power)), "--weather", desk.write("weather.csv", "\n".join(weather))


def test_the_forecaster_learns_down_to_the_noise_and_serves_the_coordinator(desk):
    report = desk.json("fit", *sunny_month(desk), "--out", "pv.json")
    measured = [float(line.split(",")[1]) for line in (desk.folder / "pv.csv").read_text().splitlines()[1:]]
    test = report["step_ahead"]
    assert (report["training_rows"], test["rows"], len(report["model"]["neurons"])) == (669, 50, 6)
    assert test["network"]["rms_kw"] == approx(0.05, abs=0.015)
    assert test["persistence"]["rms_kw"] == approx(math.dist(measured[-50:], measured[-51:-1]) / math.sqrt(50))

    pv = {"file": "pv.csv", "scale": 2, "forecaster": {"model": "pv.json", "weather": "weather.csv"}}
    (demand,) = desk.trace(pv=pv, start="2026-06-29 00:00")["demands"]
    foreseen = demand["forecast_kw"]
    steps = [(time_s, kw) for time_s, kw in zip(foreseen["time_s"], foreseen["value"], strict=True) if time_s < 86400]
    errors = [abs(kw - 2 * measured[28 * 24 + int(time_s) // 3600]) for time_s, kw in steps]
    assert 0.02 < statistics.mean(errors) < 0.15


def test_the_forecaster_refuses_what_it_cannot_use(desk):
    arguments = sunny_month(desk)
    desk.json("fit", *arguments, "--out", "pv.json")
    assert "has no such column" in desk.call("fit", *arguments, "--column", "wind=3", status=2).stderr
    assert "could be the temperature" in desk.call("fit", "pv.csv", "--weather", "pv.csv", status=2).stderr
    scenario = desk.scenario(
        pv={"file": "pv.csv", "forecaster": {"model": "pv.json", "weather": "weather.csv"}}, start="2026-06-10 00:00"
    )
    assert "far outside" not in desk.call("check", scenario).stderr
    weather = desk.folder / "weather.csv"
    header, *rows = weather.read_text().splitlines()
    desk.write("blank.csv", "\n".join([header, *(row.rpartition(",")[0] + "," for row in rows)]))
    assert "has no values" in desk.call("fit", "pv.csv", "--weather", "blank.csv", status=2).stderr
    weather.write_text("\n".join([header, *(row.rpartition(",")[0] + ",290" for row in rows)]))
    assert "the temperature is far outside" in desk.call("check", scenario).stderr
    weather.write_text(weather.read_text().replace("2026-", "2025-"))
    assert "only 0 of its 720 rows" in desk.call("fit", *arguments, status=2).stderr
    assert "weather is missing" in desk.call("check", scenario, status=2).stderr
    model = json.loads((desk.folder / "pv.json").read_text())
    model["neurons"][0]["weights"].pop()
    desk.write("pv.json", json.dumps(model))
    assert "six weights each" in desk.call("check", scenario, status=2).stderr


def test_the_forecaster_beats_persistence_on_real_pv(desk, shared):
    stem = shared / "data/profiles/pv_serf_east_15min"
    report = desk.json("fit", f"{stem}_ac_power.csv", "--unit", "W", "--weather", f"{stem}_psm3_weather.csv")
    for test in (report["step_ahead"], report["day_ahead"]):
        assert test["network"]["rms_kw"] < test["persistence"]["rms_kw"]
