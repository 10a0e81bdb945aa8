"""A Gymnasium environment in which the agent is the concentrator. Importing it registers "plugsim/Concentrator-v0"."""

import datetime as dt
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

try:
    import gymnasium
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("plugsim.gym needs Gymnasium: pip install gymnasium", name=error.name) from None

from plugsim._conduct import LARGEST_SEED, Choice, Loading, microseconds, prepared, whole
from plugsim._controllers import Controller
from plugsim._errors import InputError, RunFailure, warn
from plugsim._scenario import PathLike, Scenario, example
from plugsim._worker import HEADER, Channel, Worker

__all__ = ["CHARGER_COLUMNS", "FORECAST_COLUMNS", "SITE_COLUMNS", "ConcentratorEnv"]

SITE_COLUMNS = ("hour_of_day", "hours_left", "load_kw", "other_kw", "rating_kva")
FORECAST_COLUMNS = ("other_kw", "price_per_kwh")
CHARGER_COLUMNS = (
    "reachable",
    "occupied",
    "rating_kw",
    "power_kw",
    "accepted_kw",
    "max_discharge_kw",
    "fallback_kw",
    "needed_kwh",
    "hours_to_departure",
    "state_of_charge",
)

_Observation = dict[str, NDArray[np.float32]]
_BOUND = 1e9


def _usual_reward(info: Mapping[str, float]) -> float:
    return -info["overload_kwh"] - info["shortfall_kwh"]


