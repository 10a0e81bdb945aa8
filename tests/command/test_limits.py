"""Input past a limit of docs/limits.md is refused, with little memory and processor time."""

import gzip
import json
import resource
from pathlib import Path

import pytest
from conftest import CAR, COMMAND

MIB = 1 << 20
# The sanitizers reserve terabytes of addresses, and are several times slower.
SANITIZED = b"__asan_init" in Path(COMMAND).read_bytes()


def confine():
    if not SANITIZED:
        resource.setrlimit(resource.RLIMIT_AS, (512 * MIB, 512 * MIB))
        resource.setrlimit(resource.RLIMIT_CPU, (15, 15))


def refusal(desk, *words, status=2):
    return desk.call(*words, status=status, preexec_fn=confine).stderr


@pytest.mark.parametrize(
    ("command", "name", "limit_mib"),
    [("sessions", "log.csv", 1024), ("flow", "case.m", 1024), ("flow", "grid.dss", 1024), ("check", "big.yaml", 8)],
)
def test_file_size(desk, command, name, limit_mib):
    with (desk.folder / name).open("wb") as file:
        file.truncate(limit_mib * MIB + 1)
    assert f"more than {limit_mib} MiB" in refusal(desk, command, name)


@pytest.mark.parametrize(("command", "limit_mib"), [("sessions", 1024), ("check", 8)])
def test_decompressed_size(desk, command, limit_mib):
    (desk.folder / "packed.gz").write_bytes(gzip.compress(b"\n" * MIB) * (limit_mib + 1))
    assert f"more than {limit_mib} MiB" in refusal(desk, command, "packed.gz")


def test_a_large_gzipped_file_within_the_limit_is_read_whole(desk):
    row = b"2026-01-15 18:00,2026-01-15 19:00,5,"
    first, last = gzip.compress(b"arrival,departure,kwh,note\n" + row), gzip.compress(b"\n" + row)
    (desk.folder / "log.gz").write_bytes(first + gzip.compress(b"x" * MIB) * 65 + last)
    assert desk.json("sessions", "log.gz")["energy_kwh"] == 10


def test_a_device_without_an_end(desk):
    assert "is a device" in refusal(desk, "sessions", "/dev/zero")


def aliases(kind):
    if kind == "values":
        return "a0: &a0 [x]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(12))
    return f"a: &a {'x' * MIB}\nb: [{'*a, ' * 10_000}]"


def records(keys, rows):
    return json.dumps([dict.fromkeys(range(keys), 1)] + [{}] * (rows - 1))


FILES = {
    "yaml depth": ("check", "a.yaml", lambda: "a: " + "[" * 33 + "]" * 33, "more than 32 deep"),
    "yaml brackets": ("check", "a.yaml", lambda: "a: " + "[" * (8 * MIB - 9), "more than 32 deep"),
    "yaml values": ("check", "a.yaml", lambda: "a: [" + "1," * (4 * MIB - 9) + "]", "values"),
    "yaml lines": ("check", "a.yaml", lambda: "- 1\n" * 1_000_001, "values"),
    "yaml keys": ("check", "a.yaml", lambda: "- a: 1\n" * 500_001, "values"),
    "alias loop": ("check", "a.yaml", lambda: "a: &a [*a]", "more than 32 deep"),
    "aliased values": ("check", "a.yaml", lambda: aliases("values"), "aliases expanded"),
    "aliased text": ("check", "a.yaml", lambda: aliases("text"), "aliases expanded"),
    "json depth": ("sessions", "a.json", lambda: "[" + '{"a":' * 100_000 + "1" + "}" * 100_000 + "]", "64"),
    "columns": ("sessions", "a.csv", lambda: ("a," * 10_001 + "\n") * 3, "10000 columns"),
    "cells": ("sessions", "a.csv", lambda: "sep=,\n" + ("1" + "," * 9_999 + "\n") * 20_001, "200000000 cells"),
    "json keys": ("sessions", "a.json", lambda: records(10_001, 1), "10000 columns"),
    "json cells": ("sessions", "a.json", lambda: records(10_000, 20_001), "200000000 cells"),
    "rows above": ("sessions", "a.csv", lambda: "note\n" * 200 + "2026-01-15 18:00,5\n", "in the first 200"),
    "years": ("sessions", "a.csv", lambda: "start,end,kwh\n2201-01-15 18:00,2201-01-15 19:00,5", "1900 to 2200"),
    "grid json depth": ("flow", "a.json", lambda: '{"data":' + "[" * 100_000 + "]" * 100_000 + "}", "a.json"),
    "matlab depth": ("flow", "a.m", lambda: "x = " + "(" * 100_000, "more than 64 deep"),
    "matlab numbers": ("flow", "a.m", lambda: "x = zeros(1e8, 1e8);", "more numbers"),
    "opendss loop": ("flow", "a.dss", lambda: "redirect a.dss", "loop"),
    "opendss points": ("flow", "a.dss", lambda: "new loadshape.a npts=1e9", "10000000"),
}


