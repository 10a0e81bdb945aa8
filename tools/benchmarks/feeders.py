"""The power-flow benchmark's feeders, each written out for power-grid-model and for OpenDSS."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import opendssdirect as dss
from power_grid_model import initialize_array

SOURCE_KV = 11
SOURCE_PU = 1.05
SOURCE_VA = math.sqrt(3) * SOURCE_KV * 1000 * 3000
SOURCE_R_TO_X = 0.25
KVAR_PER_KW = math.tan(math.acos(0.95))
# The European feeder's transformer, from bus 0 to bus 1.
LOW_KV, TRANSFORMER_KVA, TRANSFORMER_R, TRANSFORMER_X = 0.416, 800, 0.004, 0.04


@dataclass(frozen=True)
class Feeder:
    """A tree of buses, numbered from 0 at the source, with constant-power loads."""

    three_phase: bool
    has_transformer: bool
    lines: list[tuple[int, int, complex, complex]]  # from, to, and ohms in positive and in zero sequence
    loads: list[tuple[int, int, float]]  # bus, phase from 0, and kW
    series: Any  # a multiplier for each step and load

    @property
    def buses(self) -> int:
        return len(self.lines) + 1 + self.has_transformer

    @property
    def kv(self) -> float:
        return LOW_KV if self.has_transformer else SOURCE_KV


def radial(buses: int, three_phase: bool, steps: int) -> Feeder:
    """Every bus has a load, and the mean load drops the voltage by about 5%. Every load changes at every step."""
    random = np.random.default_rng(buses)
    parents = [max(0, bus - int(random.integers(1, 20))) for bus in range(buses)]
    load_kw = random.uniform(0.5, 1.5, buses) * 5000 / buses
    carried_kw, drops = load_kw.copy(), np.zeros(buses)
    for bus in range(buses - 1, 0, -1):
        carried_kw[parents[bus]] += carried_kw[bus]
    for bus in range(1, buses):
        drops[bus] = drops[parents[bus]] + carried_kw[bus]
    ohms = complex(0.8, 0.6) * float(0.05 * SOURCE_KV**2 * 1000 / drops.max())
    day = 1 + 0.4 * np.sin(np.arange(steps) * 2 * np.pi / 96)
    return Feeder(
        three_phase,
        False,
        [(parents[bus], bus, ohms, 3 * ohms) for bus in range(1, buses)],
        [(bus, bus % 3 if three_phase else 0, float(load_kw[bus])) for bus in range(1, buses)],
        day[:, None] * random.uniform(0.5, 1.5, (steps, buses - 1)),
    )


def european(master: Path) -> Feeder:
    """The IEEE European low-voltage feeder's cables, loads and day, as OpenDSS reads them."""
    dss.Text.Command(f'redirect "{master}"')
    lines, loads, shapes = [], [], []
    for line in dss.Lines:
        ohms = []
        for matrix in (np.array(line.RMatrix()), np.array(line.XMatrix())):
            ohms.append(line.Length() * np.array([matrix[0] - matrix[1], matrix[0] + 2 * matrix[1]]))
        positive, zero = ohms[0] + 1j * ohms[1]
        lines.append((int(line.Bus1()), int(line.Bus2()), complex(positive), complex(zero)))
    for load in dss.Loads:
        bus, phase = dss.CktElement.BusNames()[0].split(".")
        loads.append((int(bus), int(phase) - 1, load.kW()))
        dss.LoadShape.Name(load.Yearly())
        shapes.append(dss.LoadShape.PMult())
    return Feeder(True, True, lines, loads, np.array(shapes).T.copy())


