"""What the bundled strategies have in common: a car that can be filled is, whatever its battery and its charger."""

import pytest
from conftest import means
from pytest import approx

# The cheap hour is the stay's last, so a strategy that goes by price has every reason to be late.
LATE_TARIFF = {"price_per_kwh": 0.3, "periods": [{"from": "03:00", "to": "05:00", "price_per_kwh": 0.1}]}
LATEST_START = {"plugin": "latest-start", "params": {"finish_early": "0s"}}


def delivered_kwh(desk, car, controllers, **sections):
    compared = desk.json("compare", desk.scenario(car, controllers=controllers, **sections), "--runs", 1)
    return {name: metrics["energy_delivered_kwh"] for name, metrics in means(compared).items()}


@pytest.mark.parametrize("efficiency", [1, 0.8])
def test_those_that_plan_allow_for_the_taper_and_the_losses(desk, efficiency):
    battery = {"model": "cccv", "capacity_kwh": 40, "arrival_soc": 0.6, "target_soc": 1, "efficiency": efficiency}
    planners = [LATEST_START, "wait-for-tariff", "constant-rate", "valley-fill", "least-cost", "solar-surplus"]
    found = delivered_kwh(desk, {"energy_kwh": None, "battery": battery}, planners, tariff=LATE_TARIFF)
    assert found == approx(dict.fromkeys(found, 16 / efficiency), abs=0.01)


def test_those_that_start_late_allow_for_a_slow_charger(desk):
    slow = {"response_delay": "30s", "ramp_kw_per_s": 0.1}
    found = delivered_kwh(desk, slow, [LATEST_START, "wait-for-tariff", "least-cost"], tariff=LATE_TARIFF)
    assert found == approx(dict.fromkeys(found, 14), abs=1e-3)


def test_the_local_rules_outlive_a_clock_that_steps_back(desk):
    battery = {"capacity_kwh": 70, "arrival_soc": 0.3, "target_soc": 0.5}
    fault = {"target": "chargers", "kind": "clock", "offset": "2h", "from": "17:00", "to": "19:00"}
    rules = ["volt-watt", "sigmoid", "voltage-feedback", "frequency-droop"]
    found = delivered_kwh(desk, {"energy_kwh": None, "battery": battery}, rules, comms={"faults": [fault]})
    assert found == approx(dict.fromkeys(found, 14))
