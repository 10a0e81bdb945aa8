"""A grid past a limit of docs/limits.md is refused, with little memory and processor time."""

import pytest
from test_limits import MIB, refusal

PAST_BUSES = 2_000_001
CIRCUIT = "new circuit.c\n"


def loads(count):
    return "".join(f"new load.{i} bus1=sourcebus pf=1 daily=s\n" for i in range(count))


# For each case, its files, of which the first is the grid, and part of the message.
GRIDS = {
    "matpower buses": (
        lambda: {"a.m": "mpc.bus = [\n" + "1 1 0 0 0 0 1 1 0 1;\n" * PAST_BUSES + "];"},
        "2000000 buses",
    ),
    "computed buses": (lambda: {"a.m": f"mpc.baseMVA = 1; mpc.bus = ones({PAST_BUSES}, 1);"}, "2000000 buses"),
    "pgm buses": (lambda: {"a.json": '{"node": [' + '{"id": 1},' * PAST_BUSES + "{}]}"}, "2000000 buses"),
    "elements": (
        lambda: {"a.dss": CIRCUIT + "".join(f"New Line.{i} {i} {i + 1}\n" for i in range(2_000_000))},
        "a.dss:2000001: the script defines more than 2000000 elements",
    ),
    "conductors": (lambda: {"a.dss": "new line.a phases=25"}, "from 1 to 24"),
    "node number": (lambda: {"a.dss": "new line.a bus1=a.1000"}, "from 0 to 999"),
    "values on a line": (lambda: {"a.dss": "show " + "1 " * 20_000_000}, "100000 values"),
    "redirect depth": (lambda: {f"{i}.dss": f"redirect {i + 1}.dss" for i in range(33)}, "32 deep"),
    "redirect count": (lambda: {"a.dss": "redirect b.dss\n" * 100_000, "b.dss": ""}, "100000 files"),
    "redirect bytes": (lambda: {"a.dss": "redirect b.dss\n" * 1024, "b.dss": "!" * MIB}, "1024 MiB"),
    "listed points": (lambda: {"a.dss": "new loadshape.s mult=[" + "1 " * 10_000_001}, "10000000 numbers"),
    "text points": (lambda: {"a.dss": "new loadshape.s csvfile=s", "s": "1\n" * 10_000_001}, "10000000 rows"),
    "binary points": (lambda: {"a.dss": "new loadshape.s sngfile=s", "s": "\0" * 40_000_004}, "10000000 numbers"),
    "points in all": (
        lambda: {
            "a.dss": "".join(f"new loadshape.{i} npts=1e7 sngfile=s\n" for i in range(21)),
            "s": "\0" * 40_000_000,
        },
        "a.dss:21: the shapes hold more than 200000000 points",
    ),
    "points made anew": (
        lambda: {"a.dss": "new loadshape.s sngfile=s\n" + "~ action=normalize\n" * 2000, "s": "\0" * 400_000},
        "200000000 points",
    ),
    "steps in use": (
        lambda: {"a.dss": CIRCUIT + "new loadshape.s sngfile=s useactual=y\n" + loads(101), "s": "AAAA" * 1_000_000},
        "load.100 brings the shapes in use to more than 100000000 steps",
    ),
    "voltage bases": (lambda: {"a.dss": CIRCUIT + "set voltagebases=[115]\n" + "calcv\n" * 201}, "200 times"),
    "solves": (lambda: {"a.dss": CIRCUIT + "solve\nset loadmult=2\n" * 201}, "200 times"),
    "pattern": (lambda: {"a.dss": "batchedit load." + "a" * 201}, "200 characters"),
}


@pytest.mark.parametrize("name", GRIDS)
def test_the_size_of_a_grid_file(desk, name):
    files, message = GRIDS[name]
    written = [desk.write(file, text) for file, text in files().items()]
    assert message in refusal(desk, "flow", written[0])


def test_secondaries_that_are_too_many_only_together(desk):
    secondaries = [{"buses": [bus], "feeder": "cigre-lv", "count": 60_000} for bus in (2, 3)]
    scenario = desk.scenario(grid={"feeder": "baran-wu-33", "secondaries": secondaries})
    assert "2000000 buses" in refusal(desk, "check", scenario)
