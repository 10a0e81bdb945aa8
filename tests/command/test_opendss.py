"""Compares the power flow of OpenDSS scripts with that of OpenDSS itself.

A tap moves a voltage by 0.006 p.u. or more, so equal voltages mean equal taps.
"""

import json
import shutil
import subprocess
from pathlib import Path

import pytest
from conftest import ROOT

FOLDER = Path(__file__).parent / "opendss"
FEEDERS = [
    "13Bus/IEEE13Nodeckt.dss",
    "34Bus/ieee34Mod1.dss",
    "34Bus/ieee34Mod2.dss",
    "34Bus/Run_IEEE34Mod1.dss",
    "34Bus/Run_IEEE34Mod2.dss",
    "123Bus/IEEE123Master.dss",
    "123Bus/Run_IEEE123Bus.DSS",
    "LVTestCase/Master.dss",
]


@pytest.fixture(scope="module")
def python():
    venv = ROOT / ".venv-opendss"
    subprocess.run([ROOT / "tools/scripts/make-venv", venv, FOLDER / "requirements.txt"], check=True)
    return venv / "bin/python"


def compare(desk, python, folder, script, tolerance_pu):
    found = {bus["name"]: bus["voltage_pu"] for bus in desk.json("flow", folder / script)["buses"]}
    # OpenDSS writes its reports beside the script.
    copy = shutil.copytree(folder, desk.folder / "copy", copy_function=shutil.copyfile)
    for one in [copy, *copy.glob("*/")]:
        one.chmod(0o700)
    subprocess.run([python, FOLDER / "reference.py", copy / script, "opendss.json"], cwd=desk.folder, check=True)
    expected = json.loads((desk.folder / "opendss.json").read_text())
    assert list(found) == list(expected)
    for name, voltages in expected.items():
        assert found[name] == pytest.approx(voltages, abs=tolerance_pu), name


@pytest.mark.parametrize("script", FEEDERS)
def test_the_ieee_feeders(shared, desk, python, script):
    compare(desk, python, shared / "data/grids/opendss", script, 1e-5)


@pytest.mark.parametrize("script", sorted(path.name for path in FOLDER.glob("*.dss")))
def test_other_forms(desk, python, script):
    compare(desk, python, FOLDER, script, 1e-5)
