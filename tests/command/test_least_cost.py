"""The bound of perfect foresight, and the coordinator that plans for cost."""

import random

import pytest
from conftest import ACCEPTANCE, means
from pytest import approx

NIGHT = {"price_per_kwh": 0.3, "periods": [{"from": "23:00", "to": "02:00", "price_per_kwh": 0.1}]}


def test_the_bound_on_two_cars_and_the_distance_from_it(desk):
    # 28 kWh over ten hours on 4 kW of other load. 6 kW are free in the three cheap hours.
    scenario = desk.scenario(
        {"count": 2},
        grid={"transformer_kva": 10},
        base_load={"daily_kw": [4] * 24},
        tariff=NIGHT,
        controllers=["uncontrolled", "least-cost"],
    )
    found = desk.json("compare", scenario, "--bound")
    best = {"peak_kw": 6.8, "cost": 18 * 0.1 + 10 * 0.3, "overload_kwh": 0, "energy_delivered_kwh": 28}
    assert means(found)["bound"] == approx(best)
    assert found["controllers"][0]["from_bound"]["peak_kw"]["mean"] == approx(18 - 6.8)
    assert {name: means(found)["least-cost"][name] for name in best} == approx({**best, "peak_kw": 10}, abs=1e-3)
    assert "FROM THE BOUND" in desk.call("compare", scenario, "--bound").stdout


def test_an_ideal_battery_waits_for_cheap_hours_at_the_end_of_its_stay(desk):
    car = {"stay": "8h", "battery": {"capacity_kwh": 60}}
    assert desk.run(car, tariff=NIGHT, controllers=["least-cost"])["cost"] == approx(14 * 0.1, abs=1e-3)


def test_hours_without_a_price_get_a_warning(desk):
    night = {"from": "22:00", "to": "06:00", "price_per_kwh": 0.1}
    day = {"from": "06:00", "to": "22:00", "price_per_kwh": 0.3}
    assert "they are free" in desk.call("check", desk.scenario(tariff={"periods": [night]})).stderr
    assert not desk.call("check", desk.scenario(tariff={"periods": [night, day]})).stderr


def test_a_peak_that_came_before_the_cars_is_paid_for_already(desk):
    # The load of 14:00 leaves room for both cars at full power, in the three cheap hours.
    metrics = desk.run(
        {"count": 2},
        base_load={"daily_kw": [0] * 14 + [60] + [0] * 9},
        tariff=NIGHT,
        controllers=[{"plugin": "least-cost", "params": {"demand_charge_per_kw": 12}}],
    )
    assert metrics["cost"] == approx(28 * 0.1)


def test_the_bound_says_when_no_schedule_avoids_overload(desk):
    scenario = desk.scenario({"count": 2}, grid={"transformer_kva": 2})
    bound = desk.json("compare", scenario, "--bound")["controllers"][-1]
    assert (bound["overload_probability"]["mean"], bound["metrics"]["overload_kwh"]["mean"]) == (1, approx(8))


def test_the_bound_may_discharge(desk):
    # The battery gives 3 kW through the hour of the peak, and has time to make it up.
    car = {"energy_kwh": 5, "discharge_kw": 3, "battery": {"capacity_kwh": 60, "arrival_soc": 0.5}}
    scenario = desk.scenario(car, base_load={"daily_kw": [1] * 19 + [9] + [1] * 4})
    assert means(desk.json("compare", scenario, "--bound"))["bound"]["peak_kw"] == approx(6)


def test_a_demand_charge_flattens_the_load(desk):
    plan = {"plugin": "least-cost", "params": {"demand_charge_per_kw": 10}}
    metrics = desk.run({"count": 2}, tariff=NIGHT, controllers=[plan])
    assert (metrics["peak_kw"], metrics["energy_delivered_kwh"]) == approx((2.8, 28), abs=0.01)


def test_least_cost_serves_everyone_without_a_tariff(desk):
    found = means(desk.json("compare", ACCEPTANCE / "two-cars.yaml", "--set", "controllers=[least-cost]", "--bound"))
    assert found["least-cost"]["overload_minutes"] == 0 and found["least-cost"]["energy_delivered_kwh"] == approx(35)


@pytest.mark.parametrize("seed", range(8))
def test_no_controller_that_delivers_as_much_beats_the_bound(desk, seed):
    draw = random.Random(seed)
    car = {
        "count": draw.randint(2, 8),
        "charger_kw": {"uniform": {"min": 3, "max": 11}},
        "arrival": {"uniform": {"min": "15:00", "max": "22:00"}},
        "stay": {"uniform": {"min": "2h", "max": "12h"}},
        "energy_kwh": {"uniform": {"min": 2, "max": 20}},
        "battery": draw.choice([None, {"capacity_kwh": 50, "model": "cccv"}]),
        "min_current_a": draw.choice([None, 6]),
    }
    names = [
        "uncontrolled",
        "off-peak-timer",
        "constant-rate",
        "latest-start",
        "equal-share",
        "least-laxity",
        "valley-fill",
        "least-cost",
    ]
    scenario = desk.scenario(
        car,
        seed=seed,
        tariff=NIGHT,
        controllers=names,
        grid={"transformer_kva": draw.randint(25, 45)},
        base_load={"daily_kw": [draw.randint(0, 15) for _ in range(24)]},
    )
    found = means(desk.json("compare", scenario, "--bound"))
    bound = found.pop("bound")
    equals = [one for one in found.values() if one["energy_delivered_kwh"] > bound["energy_delivered_kwh"] - 1e-6]
    assert equals and found["least-cost"]["overload_minutes"] == 0
    assert found["uncontrolled"]["energy_delivered_kwh"] == approx(bound["energy_delivered_kwh"])
    for one in equals:
        assert one["peak_kw"] >= bound["peak_kw"] - 1e-5 and one["overload_kwh"] >= bound["overload_kwh"] - 1e-5
        assert one["overload_kwh"] > 0 or one["cost"] >= bound["cost"] - 1e-5
