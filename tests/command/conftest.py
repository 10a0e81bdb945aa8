"""Runs the real command in a scratch folder."""

import csv
import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
COMMAND = os.environ.get("PLUGSIM", ROOT / "build/bin/plugsim")
ACCEPTANCE = Path(__file__).parent / "acceptance"

CAR = {"count": 1, "charger_kw": 7, "arrival": "18:00", "stay": "10h", "energy_kwh": 14}


class Desk:
    def __init__(self, folder):
        self.folder = folder

    def call(self, *words, status=0, **options):
        done = subprocess.run(
            [COMMAND, *map(str, words)],
            cwd=self.folder,
            capture_output=True,
            text=True,
            timeout=500,
            check=False,
            **options,
        )
        assert done.returncode == status, done.stderr
        return done

    def json(self, *words, **options):
        return json.loads(self.call(*words, "--json", **options).stdout)

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return name

    def scenario(self, car=None, **sections):
        """A day with one 7 kW car that needs 14 kWh from 18:00. None removes a key."""
        group = {key: value for key, value in {**CAR, **(car or {})}.items() if value is not None}
        usual = {
            "format": 1,
            "start": "2026-01-15 12:00",
            "duration": "24h",
            "fleet": [group],
            "controllers": ["uncontrolled"],
        }
        given = {key: value for key, value in {**usual, **sections}.items() if value is not None}
        return self.write("scenario.yaml", json.dumps(given, indent=1))

    def run(self, car=None, **sections):
        """The metrics of such a day. Its files are in out/."""
        return self.json("run", self.scenario(car, **sections), "--out", "out", "--force", "--plugin-dir", ".")[
            "metrics"
        ]

    def trace(self, car=None, **sections):
        return self.json("trace", self.scenario(car, **sections))

    def table(self, name):
        with (self.folder / "out" / name).open(newline="") as file:
            return list(csv.DictReader(file))

    def events(self, *kinds):
        """(clock time, event, power) for each row of the event log, or for those of the given kinds."""
        rows = [row for row in self.table("events.csv") if not kinds or row["event"] in kinds]
        return [(row["time"][11:], row["event"], round(float(row["power_kw"]), 6)) for row in rows]

    def plugin(self, name, handle, role="charger", agent="PLUGSIM_CONCENTRATOR"):
        """Compiles a C plugin whose handler has the body `handle`."""
        source = f"""
            #include <plugsim/abi.h>
            #include <math.h>
            static const char* create(const plugsim_params* params, void** self) {{ return NULL; }}
            static void destroy(void* self) {{}}
            static const char* handle(void* self, const plugsim_event* event, const plugsim_host* host,
                                      plugsim_agent* agent) {{ {handle} return NULL; }}
            static const plugsim_role role = {{sizeof role, create, destroy, handle}};
            static const plugsim_plugin plugin = {{sizeof plugin, PLUGSIM_ABI_MAJOR, PLUGSIM_ABI_MINOR, "{name}",
                {"".join(f".{one} = &role, " for one in role.split())} .coordinator_agent = {agent}}};
            const plugsim_plugin* plugsim_entry(void) {{ return &plugin; }}
        """
        command = ["cc", "-shared", "-fPIC", "-I", ROOT / "plugins/sdk/include", self.write(f"{name}.c", source)]
        subprocess.run([*command, "-o", f"{name}.so"], cwd=self.folder, check=True)
        return name


def means(comparison):
    return {
        one["name"]: {name: value["mean"] for name, value in one["metrics"].items()}
        for one in comparison["controllers"]
    }


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


@pytest.fixture
def shared():
    folder = Path(os.environ.get("PLUGSIM_SHARED_DIR", ROOT.parent / "shared"))
    if not (folder / "data").is_dir():
        pytest.skip(f"the real data is absent from {folder}")
    return folder
