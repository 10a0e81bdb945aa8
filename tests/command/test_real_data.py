"""Thirteen months of Norwegian charging, read in place."""

from conftest import means
from pytest import approx


def test_norway(desk, shared):
    comparison = desk.json("compare", shared / "acceptance/norway.yaml", "--out", "out")
    assert len({one["trace_hash"] for one in comparison["controllers"]}) == 1
    results = means(comparison)
    plain = results["uncontrolled"]
    assert plain["peak_kw"] == approx(138.4)
    assert plain["overload_minutes"] == approx(5908.7, abs=0.05)
    assert (plain["energy_delivered_kwh"], plain["energy_requested_kwh"]) == approx((87099.15, 87107.3), abs=0.005)
    assert results["failsafe"]["overload_minutes"] < results["no-failsafe"]["overload_minutes"]
    coordinated = [row for row in desk.table("series.csv") if row["controller"] != "uncontrolled"]
    overloads = [row["time"] for row in coordinated if float(row["load_kw"]) > 80.00008]
    assert "2020-01-03T15:00" < min(overloads) <= max(overloads) < "2020-01-03T23:05"
