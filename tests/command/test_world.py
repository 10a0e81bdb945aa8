"""Warm-ups, unmanaged chargers, sensors, drivers' plans, and what varies between replications."""

import json
import math
import statistics

import pytest
from conftest import ACCEPTANCE, means
from pytest import approx

RECORD = "const plugsim_record* record = host->extension(agent, PLUGSIM_RECORD);"
NIGHT = {"price_per_kwh": 0.3, "periods": [{"from": "23:00", "to": "07:00", "price_per_kwh": 0.1}]}


def values(desk, name):
    return [
        (row["time"][11:], float(row["value"]))
        for row in desk.table("values.csv")
        if row["name"] == name and row["value"]
    ]


def test_a_warm_up_is_left_out_and_moves_no_draw(desk):
    car = {
        "count": 5,
        "arrival": {"normal": {"mean": "18:00", "sd": "1h"}},
        "energy_kwh": {"uniform": {"min": 5, "max": 20}},
    }
    load = {"constant_kw": 10, "noise": 0.2}
    assert desk.run(car, base_load=load, warm_up="3d") == approx(desk.run(car, base_load=load))
    assert len(desk.trace(car, warm_up="3d")["sessions"]) == 20


def test_a_car_from_the_warm_up_loads_the_grid_but_is_no_session(desk):
    metrics = desk.run(start="2026-01-15 19:00", duration="6h", warm_up="1d")
    assert (metrics["sessions"], metrics["peak_kw"], metrics["import_kwh"]) == approx((0, 7, 7))
    assert desk.events()[0] == ("19:00:00", "warmed_up", 7)
    assert desk.table("series.csv")[0]["elapsed_s"] == "0"


def test_a_load_manager_shares_what_unmanaged_chargers_leave(desk):
    car = {"count": 4, "unmanaged": "uncontrolled", "unmanaged_share": 0.5}
    metrics = desk.run(car, grid={"transformer_kva": 20}, controllers=["equal-share"])
    first = {
        row["charger"]: float(row["power_kw"]) for row in desk.table("events.csv") if row["time"][11:] == "18:00:00"
    }
    assert sorted(first.values()) == approx([3, 3, 7, 7])
    assert (metrics["overload_minutes"], metrics["energy_delivered_kwh"]) == approx((0, 56))


@pytest.mark.parametrize(("stay", "start"), [("10h", "23:00:00"), ("6h", "22:00:00"), ("4h", "18:00:00")])
def test_a_driver_waits_for_the_cheap_tariff_if_the_stay_allows(desk, stay, start):
    assert desk.run({"stay": stay}, tariff=NIGHT, controllers=["wait-for-tariff"])["energy_delivered_kwh"] == approx(14)
    assert [time for time, _, power in desk.events() if power > 0] == [start]


def test_a_share_of_the_drivers_waits(desk):
    waiting = {"plugin": "wait-for-tariff", "params": {"share": 0.3}}
    cost = desk.run({"count": 1000}, tariff=NIGHT, controllers=[waiting])["cost"]
    assert cost / 14000 == approx(0.3 * 0.1 + 0.7 * 0.3, abs=0.009)


def sampling(desk):
    return desk.plugin(
        "sampling",
        RECORD
        + """if (event->kind == PLUGSIM_PLUG_IN) host->watch_samples(agent, true);
        if (event->kind == PLUGSIM_SAMPLE) record->publish(agent, "volts", host->voltage_pu(agent));
        if (event->kind == PLUGSIM_SAMPLE) record->add_row(agent, "ticks", &(plugsim_cell){"one", 1}, 1);""",
    )


def test_samples_have_their_period_bias_and_noise(desk):
    sensors = {"period": "10s", "voltage_noise_pu": 0.01, "voltage_bias_pu": -0.02}
    desk.run({"sensors": sensors}, controllers=[sampling(desk)])
    volts = [value for _, value in values(desk, "volts")]
    assert len(volts) == 3600
    assert (statistics.mean(volts), statistics.stdev(volts)) == approx((0.98, 0.01), abs=0.0005)


@pytest.mark.parametrize(("timing", "instants"), [({}, 40), ({"instants": 3}, 3), ({"synchronous": True}, 1)])
def test_chargers_sample_at_their_own_instants(desk, timing, instants):
    desk.run({"count": 40, "stay": "5min", "sensors": {"period": "1min", **timing}}, controllers=[sampling(desk)])
    assert len({round(float(row["elapsed_s"]) % 60, 5) for row in desk.table("tables.csv")}) == instants


