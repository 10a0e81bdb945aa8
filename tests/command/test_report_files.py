"""What a study saves for its report, and rebuilding the report from that."""

import json
import math

import numpy as np
import pytest
from conftest import ACCEPTANCE
from pytest import approx
from scipy import stats

OVERLAP = ACCEPTANCE / "overlap.yaml"


def plots(desk):
    return json.loads((desk.folder / "out/plots.json").read_text())


def steps(curve):
    return [
        (at / 3600, None if value == "NaN" else value) for at, value in zip(curve["at_s"], curve["value"], strict=True)
    ]


def column(desk, controller, metric):
    return np.array([float(row[metric]) for row in desk.table("runs.csv") if row["controller"] == controller])


def test_a_strip_tells_of_power_link_and_fallback(desk):
    desk.call("run", ACCEPTANCE / "lost-link.yaml", "--controller", "failsafe", "--out", "out")
    saved = plots(desk)
    (run,) = saved["runs"]
    late = run["chargers"][1]
    assert saved["limits"]["rating_kva"] == 20
    assert steps(late["link_down"]) == steps(run["curves"]["links_down_share"]) == [(6.5, 1), (9, 0)]
    (noticed, _), (restored, _) = [step for step in steps(late["offline"]) if step[0] > 1]
    assert 6.5 < noticed <= 6.5 + 2 / 60 and 9 <= restored < 9.05
    assert (7, 1) in steps(late["fallback"]) and (7, 4.2) in steps(late["power_kw"])
    assert steps(late["power_kw"])[-1] == (19, None)


def test_outages_that_overlap_count_once(desk):
    faults = [
        {"target": "chargers", "share": 0.5, "from": "14:00", "to": "20:00"},
        {"target": "coordinator", "from": "15:00", "to": "16:00"},
        {"target": "chargers", "from": "18:00", "to": "21:00"},
    ]
    desk.run({"count": 4}, comms={"faults": faults})
    assert steps(plots(desk)["runs"][0]["curves"]["links_down_share"]) == [(2, 0.5), (3, 1), (4, 0.5), (6, 1), (9, 0)]


def test_the_load_duration_curve_adds_up_the_hours(desk):
    desk.call("run", ACCEPTANCE / "two-cars.yaml", "--out", "out")
    assert plots(desk)["runs"][0]["load_duration"] == {"load_kw": [24, 17, 10], "hours": [1, 4, 24]}


def test_bands_follow_the_binomial_law(desk):
    # A car that arrives between 18:00 and 22:00 charges within 20:00 to 20:05 with probability 65/240.
    desk.call("compare", OVERLAP, "--runs", 1500, "--set", "fleet[0].count=1", "--out", "out")
    (spread,) = plots(desk)["spreads"]
    assert (spread["band_runs"], spread["bin_s"]) == (1000, 300)
    at = lambda hour: [spread[name][(hour - 12) * 12] for name in ("p5_kw", "p50_kw", "p95_kw", "highest_kw")]  # noqa: E731
    assert at(20) == [0, 0, 7, 7] and at(17) == [0, 0, 0, 0]
    # Within 18:00 to 18:05 it is 5/240, which is under 5%.
    assert at(18) == [0, 0, 0, 7]


def test_exceedance_and_leads_agree_with_the_table_of_runs(desk):
    car = {
        "count": 8,
        "arrival": {"uniform": {"min": "18:00", "max": "23:00"}},
        "energy_kwh": {"uniform": {"min": 2, "max": 30}},
    }
    slow = {"name": "slow", "plugin": "fixed-limit", "params": {"power_kw": 5.5}}
    scenario = desk.scenario(car, base_load={"daily_kw": [0, 3.3]}, controllers=["uncontrolled", "constant-rate", slow])
    desk.call("compare", scenario, "--runs", 300, "--out", "out")
    saved = plots(desk)
    peaks = column(desk, "constant-rate", "peak_kw")
    ranks = saved["spreads"][1]["ranks"]["peak_kw"]
    assert ranks["value"] == approx([np.sort(peaks)[rank - 1] for rank in ranks["rank"]], rel=1e-5)
    assert (ranks["rank"][0], ranks["rank"][-1]) == (1, 300)
    assert max(saved["spreads"][1]["highest_kw"]) == approx(peaks.max(), rel=1e-5)

    best, *others = next(one["places"] for one in saved["standings"] if one["metric"] == "peak_kw")
    assert [place["controller"] for place in (best, *others)] == ["constant-rate", "slow", "uncontrolled"]
    for place in others:
        behind = column(desk, place["controller"], "peak_kw") - peaks
        expected = stats.t.interval(0.95, 299, behind.mean(), stats.sem(behind))
        assert (place["behind_low"], place["behind_high"]) == approx(expected)
        assert place["surely_behind"] and place["worse_runs"] == (behind > 1e-4).sum()


