"""The folders of the source include each other's headers in one direction."""

import graphlib
import re
from collections import defaultdict
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
# From the bottom up, as in docs/architecture.md.
LAYERS = ["maths", "engine", "scenarios", "networks", "plugins", "agents", "studies", "tools", "library", "python"]


@pytest.fixture(scope="module")
def uses():
    """For each folder, the others whose headers it includes."""
    found = defaultdict(set)
    for source in (source for layer in LAYERS for source in (ROOT / layer).rglob("*.[ch]pp")):
        for name in re.findall(r'^#include "(.+)"', source.read_text(), re.MULTILINE):
            for header in (source.parent / name, ROOT / name):
                if header.is_file() and header.resolve().parent != source.parent:
                    found[source.parent.relative_to(ROOT)].add(header.resolve().parent.relative_to(ROOT))
    assert Path("engine") in found[Path("agents")]
    return found


def test_no_folders_include_each_other_in_a_circle(uses):
    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as error:
        pytest.fail(" is included by ".join(map(str, error.args[1])))


def test_no_layer_includes_one_above_it(uses):
    upwards = [
        (folder, used)
        for folder in uses
        for used in uses[folder]
        if LAYERS.index(used.parts[0]) > LAYERS.index(folder.parts[0])
    ]
    assert upwards == []
