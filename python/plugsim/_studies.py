"""The studies. Each does what the command of the same name does, and its options have the same names.

All take `set` (values by path), `seed`, `plugin_dirs` and `plugins` (Python controllers that the scenario names). Those
that run take `out`, `force` and `details`, and those of many runs `jobs`, `timeout` and `progress`.
"""

import datetime as dt
import itertools
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Unpack

import pandas as pd

from plugsim import _core
from plugsim._conduct import Batch, Choice, Loading, Saving, microseconds, number, prepared, whole
from plugsim._errors import InputError, warn
from plugsim._results import Comparison, Result, Risk, Run, Stress, comparison_frames, read_times
from plugsim._scenario import PathLike, Scenario

_MAX_RUNS = 1_000_000_000


def run(
    scenario: Scenario | PathLike,
    controller: Choice | None = None,
    *,
    replication: int | str = 0,
    trace: PathLike | None = None,
    **options: Unpack[Saving],
) -> Run:
    """Runs one controller, by default the first, on one replication.

    It runs in this process, so a Python controller can be debugged, and its exceptions arrive as they are.
    """
    with prepared(scenario, options, Saving) as study:
        name = study.choose_one(controller)
        data = study.call(_core.run, controller=name, replication=str(replication), trace=_trace_file(trace))
        warn(data["warnings"])
        index = pd.Index([data["controller"]], name="controller")
        return study.result(Run, data, pd.DataFrame([data["metrics"]], index=index).astype(float))


def compare(
    scenario: Scenario | PathLike,
    controllers: Sequence[Choice] | None = None,
    *,
    runs: int = 1,
    bound: bool = False,
    worst: str | None = None,
    trace: PathLike | None = None,
    **options: Unpack[Batch],
) -> Comparison:
    """Runs the controllers, by default all the scenario's, on the same traces. `bound` adds perfect foresight."""
    with prepared(scenario, options, Batch) as study:
        data = study.call(
            _core.compare,
            controllers=study.choose(controllers),
            runs=whole("runs", runs, 1, _MAX_RUNS),
            bound=bool(bound),
            worst_by=worst,
            trace=_trace_file(trace),
        )
        _tell_warnings([data])
        means, metrics = comparison_frames([((), data)], [])
        return study.result(Comparison, data, means, metrics=metrics)


def sweep(
    scenario: Scenario | PathLike,
    vary: Mapping[str, Iterable[Any]],
    controllers: Sequence[Choice] | None = None,
    *,
    runs: int = 1,
    bound: bool = False,
    worst: str | None = None,
    **options: Unpack[Batch],
) -> Comparison:
    """Compares at every combination of values: `sweep(scenario, {"fleet[0].count": [40, 60, 80]})`."""
    if not vary or any(isinstance(values, str) or not isinstance(values, Iterable) for values in vary.values()):
        raise InputError('vary needs a list of values for each path, as in {"fleet[0].count": [40, 60, 80]}.')
    with prepared(scenario, options, Batch) as study:
        names = study.choose(controllers)
        given = {path: [(value, study.text_of(value, path)) for value in values] for path, values in vary.items()}
        data = study.call(
            _core.sweep,
            controllers=names,
            vary=[f"{path}={','.join(text for _, text in values)}" for path, values in given.items()],
            runs=whole("runs", runs, 1, _MAX_RUNS),
            bound=bool(bound),
            worst_by=worst,
        )
        _tell_warnings(data["points"])
        labels = [[_label(*pair, place) for place, pair in enumerate(values)] for values in given.values()]
        points = list(zip(itertools.product(*labels), data["points"], strict=True))
        means, metrics = comparison_frames(points, list(given))
        return study.result(Comparison, data, means, metrics=metrics)


def risk(
    scenario: Scenario | PathLike,
    controller: Choice | None = None,
    *,
    precision: float = 0.1,
    metric: str | None = None,
    above: float | None = None,
    below: float | None = None,
    max_runs: int | None = None,
    plain: bool = False,
    **options: Unpack[Batch],
) -> Risk:
    """Estimates the probability of an overload, or of `metric` passing a threshold, however rare."""
    with prepared(scenario, options, Batch) as study:
        data = study.call(
            _core.risk,
            controller=study.choose_one(controller),
            precision=number("precision", precision, 0.001, 1),
            max_runs=whole("max_runs", max_runs, 1, _MAX_RUNS),
            plain=plain,
            **_event(metric, above, below),
        )
        warn(data["warnings"])
        row = {key: data[key] for key in ("controller", "event")} | _columns(data, "overload_probability")
        row |= {key: data[key] for key in ("runs", "method", "precise", "failed_runs")}
        summary = pd.DataFrame([row]).set_index("controller")
        return study.result(Risk, data, summary, worst=pd.DataFrame(data["worst"], columns=["replication", "value"]))


def capacity(
    scenario: Scenario | PathLike,
    controllers: Sequence[Choice] | None = None,
    *,
    risk: float = 0.05,
    served: float = 0.99,
    metric: str | None = None,
    above: float | None = None,
    below: float | None = None,
    group: str | None = None,
    max_cars: int | None = None,
    runs: int | None = None,
    **options: Unpack[Batch],
) -> Result:
    """Finds the most cars that each controller can host. The table "sizes" has the fleets that were tried."""
    with prepared(scenario, options, Batch) as study:
        data = study.call(
            _core.capacity,
            controllers=study.choose(controllers),
            risk=number("risk", risk, 1e-9, 0.99),
            served=number("served", served, 0, 1),
            group=group,
            max_cars=whole("max_cars", max_cars, 1, 1_000_000),
            runs=whole("runs", runs, 1, _MAX_RUNS),
            **_event(metric, above, below),
        )
        _tell_warnings([data])
        hosted = pd.DataFrame(data["controllers"]).drop(columns=["sizes", "warnings"])
        summary = hosted.set_index("name").rename_axis("controller")
        sizes = pd.DataFrame(
            {"controller": one["name"], "cars": size["cars"], "runs": size["runs"], "failed_runs": size["failed_runs"]}
            | _columns(size, "overload_probability")
            | _columns(size, "drivers_served_share")
            for one in data["controllers"]
            for size in one["sizes"]
        )
        return study.result(Result, data, summary, sizes=sizes)