def for_power_grid_model(feeder: Feeder) -> tuple[dict[str, Any], dict[str, Any]]:
    """The input, and the batch of updates."""
    data: dict[str, Any] = {}

    def add(kind: str, count: int, **columns: Any) -> None:
        first = sum(map(len, data.values()))
        data[kind] = initialize_array("input", kind, count)
        for name, values in {"id": np.arange(first, first + count), **columns}.items():
            data[kind][name] = values

    add("node", feeder.buses, u_rated=[SOURCE_KV * 1000] + [feeder.kv * 1000] * (feeder.buses - 1))
    add("source", 1, node=0, status=1, u_ref=SOURCE_PU, sk=SOURCE_VA, rx_ratio=SOURCE_R_TO_X, z01_ratio=1)
    near, far, z1, z0 = map(np.array, zip(*feeder.lines, strict=True))
    closed = {"from_status": 1, "to_status": 1}
    cable = {"r1": z1.real, "x1": z1.imag, "r0": z0.real, "x0": z0.imag, "c1": 0, "c0": 0, "tan1": 0, "tan0": 0}
    add("line", len(near), from_node=near, to_node=far, i_n=400, **closed, **cable)
    if feeder.has_transformer:
        rating = {"u1": SOURCE_KV * 1000, "u2": LOW_KV * 1000, "sn": TRANSFORMER_KVA * 1000, "i0": 0, "p0": 0}
        series = {"uk": math.hypot(TRANSFORMER_R, TRANSFORMER_X), "pk": TRANSFORMER_R * TRANSFORMER_KVA * 1000}
        taps = dict.fromkeys(("tap_side", "tap_pos", "tap_min", "tap_max", "tap_nom", "tap_size"), 0)
        delta_wye = {"winding_from": 2, "winding_to": 1, "clock": 1}
        add("transformer", 1, from_node=0, to_node=1, **closed, **rating, **series, **taps, **delta_wye)

    bus, phase, load_kw = map(np.array, zip(*feeder.loads, strict=True))
    kind, power_w, series_w = "sym_load", load_kw * 1000, feeder.series * load_kw * 1000
    if feeder.three_phase:
        kind, power_w, series_w = "asym_load", *(watts[..., None] * np.eye(3)[phase] for watts in (power_w, series_w))
    add(kind, len(bus), node=bus, status=1, type=0, p_specified=power_w, q_specified=power_w * KVAR_PER_KW)
    return data, {kind: {"p_specified": series_w, "q_specified": series_w * KVAR_PER_KW}}


def for_opendss(feeder: Feeder) -> str:
    """A balanced feeder becomes one phase at the line-to-line voltage, which spares OpenDSS two thirds of the work."""
    phases = 3 if feeder.three_phase else 1
    load_kv = feeder.kv / math.sqrt(phases)
    source_x = (SOURCE_KV * 1000) ** 2 / SOURCE_VA / math.hypot(1, SOURCE_R_TO_X)
    source_r = source_x * SOURCE_R_TO_X
    text = [
        "clear",
        f"new circuit.feeder bus1=0 phases={phases} basekv={SOURCE_KV} pu={SOURCE_PU} "
        f"r1={source_r} x1={source_x} r0={source_r} x0={source_x}",
    ]
    if feeder.has_transformer:
        text.append(
            f"new transformer.t buses=[0 1] conns=[delta wye] kvs=[{SOURCE_KV} {LOW_KV}] "
            f"kvas=[{TRANSFORMER_KVA} {TRANSFORMER_KVA}] xhl={100 * TRANSFORMER_X} %loadloss={100 * TRANSFORMER_R}"
        )
    for index, (near, far, z1, z0) in enumerate(feeder.lines):
        text.append(
            f"new line.l{index} bus1={near} bus2={far} phases={phases} "
            f"r1={z1.real} x1={z1.imag} r0={z0.real} x0={z0.imag} c1=0 c0=0"
        )
    for index, (bus, phase, load_kw) in enumerate(feeder.loads):
        multipliers = " ".join(map(str, feeder.series[:, index]))
        text.append(f"new loadshape.s{index} npts={len(feeder.series)} interval=1 mult=[{multipliers}]")
        text.append(
            f"new load.d{index} bus1={bus}.{phase + 1} phases=1 kv={load_kv} kw={load_kw} pf=0.95 "
            f"vminpu=0.6 vmaxpu=1.5 yearly=s{index}"
        )
    return "\n".join([*text, f"set voltagebases=[{SOURCE_KV} {feeder.kv}]", "calcvoltagebases", ""])