def test_a_few_overloads_are_no_sure_lead(desk):
    scenario = desk.scenario(grid={"transformer_kva": 5}, controllers=["uncontrolled", "constant-rate"])
    for runs, sure in [(5, False), (6, True)]:  # 2 / 2**6 is the first chance below 5%
        desk.call("compare", scenario, "--runs", runs, "--out", "out", "--force")
        assert plots(desk)["standings"][0]["places"][1]["surely_behind"] == sure


def test_a_year_is_small_and_keeps_its_peaks(desk):
    minutes = np.arange("2026-01-01", "2027-01-01", 5, dtype="datetime64[m]")
    load = np.random.default_rng(1).uniform(50, 150, minutes.size).round(3)
    load[[777, 60_001]] = 987.654, -321.5
    desk.write(
        "load.csv", "time,kw\n" + "".join(f"{time},{kw}\n" for time, kw in zip(minutes.astype(str), load, strict=True))
    )
    car = {
        "count": 100,
        "arrival": {"normal": {"mean": "18:00", "sd": "1h"}},
        "energy_kwh": {"uniform": {"min": 3, "max": 30}},
        "battery": {"capacity_kwh": 60},
    }
    year = {"start": "2026-01-01 00:00", "duration": "365d", "base_load": {"file": "load.csv"}}
    scenario = desk.scenario(car, **year, controllers=["uncontrolled", "constant-rate"])
    found = desk.json("compare", scenario, "--out", "out")["controllers"]
    assert (desk.folder / "out/report.html").stat().st_size < 5_000_000
    for controller, run in zip(found, plots(desk)["runs"], strict=True):
        curve, metrics = run["curves"]["load_kw"], controller["metrics"]
        assert curve["grain_s"] > 0
        assert (max(curve["value"]), min(curve["value"])) == approx(
            (metrics["peak_kw"]["mean"], metrics["valley_kw"]["mean"])
        )
        assert math.isclose(run["load_duration"]["load_kw"][0], metrics["peak_kw"]["mean"], rel_tol=1e-6)


def test_report_rebuilds_the_same_bytes_without_the_scenario(desk):
    scenario = desk.scenario({"energy_kwh": {"uniform": {"min": 1, "max": 20}}})
    desk.call("compare", scenario, "--runs", 5, "--out", "out")
    report = desk.folder / "out/report.html"
    written = report.read_bytes()
    (desk.folder / scenario).unlink()
    for damage in (report.unlink, lambda: report.write_text("torn")):
        damage()
        assert desk.call("report", "out").stdout == "out/report.html\n"
        assert report.read_bytes() == written


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("results.json", lambda text: text[:100], "results.json: this is not the results of run"),
        ("results.json", lambda text: '{"format": 1, "paths": []}', "results.json: this is not the results of run"),
        ("plots.json", lambda text: text.replace('"format":1', '"format":2'), "this file has format 2"),
        ("plots.json", lambda text: text.replace('"study":"run"', '"study":"walk"'), 'no study "walk"'),
    ],
)
def test_damaged_results_leave_the_report_alone(desk, name, change, message):
    desk.run()
    before = (desk.folder / "out/report.html").read_bytes()
    desk.write(f"out/{name}", change((desk.folder / "out" / name).read_text()))
    assert message in desk.call("report", "out", status=2).stderr
    assert (desk.folder / "out/report.html").read_bytes() == before


def test_a_folder_without_a_study_is_refused(desk):
    assert "not a folder" in desk.call("report", "absent", status=2).stderr
    assert "no results.json" in desk.call("report", ".", status=2).stderr
    desk.write("unfinished.journal", "")
    assert "unfinished" in desk.call("report", ".", status=2).stderr
