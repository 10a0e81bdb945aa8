"""Steps a second of plugsim's Gymnasium environment and of EV2Gym, with the same number of chargers."""

import argparse
import contextlib
import importlib.util
import io
import os
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unittest.mock import MagicMock

import numpy as np
import yaml
from harness import PROGRAMS, pin_to_one_core, print_table, processor
from targets import at_least, judge

TARGET = 20
# EV2Gym imports these for its plots, its grid model and its data generator, none of which runs here.
UNUSED = (
    *("matplotlib", "matplotlib.pyplot", "PIL", "networkx", "numba", "pandapower", "pandapower.topology"),
    *("psutil", "scipy", "scipy.sparse", "scipy.sparse.linalg", "multicopula"),
)


@dataclass
class Timing:
    steps: int = 0
    stepping_s: float = 0
    resetting_s: float = 0

    def rate(self, with_resets: bool) -> float:
        return self.steps / (self.stepping_s + with_resets * self.resetting_s)


def processor_s() -> float:
    """Of this process and of its children, in which plugsim's environments simulate."""
    children = Path(f"/proc/self/task/{os.getpid()}/children").read_text().split()
    return time.process_time() + sum(time.clock_gettime((~int(child) << 3) | 2) for child in children)


def play(env: Any, seed: int, timing: Timing) -> None:
    """One episode in which every charger gets a new random action at every step."""
    actions = np.random.default_rng(seed).random((200, *env.action_space.shape), np.float32)
    before = processor_s()
    env.reset(seed=seed)
    began = processor_s()
    for action in actions:
        timing.steps += 1
        if env.step(action)[2]:
            break
    timing.stepping_s += processor_s() - began
    timing.resetting_s += began - before


def make_ev2gym(chargers: int, folder: Path) -> Any:
    sys.modules.update({name: MagicMock() for name in UNUSED})
    from ev2gym.models.ev2gym_env import EV2Gym

    found = importlib.util.find_spec("ev2gym")
    assert found is not None and found.origin is not None
    home = Path(found.origin).parent
    config = yaml.safe_load((home / "example_config_files/PublicPST.yaml").read_text())
    config |= {
        "number_of_charging_stations": chargers,
        "simulation_length": 96,
        "ev_specs_file": str(home.parent / config["ev_specs_file"]),
    }
    (folder / "config.yaml").write_text(yaml.safe_dump(config))
    return EV2Gym(config_file=str(folder / "config.yaml"))


def make_plugsim(chargers: int, networked: bool) -> Any:
    import plugsim
    from plugsim.gym import ConcentratorEnv

    street = plugsim.example("street").replace({"fleet[0].count": chargers})
    return ConcentratorEnv(street if networked else street.replace({"comms.link": {}}), fallback="fixed-limit")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--chargers", type=int, nargs="+", default=[20, 60, 200])
    parser.add_argument("--episodes", type=int, default=8, help="of EV2Gym; plugsim plays ten times as many")
    arguments = parser.parse_args()
    sys.path.insert(0, str(PROGRAMS.parent / "python"))
    pin_to_one_core()

    rows = [["chargers", "environment", "steps/s", "times faster", "with resets", "times faster"]]
    for chargers in arguments.chargers:
        with (
            tempfile.TemporaryDirectory() as folder,
            contextlib.chdir(folder),
            contextlib.redirect_stdout(io.StringIO()),
        ):
            envs = {
                "EV2Gym": make_ev2gym(chargers, Path(folder)),
                "plugsim, ideal links": make_plugsim(chargers, False),
                "plugsim, with a network": make_plugsim(chargers, True),
            }
            timings = {name: Timing() for name in envs}
            # They take turns, so that a change in the machine's load meets all alike.
            for episode in range(arguments.episodes):
                for name, env in envs.items():
                    for repeat in range(1 if name == "EV2Gym" else 10):
                        play(env, 10 * episode + repeat, timings[name])
            for env in envs.values():
                env.close()
        for name, timing in timings.items():
            rates = [timing.rate(False), timing.rate(True)]
            ratios = [rates[resets] / timings["EV2Gym"].rate(resets) for resets in (False, True)]
            figures = [f"{rates[0]:,.0f}", f"{ratios[0]:.1f}", f"{rates[1]:,.0f}", f"{ratios[1]:.1f}"]
            rows.append([str(chargers), name, *figures])
            if name != "EV2Gym":
                judge([at_least(f"Times faster than EV2Gym: {chargers} chargers, {name}", min(ratios), TARGET)])
    print(f"Processor time on one core of {processor()}")
    print_table(rows)


if __name__ == "__main__":
    main()
