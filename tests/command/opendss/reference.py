"""Solves a script with OpenDSS and writes each bus's voltages as JSON: reference.py SCRIPT RESULT."""

import json
import sys
from pathlib import Path

import opendssdirect as dss

script, result = (Path(name).resolve() for name in sys.argv[1:])
dss.Basic.AllowEditor(False)
dss.Basic.AllowForms(False)
dss.Text.Command(f'redirect "{script}"')
dss.Text.Command("set tolerance=1e-8 maxiterations=200")
dss.Text.Command("solve")
assert dss.Solution.Converged()

buses = {}
for name in dss.Circuit.AllBusNames():
    dss.Circuit.SetActiveBus(name)
    parts = dss.Bus.PuVoltage()
    nodes = {node: complex(*parts[2 * index : 2 * index + 2]) for index, node in enumerate(dss.Bus.Nodes())}
    buses[name] = [abs(nodes[phase]) for phase in (1, 2, 3) if phase in nodes]
result.write_text(json.dumps(buses))
