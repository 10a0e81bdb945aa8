"""Batteries, chargers' hardware and drivers."""

from math import exp

import pytest
from pytest import approx


def limit(power_kw):
    return [{"plugin": "fixed-limit", "params": {"power_kw": power_kw}}]


def test_efficiency_adds_to_the_energy_at_the_meter(desk):
    battery = {"capacity_kwh": 50, "arrival_soc": 0.3, "target_soc": 0.84, "efficiency": 0.9}
    assert desk.run({"energy_kwh": None, "battery": battery})["energy_delivered_kwh"] == approx(0.54 * 50 / 0.9)
    assert float(desk.table("charges.csv")[0]["final_soc"]) == approx(0.84)


@pytest.mark.parametrize("hours", [1, 2.1, 2.5, 3.3, 4.9])
def test_the_taper_follows_the_exponential_within_its_bound(desk, hours):
    # 10 kW fill 20 kWh in 2 h. The last 10 kWh then decay with a time constant of 1 h.
    battery = {"capacity_kwh": 50, "arrival_soc": 0.4, "model": "cccv"}
    metrics = desk.run({"charger_kw": 10, "energy_kwh": None, "battery": battery, "stay": f"{hours}h"})
    left = 30 - 10 * hours if hours < 2 else 10 * exp(2 - hours)
    assert metrics["worst_shortfall_kwh"] == approx(left, rel=0.0014)


@pytest.mark.parametrize(
    ("hardware", "set_point_kw", "power_kw", "limited_by"),
    [
        ({}, 1, 1, ""),
        ({}, 9, 7, "rating"),
        ({"car_kw": 3.6}, 5, 3.6, "car"),
        ({"whole_amperes": True}, 3, 13 * 0.23, "whole_amperes"),
        ({"whole_amperes": True}, 1.38, 1.38, ""),
        ({"whole_amperes": True}, 1.37, 0, "minimum_current"),
        ({"min_current_a": 6, "charger_kw": 11}, 4.1, 0, "minimum_current"),
        ({"whole_amperes": True, "charger_kw": 11}, 5, 7 * 0.69, "whole_amperes"),
    ],
)
def test_the_charger_enforces_its_hardware(desk, hardware, set_point_kw, power_kw, limited_by):
    desk.plugin("steady", f"if (event->kind == PLUGSIM_PLUG_IN) host->set_power_kw(agent, {set_point_kw});")
    assert desk.run(hardware, controllers=["steady"])["peak_kw"] == approx(power_kw)
    assert desk.table("events.csv")[0]["limited_by"] == limited_by


def test_discharge_stops_at_the_lowest_charge_and_can_overload_backwards(desk):
    desk.plugin("drain", "if (event->kind == PLUGSIM_PLUG_IN) host->set_power_kw(agent, -100);")
    battery = {"capacity_kwh": 50, "arrival_soc": 0.6, "min_soc": 0.2, "discharge_efficiency": 0.9}
    car = {"energy_kwh": None, "battery": battery, "discharge_kw": 6}
    metrics = desk.run(car, controllers=["drain"], grid={"transformer_kva": 5})
    assert (metrics["energy_discharged_kwh"], metrics["valley_kw"], metrics["overload_minutes"]) == approx(
        (18, -6, 180)
    )
    assert metrics["worst_shortfall_kwh"] == approx(40)
    assert desk.run(controllers=["drain"])["valley_kw"] == 0


def test_a_strategy_sees_only_the_stated_departure(desk):
    # Told of 20 h, it spreads 14 kWh over them, and the car leaves after 10 h.
    metrics = desk.run({"stated_departure_error": "10h"}, controllers=["constant-rate"])
    assert (metrics["energy_delivered_kwh"], metrics["drivers_served_share"]) == approx((7, 0))


def test_driver_metrics(desk):
    desk.write(
        "log.csv", "arrival,departure,kwh\n2026-01-15 18:00,2026-01-15 20:00,4\n2026-01-15 18:00,2026-01-15 20:00,8\n"
    )
    metrics = desk.run(fleet=[{"sessions": "log.csv", "charger_kw": 7}], controllers=limit(2))
    assert (metrics["drivers_served_share"], metrics["worst_shortfall_kwh"]) == approx((0.5, 4))
    assert metrics["fairness"] == approx(1.5**2 / (2 * 1.25))


def test_a_driver_whom_the_end_of_the_run_cuts_short_is_not_judged(desk):
    metrics = desk.run(duration="7h")
    assert (metrics["energy_delivered_kwh"], metrics["drivers_served_share"], metrics["worst_shortfall_kwh"]) == approx(
        (7, 1, 0)
    )
    assert desk.table("charges.csv")[0]["cut_short"] == "true"


@pytest.mark.parametrize("words", [["run"], ["capacity", "--max-cars", 3]])
def test_a_run_that_cuts_many_drivers_short_gets_a_warning(desk, words):
    grid = {"transformer_kva": 50}
    assert "ends before 100% of the cars" in desk.call(*words, desk.scenario(duration="7h", grid=grid)).stderr
    assert not desk.call(*words, desk.scenario(duration="9h", grid=grid)).stderr


def test_a_driver_is_owed_the_need_and_what_was_fed_back(desk):
    # It gives 1 kWh in the first hour, and takes 2.7 of the 3 that it then lacks.
    desk.plugin(
        "dip",
        """if (event->kind == PLUGSIM_PLUG_IN) {
               host->set_power_kw(agent, -1);
               host->wake_at(agent, host->now(agent) + 3600000000);
           }
           if (event->kind == PLUGSIM_WAKE) host->set_power_kw(agent, 0.3);""",
    )
    car = {
        "energy_kwh": None,
        "battery": {"capacity_kwh": 100, "arrival_soc": 0.78, "target_soc": 0.8},
        "discharge_kw": 6,
    }
    for least, served in (0.89, 1), (0.91, 0):
        assert desk.run(car, controllers=["dip"], limits={"served_share": least})["drivers_served_share"] == served


def test_a_charge_that_cannot_fit_its_stay_is_reported(desk):
    assert "1 of 1 charges cannot fit their stay" in desk.call("check", desk.scenario({"stay": "1h"})).stderr
    assert desk.call("check", desk.scenario({"stay": "2h"})).stderr == ""


def test_a_car_that_is_pushed_aside_is_interrupted_once(desk):
    desk.write(
        "log.csv", "arrival,departure,kwh\n2026-01-15 18:00,2026-01-16 07:00,14\n2026-01-15 19:00,2026-01-15 21:00,7\n"
    )
    metrics = desk.run(
        fleet=[{"sessions": "log.csv", "charger_kw": 7}], grid={"transformer_kva": 7}, controllers=["earliest-deadline"]
    )
    assert (metrics["interruptions"], metrics["energy_delivered_kwh"], metrics["overload_minutes"]) == approx(
        (1, 21, 0)
    )
    assert [row["full_at"][11:] for row in desk.table("charges.csv")] == ["20:00:00", "21:00:00"]