@pytest.mark.parametrize(
    ("sensors", "time"),
    [
        ({}, "19:00:20"),
        ({"period": "1min", "synchronous": True}, "19:01:00"),
        ({"frequency_bias_hz": -0.15}, "18:00:00"),
    ],
)
def test_a_band_is_crossed_when_the_sensors_show_it(desk, sensors, time):
    plugin = desk.plugin(
        "waiting",
        """if (event->kind == PLUGSIM_PLUG_IN) host->wake_outside(agent, PLUGSIM_FREQUENCY, 49.9, 51);
        if (event->kind == PLUGSIM_THRESHOLD) host->set_power_kw(agent, 7);""",
    )
    grid = {
        "frequency": {"generated": {"sd_hz": 0}, "stiffness_kw_per_hz": 1000},
        "events": [{"lose_kw": 200, "from": "19:00:20"}],
    }
    desk.run({"sensors": sensors or None}, grid=grid, controllers=[plugin])
    assert desk.events("threshold") == [(time, "threshold", 7)]


def test_a_booking_reaches_the_coordinator_and_ends_at_plug_in(desk):
    plugin = desk.plugin(
        "diary",
        RECORD
        + """if (event->kind != PLUGSIM_PEER) return NULL;
        const plugsim_peer* peer = host->peer(agent, 0);
        record->publish(agent, "booked_as", peer->status->booked_as);
        const plugsim_time ahead = peer->booking_count ? peer->bookings[0].arrival - host->now(agent) : 0;
        record->publish(agent, "hours", ahead / 3600e6);""",
        role="coordinator",
    )
    desk.run({"bookings": {"ahead": "3h", "arrival_error": "30min"}}, controllers=[plugin])
    assert values(desk, "hours") == [("15:00:00", 3.5), ("18:00:00", 0)]
    assert ("18:00:00", 1) in values(desk, "booked_as")


@pytest.mark.parametrize("plugin", ["uncontrolled", "equal-share", "constant-rate", "latest-start"])
def test_an_announced_change_of_plans_is_met(desk, plugin):
    metrics = desk.run({"changes": {"at": 0.3, "energy_factor": 1.5, "leave_earlier": "2h"}}, controllers=[plugin])
    assert (metrics["energy_requested_kwh"], metrics["energy_delivered_kwh"]) == approx((21, 21))
    assert desk.events("unplug")[0][0] == "02:00:00"


def test_an_unannounced_departure_catches_a_planner_out(desk):
    changes = {"at": 0.3, "leave_earlier": "2h", "announced": False}
    assert desk.run({"changes": changes}, controllers=["constant-rate"])["energy_delivered_kwh"] == approx(14 * 0.8)


def test_a_need_that_falls_below_what_was_delivered_ends_the_charge(desk):
    metrics = desk.run({"changes": {"at": 0.1, "energy_factor": 0.25}})
    assert (metrics["energy_requested_kwh"], metrics["energy_delivered_kwh"]) == approx((3.5, 7))


def test_published_values_give_power_by_level_and_oscillation(desk):
    plugin = desk.plugin(
        "stepping",
        RECORD
        + """if (event->kind != PLUGSIM_PLUG_IN && event->kind != PLUGSIM_WAKE) return NULL;
        const int odd = host->now(agent) / 3600000000 % 2;
        record->publish(agent, "level", 1 + odd);
        record->warn(agent, "it steps");
        host->set_power_kw(agent, odd ? 2 : 5);
        host->wake_at(agent, host->now(agent) + 3600000000);""",
    )
    metrics = desk.run(controllers=[plugin], observe={"power_by": {"value": "level", "levels": 3}})
    assert [metrics[f"{name}.level.{level}"] for name in ("power_kw", "car_hours") for level in (1, 2, 3)] == approx(
        [5, 2, 0, 2, 2, 0]
    )
    assert metrics["oscillation_kw_per_hour"] == approx(6 / 24), "5, 2, 5, 2, 0 kW has one dip of 3 kW"
    (row,) = desk.table("car_values.csv")
    assert [float(row[column]) for column in ("last", "mean", "min", "max")] == [2, 1.5, 1, 2]
    assert desk.call("run", "scenario.yaml", "--plugin-dir", ".").stderr.count("it steps") == 1


def test_tapering_is_no_oscillation(desk):
    assert desk.run({"battery": {"capacity_kwh": 40, "model": "cccv"}})["oscillation_kw_per_hour"] == 0


