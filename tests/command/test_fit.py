"""plugsim fit, on logs of known make and against scikit-learn."""

import json
from datetime import datetime, timedelta

import numpy as np
import pytest
from pytest import approx
from scipy.stats import ks_2samp, multivariate_normal
from sklearn.mixture import GaussianMixture

FIRST = datetime(2025, 3, 1)


def write_log(desk, days=100, cars=6, heading="charger"):
    """Half of the cars come around midnight for 8 h and 20 kWh, and half at noon for 2 h and 5 kWh."""
    random = np.random.default_rng(1)
    rows = []
    for day in range(days):
        for car in range(cars):
            hour, stay, energy = (23.5, 8, 20) if car % 2 else (12, 2, 5)
            arrival = FIRST + timedelta(days=day, seconds=int(3600 * random.normal(hour, 1)))
            departure = arrival + timedelta(seconds=int(3600 * stay * random.lognormal(0, 0.2)))
            rows.append((f"c{car}", arrival, departure, round(energy * random.lognormal(0, 0.3), 3)))
    desk.write(
        "log.csv", f"{heading},arrival,departure,energy_kwh\n" + "".join("{},{},{},{}\n".format(*row) for row in rows)
    )
    return rows


def sessions_of(rows):
    """Each one's day, and its hour of arrival, stay and energy."""
    days = np.array([arrival.toordinal() for _, arrival, _, _ in rows])
    hour = timedelta(hours=1)
    values = [(a.hour + a.minute / 60 + a.second / 3600, (d - a) / hour, energy) for _, a, d, energy in rows]
    return days - days.min(), np.array(values)


def points_of(sessions, cut_h):
    return np.column_stack([(sessions[:, 0] - cut_h) % 24 + cut_h, np.log(sessions[:, 1:])])


def test_stays_that_overlap_keep_their_energy_and_the_time_for_it(desk):
    point = {"arrival_hours": (12, 3), "log_stay_hours": (np.log(2), 1e-9), "log_energy_kwh": (np.log(10), 1e-9)}
    model = {
        "format": 1,
        "kind": "behaviour",
        "stays_per_car_day": 4,
        "max_stay_hours": 5,
        "max_energy_kwh": 20,
        "max_mean_power_kw": 7,
        "components": [{"weight": 1} | {key: {"mean": mean, "sd": sd} for key, (mean, sd) in point.items()}],
    }
    car = {
        "count": 20,
        "arrival": None,
        "stay": None,
        "energy_kwh": None,
        "model": desk.write("model.json", json.dumps(model)),
    }
    metrics = desk.run(car, start="2026-01-15 02:00", duration="10d")
    assert metrics["sessions"] == approx(20 * 10 * 4, abs=3)
    assert metrics["energy_requested_kwh"] == approx(10 * metrics["sessions"])
    assert metrics["drivers_served_share"] == 1


def test_it_recovers_the_habits_that_made_the_log(desk):
    write_log(desk)
    report = desk.json("fit", "log.csv", "--out", "drivers.json")
    model = json.loads((desk.folder / "drivers.json").read_text())
    assert model == report["model"]
    assert (report["sessions"], report["cars"], model["stays_per_car_day"]) == approx((600, 6, 1), abs=0.01)
    found = sorted(
        (
            one["arrival_hours"]["mean"] % 24,
            np.exp(one["log_stay_hours"]["mean"]),
            np.exp(one["log_energy_kwh"]["mean"]),
            one["weight"],
        )
        for one in model["components"]
    )
    assert np.array(found) == approx(np.array([(12, 2, 5, 0.5), (23.5, 8, 20, 0.5)]), rel=0.05)


def test_a_fleet_draws_from_the_saved_model(desk):
    _, sessions = sessions_of(write_log(desk))
    desk.call("fit", "log.csv", "--out", "drivers.json")
    metrics = desk.run(fleet=[{"model": "drivers.json", "count": 100, "charger_kw": 11}], duration="20d")
    assert metrics["sessions"] == approx(2000, rel=0.07)
    assert metrics["energy_requested_kwh"] / metrics["sessions"] == approx(sessions[:, 2].mean(), rel=0.07)