def stress(
    scenario: Scenario | PathLike,
    controller: Choice | None = None,
    *,
    for_: str | dt.timedelta,
    chargers: int = 0,
    links: int = 0,
    metric: str = "overload_kwh",
    replication: int | str = 0,
    runs: int | None = None,
    keep_faults: bool = False,
    random: bool = False,
    **options: Unpack[Batch],
) -> Stress:
    """Searches for the outages of that many chargers and links, each `for_` at most so long, that do most harm."""
    with prepared(scenario, options, Batch) as study:
        data = study.call(
            _core.stress,
            controller=study.choose_one(controller),
            for_us=microseconds("for_", for_),
            chargers=whole("chargers", chargers, 0, 1_000_000),
            links=whole("links", links, 0, 1_000_000),
            metric=metric,
            replication=str(replication),
            runs=whole("runs", runs, 1, 1_000_000),
            keep_faults=bool(keep_faults),
            random=bool(random),
        )
        warn(data["warnings"])
        columns = ["controller", "metric", "baseline", "value", "runs", "failed_runs"]
        summary = pd.DataFrame([data], columns=columns).set_index("controller")
        found = study.result(Stress, data, summary, faults=_faults(data["faults"], study.time_zone))
        kept = study.own_faults() if keep_faults else 0
        added = {f"comms.faults[{kept + place}]": fault for place, fault in enumerate(data["faults"])}
        calm = study.scenario if keep_faults else study.scenario.replace({"comms.faults": []})
        found.scenario = calm.replace(added, seed=int(data["seed"]))
        return found


def reproduce(study: PathLike | None = None, *, runs: int | None = None, **options: Unpack[Batch]) -> Result:
    """Sets a paper's claims beside the simulated figures. It takes a bundled study or a claims file, or runs all."""
    with prepared(None, options, Batch) as call:
        data = call.call(
            _core.reproduce,
            file=study and os.fspath(study),
            overrides=[f"{path}={call.text_of(value, path)}" for path, value in (options.get("set") or {}).items()],
            runs=whole("runs", runs, 1, 100_000),
        )
        claims = pd.DataFrame(
            {key: claim.get(key) for key in ("study", "claim", "paper")}
            | _columns(claim, "simulated")
            | {key: claim[key] for key in ("holds", "criterion", "metric", "runs", "note")}
            for claim in data["claims"]
        )
        return call.result(Result, data, claims)


def check(scenario: Scenario | PathLike, *, trace: PathLike | None = None, **options: Unpack[Loading]) -> Result:
    """Checks a scenario, its files and its plugins, up to the first instant, and says what its first trace holds."""
    with prepared(scenario, options, Loading, details=False) as study:
        data = study.call(_core.check, trace=_trace_file(trace))
        return study.result(Result, data, pd.Series(data).drop(["format", "warnings"]).to_frame("value"))


def trace(scenario: Scenario | PathLike, *, replication: int | str = 0, **options: Unpack[Loading]) -> Result:
    """Draws one replication's sessions, with the tables "chargers" and "outages". Times are seconds from its start.

    Saved with `json.dump(result.data, file)`, it can be given to `run` and `compare` as `trace`.
    """
    with prepared(scenario, options, Loading, details=False) as study:
        data = study.call(_core.trace, replication=str(replication))
        frames = {name: pd.json_normalize(data[name]) for name in ("sessions", "chargers", "outages")}
        return study.result(Result, data, frames["sessions"], **frames)


def _trace_file(place: PathLike | None) -> str | None:
    return None if place is None else os.fspath(place)


def _event(metric: str | None, above: float | None, below: float | None) -> dict[str, Any]:
    if above is not None and below is not None:
        raise InputError("an event has one threshold. Give above or below, and not both.")
    return {"metric": metric, "above": number("above", above), "below": number("below", below)}


def _columns(holder: Mapping[str, Any], name: str) -> dict[str, float]:
    suffixes = {"mean": "", "low": "_low", "high": "_high"}
    return {name + suffixes[key]: float(figure) for key, figure in holder.get(name, {}).items()}


def _faults(faults: list[dict[str, Any]], time_zone: str | None) -> pd.DataFrame:
    frame = pd.DataFrame(
        [{**one, "only": "".join(one["only"])} for one in faults], columns=["target", "only", "from", "to"]
    )
    return frame.assign(**{end: read_times(frame[end], time_zone) for end in ("from", "to")})


def _label(value: Any, text: str, place: int) -> Any:
    """What stands for a swept value in an index."""
    if isinstance(value, pd.DataFrame | pd.Series):
        return place
    return value if pd.api.types.is_scalar(value) else text.strip('"')


def _tell_warnings(comparisons: list[dict[str, Any]]) -> None:
    warn(f"{one['name']}: {text}" for point in comparisons for one in point["controllers"] for text in one["warnings"])