def test_import_export_and_self_consumption(desk):
    metrics = desk.run(base_load={"constant_kw": 1}, pv={"daily_kw": [0, 0, 4, 0]})
    names = ("import_kwh", "export_kwh", "generation_kwh", "self_consumption_share")
    assert [metrics[name] for name in names] == approx([18 + 14, 18, 24, 0.25])


def test_observed_buses_and_the_builders_flow_agree_with_the_grid(desk):
    plugin = desk.plugin(
        "builder",
        RECORD
        + """if (event->kind != PLUGSIM_START) return NULL;
        const plugsim_topology* grid = host->extension(agent, PLUGSIM_TOPOLOGY);
        double kw[] = {1e9}, drop[2], source;
        if (grid->solve(agent, host->now(agent), kw, drop, NULL, NULL)) return "a terawatt has a solution";
        kw[0] = 7;
        if (!grid->solve(agent, host->now(agent), kw, drop, &source, NULL)) return "no solution";
        record->publish(agent, "volts", source - drop[0]);""",
        role="coordinator",
        agent="PLUGSIM_SCHEDULE_BUILDER",
    )
    sections = {
        "grid": {"file": str(ACCEPTANCE / "four-node.m")},
        "observe": {"buses": "all", "from": "18:00", "to": "02:00"},
    }
    desk.run({"bus": 3}, controllers=[plugin], **sections)
    ((_, foreseen_pu),) = values(desk, "volts")
    metrics = desk.run({"bus": 3}, **sections)
    assert foreseen_pu < 1
    assert metrics["min_voltage_pu.3"] == approx(foreseen_pu, abs=1e-8)
    assert 1 - metrics["mean_voltage_pu.3"] == approx((1 - foreseen_pu) * 0.25, rel=1e-4)
    assert metrics["drop_sd_pu.3"] == approx((1 - foreseen_pu) * math.sqrt(0.25 * 0.75), rel=1e-4)


def test_noise_has_its_size_and_memory_and_the_forecast_lacks_it(desk):
    load = {"constant_kw": 10, "noise": {"sd": 0.1, "correlation_time": "1h", "step": "30min"}}
    (demand,) = desk.trace(base_load=load, duration="200d")["demands"]
    power = demand["power_kw"]["value"]
    assert (statistics.mean(power), statistics.stdev(power)) == approx((10, 1), abs=0.07)
    assert statistics.correlation(power[1:], power[:-1]) == approx(math.exp(-0.5), abs=0.03)
    assert demand["forecast_kw"]["value"] == [10]


def fortnight(desk):
    """Each day's load is its date. 5 January 2026 is a Monday."""
    rows = [f"2026-01-{day:02} {hour:02}:00,{day}" for day in range(5, 19) for hour in (0, 12)]
    return desk.write("load.csv", "\n".join(["time,kw", *rows]))