@pytest.mark.parametrize("name", FILES)
def test_the_shape_of_a_file(desk, name):
    command, file, text, message = FILES[name]
    assert message in refusal(desk, command, desk.write(file, text()))


def test_the_depth_of_a_trace(desk):
    desk.write("trace.json", '{"format": 1, "a":' + "[" * 100_000 + "]" * 100_000 + "}")
    assert "not a saved trace" in refusal(desk, "run", desk.scenario(), "--trace", "trace.json")


SCENARIOS = {
    "cars": ({"car": {"count": 1_000_001}}, "1000000"),
    "cars in all": ({"fleet": [{**CAR, "count": 600_000}] * 2}, "1000000"),
    "sessions": ({"car": {"count": 1_000_000}, "duration": "30d"}, "20000000"),
    "outages": (
        {
            "car": {"count": 1000},
            "comms": {"faults": [{"target": "chargers", "mean_gap": "1s", "mean_duration": "1s"}]},
        },
        "20000000",
    ),
    "length": ({"duration": "40000d"}, "100 years"),
    "steps": ({"duration": "30d", "base_load": {"constant_kw": 1, "noise": {"sd": 0.1, "step": "1ms"}}}, "50000000"),
    "daily steps": ({"duration": "36000d", "base_load": {"daily_kw": [1, 2] * 1440}}, "50000000"),
    "controllers": ({"controllers": [{"plugin": "uncontrolled", "name": f"c{i}"} for i in range(1001)]}, "1000"),
    "gateways": ({"comms": {"gateways": [{"name": name, "count": 6000} for name in "ab"]}}, "10000"),
    "route": (
        {"comms": {"gateways": [{"name": "g0"}] + [{"name": f"g{i + 1}", "via": f"g{i}"} for i in range(32)]}},
        "32 on one route",
    ),
    "warm-up": ({"start": "1900-01-01 12:00", "warm_up": "1d"}, "between 1900 and 2200"),
}


@pytest.mark.parametrize("name", SCENARIOS)
def test_the_size_of_a_scenario(desk, name):
    sections, message = SCENARIOS[name]
    assert message in refusal(desk, "check", desk.scenario(**sections))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["compare", "--runs", 1_000_000_001], "1000000000"),
        (["compare", "--jobs", 1025], "1024"),
        (
            ["sweep", *(f"--vary={key}={json.dumps([*range(1, 102)])[1:-1]}" for key in ("seed", "fleet[0].count"))],
            "10000",
        ),
    ],
    ids=["runs", "jobs", "points"],
)
def test_the_size_of_a_study(desk, words, message):
    assert message in refusal(desk, words[0], desk.scenario(), *words[1:])


@pytest.mark.parametrize(
    ("reaction", "message"),
    [
        ("host->wake_at(agent, host->now(agent));", "10000000 events"),
        # Sensors come after timers, so each timer that a sensor sets opens a round.
        (
            "if (event->kind == PLUGSIM_WAKE) host->wake_outside(agent, PLUGSIM_VOLTAGE, 2, 3);"
            "else host->wake_at(agent, host->now(agent));",
            "1000 rounds",
        ),
    ],
    ids=["events", "rounds"],
)
def test_one_instant(desk, reaction, message):
    scenario = desk.scenario(controllers=[desk.plugin("restless", reaction)])
    assert message in refusal(desk, "run", scenario, "--plugin-dir", ".", status=1)