class ConcentratorEnv(gymnasium.Env[_Observation, NDArray[np.float32]]):
    """An episode is one replication of the scenario, whose controllers are replaced by the agent.

    An action gives each charger a share of its rating, and travels over the scenario's links. An observation holds
    only what the concentrator knows. `info` says what truly happened during the step, and `reward` is a function of it.
    """

    def __init__(
        self,
        scenario: Scenario | PathLike | None = None,
        *,
        step: str | dt.timedelta = "15min",
        fallback: Choice | None = None,
        reward: Callable[[Mapping[str, float]], float] = _usual_reward,
        horizon: int = 8,
        max_chargers: int | None = None,
        plugin_dirs: Sequence[PathLike] = (),
        plugins: Sequence[Controller] = (),
        render_mode: None = None,
    ) -> None:
        if scenario is None:
            scenario = example("street")
        loaded = scenario if isinstance(scenario, Scenario) else Scenario.load(scenario)
        self._scenario = loaded.replace(controllers=[{"plugin": "agent", "fallback": fallback}])
        self._loading = {"plugin_dirs": plugin_dirs, "plugins": plugins}
        self._reward = reward
        self._step_us = microseconds("step", step)
        self._horizon = whole("horizon", horizon, 1, 10_000) or 1
        self._worker: Worker | None = None
        self._playing = False
        described = self._start()
        warn(described["warnings"])
        self.chargers: list[str] = described["chargers"]
        """Their names in the scenario's first replication, in the order of the action and of the observation."""
        self._seed, self._next_replication = described["seed"], 0
        self._rows = whole("max_chargers", max_chargers, 1, 1_000_000) or len(self.chargers)
        if self._rows == 0:
            raise InputError("the scenario has no chargers. Give it a fleet, or set max_chargers.")

        shapes = {
            "site": (len(SITE_COLUMNS),),
            "forecast": (self._horizon, len(FORECAST_COLUMNS)),
            "chargers": (self._rows, len(CHARGER_COLUMNS)),
        }
        self._shapes = shapes
        self._make_buffers()
        self.observation_space = gymnasium.spaces.Dict(
            {name: gymnasium.spaces.Box(-_BOUND, _BOUND, shape, np.float32) for name, shape in shapes.items()}
        )
        self.action_space = gymnasium.spaces.Box(-1.0 if described["discharge"] else 0.0, 1.0, (self._rows,))

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[_Observation, dict[str, Any]]:
        """Starts the next replication, or `options["replication"]`. A seed replaces the scenario's, and starts at 0."""
        super().reset(seed=seed)
        if seed is not None:
            self._seed, self._next_replication = seed % (LARGEST_SEED + 1), 0
        asked = whole("replication", (options or {}).get("replication"), 0, LARGEST_SEED)
        replication = self._next_replication if asked is None else asked
        self._next_replication = replication + 1
        if self._worker is None:
            self._start()
        assert self._worker is not None
        channel = self._worker.channel
        try:
            if self._playing:
                channel.write(bytes(len(self._order)))
            channel.send((len(self._frame), self._seed, replication, self._step_us, self._horizon, self._rows))
            observation, _ = self._receive(channel)
        except BaseException as error:
            raise self._broken_by(error) from None
        return observation, {"seed": self._seed, "replication": replication}

    def step(self, action: NDArray[np.float32]) -> tuple[_Observation, float, bool, bool, dict[str, Any]]:
        worker = self._worker
        if worker is None or not self._playing:
            raise gymnasium.error.ResetNeeded("no episode is under way. Call reset first.")
        shares = self._shares
        if getattr(action, "shape", None) != shares.shape and np.shape(action) != shares.shape:
            raise ValueError(f"an action has the shape {shares.shape}, and this one has {np.shape(action)}")
        shares[...] = action
        if math.isnan(shares.item(shares.argmax())):  # a NaN counts as the largest
            raise ValueError("an action cannot hold NaN")
        try:
            worker.channel.write(self._order)
            observation, info = self._receive(worker.channel)
        except BaseException as error:
            raise self._broken_by(error) from None
        return observation, float(self._reward(info)), not self._playing, False, info

    def close(self) -> None:
        if self._worker is not None:
            self._worker.close()
        self._worker, self._playing = None, False

    def __getstate__(self) -> dict[str, Any]:
        """A copy starts a process of its own, and needs a reset."""
        return {**vars(self), "_worker": None, "_playing": False}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self._make_buffers()

    def _make_buffers(self) -> None:
        """The order and the frame that pass at each step, and views of their parts."""
        self._order = bytearray(np.ones(1 + self._rows, np.float32).tobytes())
        self._shares = np.frombuffer(self._order, np.float32)[1:]
        sizes = [math.prod(shape) for shape in self._shapes.values()]
        self._frame = bytearray(HEADER.size + sum(sizes) * self._shares.itemsize)
        parts = np.split(np.frombuffer(self._frame, np.float32, offset=HEADER.size), np.cumsum(sizes)[:-1])
        self._parts = [part.reshape(shape) for part, shape in zip(parts, self._shapes.values(), strict=True)]

    def _start(self) -> Any:
        with prepared(self._scenario, self._loading, Loading, details=False) as study:
            self._worker = Worker(study)
            try:
                return self._worker.channel.receive()
            except BaseException as error:
                raise self._broken_by(error) from None

    def _receive(self, channel: Channel) -> tuple[_Observation, dict[str, Any]]:
        channel.fill(self._frame)
        last, delivered_kwh, overload_kwh, shortfall_kwh, cost = HEADER.unpack_from(self._frame)
        info = {
            "energy_delivered_kwh": delivered_kwh,
            "overload_kwh": overload_kwh,
            "shortfall_kwh": shortfall_kwh,
            "cost": cost,
        }
        self._playing = not last
        if last:
            info["metrics"] = channel.receive()
        site, forecast, chargers = self._parts
        return {"site": site.copy(), "forecast": forecast.copy(), "chargers": chargers.copy()}, info

    def _broken_by(self, error: BaseException) -> BaseException:
        """An exchange that was cut short leaves the two ends out of step, so the next reset starts afresh."""
        self.close()
        if isinstance(error, ConnectionError):
            return RunFailure("the environment's process has ended, most likely by a crash in a plugin")
        return error


gymnasium.register("plugsim/Concentrator-v0", entry_point="plugsim.gym:ConcentratorEnv")