def test_days_are_drawn_from_like_days(desk):
    load = {"file": fortnight(desk), "resample": "like-day"}
    desk.run(base_load=load, start="2026-06-01 00:00", duration="280d")
    drawn = {False: set(), True: set()}
    for row in desk.table("series.csv")[:-1]:
        drawn[float(row["elapsed_s"]) // 86400 % 7 >= 5].add(float(row["base_load_kw"]))
    assert drawn == {True: {10, 11, 17, 18}, False: {5, 6, 7, 8, 9, 12, 13, 14, 15, 16}}


def test_the_row_without_cars_varies_with_the_load(desk):
    scenario = desk.scenario(base_load={"file": fortnight(desk), "resample": "any-day"}, start="2026-06-01 00:00")
    comparison = desk.json("compare", scenario, "--runs", 400)
    assert comparison["no_cars"]["metrics"]["peak_kw"]["mean"] == approx(11.5, abs=0.7)
    assert means(comparison)["uncontrolled"]["peak_kw"] == approx(
        comparison["no_cars"]["metrics"]["peak_kw"]["mean"] + 7
    )


def logged(desk, **options):
    """Two chargers, on each of which a car takes as many kWh as the date."""
    rows = [f"{name},2026-01-{day:02} 18:00,2026-01-{day:02} 23:00,{day}" for day in range(5, 19) for name in "ab"]
    desk.write("log.csv", "\n".join(["charger,arrival,departure,energy_kwh", *rows]))
    return {"arrival": None, "stay": None, "energy_kwh": None, "sessions": {"file": "log.csv", **options}}


def test_copies_of_a_log_draw_whole_days_of_their_own(desk):
    trace = desk.trace({**logged(desk, resample="Any_Day"), "count": 200})
    energy = {trace["chargers"][one["charger"]]["name"]: one["energy_kwh"] for one in trace["sessions"]}
    assert len(energy) == 200
    assert all(energy[name] == energy["a" + name[1:]] for name in energy)
    assert set(energy.values()) == set(range(5, 19))


def test_more_cars_keep_the_log_as_recorded(desk):
    trace = desk.trace({**logged(desk), "count": 3}, start=None, duration=None)
    first = [one["energy_kwh"] for one in trace["sessions"] if trace["chargers"][one["charger"]]["name"] == "a"]
    assert (len(trace["chargers"]), first) == (3, list(range(5, 19)))


def test_a_saved_trace_keeps_all_of_this(desk):
    car = {
        "count": 6,
        "unmanaged": {"plugin": "fixed-limit", "params": {"power_kw": 3}},
        "unmanaged_share": 0.3,
        "sensors": {
            "period": "1min",
            "voltage_noise_pu": 0.01,
            "frequency_bias_hz": {"normal": {"mean": 0, "sd": 0.01}},
        },
        "bookings": {"ahead": "2h", "probability": 0.7},
        "changes": {"probability": 0.7, "energy_factor": 0.8, "leave_earlier": "1h"},
        "response_delay": "2s",
        "ramp_kw_per_s": 1,
        "discharge_kw": 7,
        "battery": {
            "capacity_kwh": 60,
            "arrival_soc": {"uniform": {"min": 0.2, "max": 0.9}},
            "target_soc": 0.7,
            "max_soc": 0.9,
            "max_c_rate": 0.1,
            "usable_kwh": 9,
        },
    }
    scenario = desk.scenario(
        car,
        warm_up="1d",
        base_load={"constant_kw": 5, "noise": 0.2},
        storage=[{"capacity_kwh": 10, "power_kw": 5, "initial_soc": 0.37}],
        regulation={
            "primary": {"kw_per_hz": 100, "limit_kw": 5},
            "secondary": {"capacity_kw": 5, "generated": {"sd": 0.4, "step": "5min"}},
        },
        grid={"transformer_kva": 25},
        controllers=["least-laxity"],
    )
    desk.call("trace", scenario, "--out", "saved.json")
    assert json.loads((desk.folder / "saved.json").read_text())["revisions"]
    assert desk.json("run", scenario, "--trace", "saved.json") == desk.json("run", scenario)


@pytest.mark.parametrize(
    ("car", "sections", "message"),
    [
        ({"unmanaged": "equal-share"}, {}, "needs a coordinator"),
        ({"unmanaged_share": 0.5}, {}, "need a plugin of their own"),
        ({"sensors": {"voltage_noise_pu": 0.01}}, {}, "Add a period"),
        ({"changes": {"probability": 0.5}}, {}, "change nothing"),
        ({"model": "absent.json"}, {}, "has no effect"),
        ({}, {"base_load": {"constant_kw": 1, "resample": "any-day"}}, "no file to draw days from"),
        ({}, {"observe": {"buses": "all"}}, "has no buses"),
        ({}, {"observe": {"buses": "9"}, "grid": {"file": str(ACCEPTANCE / "four-node.m")}}, 'no bus "9"'),
        ({}, {"observe": {"from": "2027-01-01 00:00"}}, "leave nothing of the run"),
    ],
)
def test_mistakes_are_refused_with_their_place(desk, car, sections, message):
    error = desk.call("check", desk.scenario(car, **sections), status=2).stderr
    assert message in error
    assert "scenario.yaml:" in error


def test_a_plugin_can_refuse_a_scenario(desk):
    plugin = desk.plugin("picky", 'if (event->kind == PLUGSIM_PLUG_IN) host->refuse(agent, "it wants two cars.");')
    error = desk.call("compare", desk.scenario(controllers=[plugin]), "--plugin-dir", ".", status=2).stderr
    assert "it wants two cars" in error


def test_check_finds_what_a_plugin_refuses_at_its_start(desk):
    plugin = desk.plugin("picky", 'if (event->kind == PLUGSIM_START) host->refuse(agent, "it wants a tariff.");')
    done = desk.call("check", desk.scenario(controllers=[plugin]), "--plugin-dir", ".", status=2)
    assert "it wants a tariff" in done.stderr and "ready" not in done.stdout