def test_its_scores_match_scipy_and_scikit_learn(desk):
    days, sessions = sessions_of(write_log(desk))
    report = desk.json("fit", "log.csv")
    kept, held = sessions[days % 5 != 4], sessions[days % 5 == 4]
    assert report["held_out"]["sessions"] == len(held)
    for axis, name in enumerate(("arrival", "stay", "energy")):
        expected = ks_2samp(kept[:, axis], held[:, axis]).statistic
        assert report["held_out"]["other_days"][f"{name}_distance"] == approx(expected)
    for size, name in ((2, "mixture"), (1, "one_gaussian")):
        # One Gaussian depends on which of the two empty stretches of the day is cut.
        scores = [
            GaussianMixture(size, reg_covar=1e-3, random_state=0)
            .fit(points_of(kept, cut_h))
            .score(points_of(held, cut_h))
            for cut_h in (6, 18)
        ]
        ours = report["held_out"][name]["log_likelihood"] + np.log(held[:, 1:]).sum(axis=1).mean()
        assert min(abs(ours - score) for score in scores) < 1e-4

    density = np.zeros(len(sessions))
    for one in report["model"]["components"]:
        mean, sd = np.array(
            [list(one[key].values()) for key in ("arrival_hours", "log_stay_hours", "log_energy_kwh")]
        ).T
        a, b, c = (one["correlations"][key] for key in ("arrival_stay", "arrival_energy", "stay_energy"))
        normal = multivariate_normal(mean, np.outer(sd, sd) * [[1, a, b], [a, 1, c], [b, c, 1]])
        density += one["weight"] * normal.pdf(points_of(sessions, mean[0] - 12))
    assert report["log_likelihood"] == approx(np.log(density / sessions[:, 1] / sessions[:, 2]).mean())


def test_it_overwrites_nothing_unasked(desk):
    write_log(desk, days=20)
    desk.write("model.json", "mine")
    assert "--force" in desk.call("fit", "log.csv", "--out", ".", status=2).stderr
    assert (desk.folder / "model.json").read_text() == "mine"
    assert "model: ./model.json" in desk.call("fit", "log.csv", "--out", ".", "--force").stdout


@pytest.mark.parametrize(
    ("days", "options", "complaint"),
    [
        (1, [], "log.csv: a model needs at least 10 sessions, and this log has 6"),
        (5, ["--components", 4], "too few or too alike for 4 components"),
        (5, ["--components", 0], "--components cannot be"),
        (5, ["--criterion", "best"], "--criterion"),
    ],
)
def test_it_refuses_what_it_cannot_fit_and_writes_nothing(desk, days, options, complaint):
    write_log(desk, days)
    assert complaint in desk.call("fit", "log.csv", "--out", "new/model.json", *options, status=2).stderr
    assert not (desk.folder / "new").exists()


def test_it_says_what_it_leaves_out_or_assumes(desk):
    rows = "".join(f"2025-03-01 {hour:02}:00,2025-03-01 {hour:02}:30,{min(hour, 1)}\n" for hour in range(13))
    done = desk.call("fit", desk.write("log.csv", "arrival,departure,energy_kwh\n" + rows), "--json")
    for warning in ("log.csv:2: 1 row skipped: zero energy", "too short to test", "names no chargers"):
        assert warning in done.stderr
    assert "held_out" not in json.loads(done.stdout)


def test_sessions_that_are_all_alike_give_one_narrow_component(desk):
    rows = "".join(f"a,2025-03-{day:02} 18:00,2025-03-{day:02} 22:00,9\n" for day in range(1, 31))
    (only,) = desk.json("fit", desk.write("log.csv", "charger,arrival,departure,energy_kwh\n" + rows))["model"][
        "components"
    ]
    assert (only["arrival_hours"]["mean"] % 24, only["arrival_hours"]["sd"]) == approx((18, 1e-3**0.5))
