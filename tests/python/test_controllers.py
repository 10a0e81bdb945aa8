"""Controllers that are written in Python."""

import datetime as dt
import os
import re
import struct
import subprocess
import sys
import traceback
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import pytest
from conftest import day

import plugsim

HOUR = dt.timedelta(hours=1)
OUTAGE = {"faults": [{"target": "chargers", "from": "19:00", "to": "21:00"}], "offline_after": "2min"}


@dataclass
class Limit(plugsim.ChargerController):
    power_kw: float = 4.2

    def on_plug_in(self, charger):
        charger.set_power_kw(self.power_kw)

    def ceiling_kw(self, status):
        return self.power_kw


class Late(plugsim.ChargerController):
    def on_plug_in(self, charger):
        charger.wake_after(3 * HOUR * charger.random())

    def on_wake(self, charger):
        charger.set_power_kw(charger.max_power_kw)


class Share(plugsim.CoordinatorController):
    def on_peer(self, site, charger):
        if site.peer(charger).status.session and not site.peer(charger).status.commanded:
            site.send_power_kw(charger, site.rating_kva / site.charger_count)


class Broken(plugsim.ChargerController):
    def on_plug_in(self, charger):
        self.divide(charger)

    def divide(self, charger):
        return charger.max_power_kw / 0


def test_it_gives_what_the_same_strategy_in_cpp_gives_alone_and_as_a_fallback():
    def managed(name, fallback):
        return {"name": name, "plugin": "least-laxity", "fallback": {"plugin": fallback, "params": {"power_kw": 2}}}

    controllers = ["fixed-limit", Limit, managed("cpp", "fixed-limit"), managed("python", Limit)]
    means = plugsim.compare(plugsim.example(), controllers, runs=4).summary
    assert means.loc["Limit"].equals(means.loc["fixed-limit"])
    assert means.loc["python"].equals(means.loc["cpp"])
    assert means.loc["python", "fallback_minutes"] > 0


def test_a_coordinator_with_a_cpp_fallback():
    controller = {"plugin": Share, "fallback": {"plugin": "fixed-limit", "params": {"power_kw": 1}}}
    run = plugsim.run(day({"count": 2}, grid={"transformer_kva": 8}, comms=OUTAGE), controller)
    load = run.series["load_kw"]
    assert [load.asof(f"2026-01-15 {time}") for time in ("18:30", "20:00", "22:00")] == [8, 2, 8]


def test_workers_change_nothing():
    found = [plugsim.compare(plugsim.example(), [Late, Share], runs=6, jobs=jobs).data for jobs in (1, 3)]
    assert found[0] == found[1]


def test_it_runs_in_several_processes(scratch):
    class Signed(plugsim.ChargerController):
        def on_start(self, charger):
            (scratch / str(os.getpid())).touch()

    plugsim.compare(day(), [Signed], runs=200, jobs=2, details=False)
    assert len({file.name for file in scratch.iterdir()} - {str(os.getpid())}) == 2


def test_parameters_come_from_the_signature():
    seen = []

    class Many(plugsim.ChargerController):
        def __init__(
            self, n: int, wait: dt.timedelta = HOUR, at: dt.time | None = None, on=False, way: Literal["a", "b"] = "a"
        ):
            seen.append((n, wait, at, on, way))

    def make(**params):
        plugsim.check(day(controllers=[{"plugin": Many, "params": params}]))
        return seen[-1]

    assert make(n=1) == (1, HOUR, None, False, "a")
    assert make(n=2, wait="30min", at="22:15", on=True, way="b") == (2, HOUR / 2, dt.time(22, 15), True, "b")
    for params, message in [({}, "needs the parameter"), ({"n": 1.5}, "whole"), ({"n": 1, "wai": 1}, '"wait"')]:
        with pytest.raises(plugsim.InputError, match=message):
            make(**params)
    swept = plugsim.sweep(day(), {"controllers[0].params.power_kw": [3, 5]}, [{"plugin": Limit}])
    assert swept.summary["peak_kw"].tolist() == [3, 5]


def test_each_agent_gets_a_copy_of_an_instance():
    class Counting(plugsim.ChargerController):
        def __init__(self, cars):
            self.cars = cars

        def on_plug_in(self, charger):
            self.cars.append(1)
            charger.set_power_kw(len(self.cars))

    means = plugsim.compare(day({"count": 3}), [Counting([]), Counting([1])], runs=2).summary
    assert means["peak_kw"].to_dict() == {"Counting": 3, "Counting-2": 6}


def test_a_file_can_name_a_class():
    day(controllers=[{"plugin": Limit, "params": {"power_kw": 3}}]).save("day.yaml")
    assert plugsim.run("day.yaml", plugins=[Limit]).metrics["peak_kw"] == 3
    with pytest.raises(plugsim.InputError, match="unknown plugin"):
        plugsim.run("day.yaml")


def test_two_halves_talk_over_the_link():
    class Listener(plugsim.ChargerController):
        def on_plug_in(self, charger):
            charger.send("need", struct.pack("d", charger.needed_kwh))

        def on_message(self, charger, topic, data):
            charger.set_power_kw(*struct.unpack("d", data))

    class Answerer(plugsim.CoordinatorController):
        charger_controller = Listener

        def on_message(self, site, charger, topic, data):
            site.send(charger, "power", struct.pack("d", struct.unpack("d", data)[0] / 4))

    charges = plugsim.run(day(comms={"link": {"latency": "1s"}}), Answerer).charges
    assert charges["full_at"].item() == dt.datetime(2026, 1, 15, 22, 0, 2)
    lost = day(comms={"faults": [{"target": "chargers"}]})
    assert plugsim.run(lost, Answerer).metrics["energy_delivered_kwh"] == 0


def test_profiles_clocks_prices_and_records():
    class Cheap(plugsim.CoordinatorController):
        def on_peer(self, site, charger):
            status = site.peer(charger).status
            if status.session and not status.commanded:
                price, until = site.price()
                assert until == site.next_time_of_day(dt.time(22)) == dt.datetime(2026, 1, 15, 21, tzinfo=dt.UTC)
                assert site.forecast_kw() == (3, dt.datetime.max.replace(tzinfo=dt.UTC))
                assert site.meter.other_kw == 3
                site.send_profile(charger, [(until, 5), (until + HOUR, 10)])
                site.publish("price", price)
                site.add_row("plans", who=site.charger_name(charger), kw=5)
                site.warn("planned")

    tariff = {"price_per_kwh": 0.3, "periods": [{"from": "22:00", "to": "06:00", "price_per_kwh": 0.1}]}
    with pytest.warns(plugsim.StudyWarning, match="planned"):
        run = plugsim.run(day(tariff=tariff, time_zone="Europe/Oslo", base_load={"constant_kw": 3}), Cheap)
    assert run.metrics["cost"] == pytest.approx(2)
    assert run.charges["full_at"].item().time() == dt.time(0, 30)
    assert run.table("values")["value"].iloc[0] == 0.3
    assert run.table("tables")["column"].tolist() == ["who", "kw"]


def test_a_schedule_builder_knows_the_grid():
    seen = []

    class Builder(plugsim.CoordinatorController):
        runs_on = "schedule builder"

        def on_start(self, office):
            seen.append((office.impedance_ohm(0), office.solve(office.now, [0])[1], office.meter))

    class Concentrator(Builder):
        runs_on = "concentrator"

    feeder = day({"bus": "2"}, grid={"feeder": "baran-wu-33"})
    plugsim.run(feeder, Builder)
    # The first line of Baran and Wu's feeder, and its lowest voltage.
    assert seen == [(pytest.approx(abs(0.0922 + 0.047j), rel=0.01), pytest.approx(0.9131, abs=1e-4), None)]
    with pytest.raises(RuntimeError, match="only a schedule builder"):
        plugsim.run(feeder, Concentrator)


def test_it_sees_only_what_its_agent_knows():
    kept = []

    class Nosy(plugsim.ChargerController):
        def on_plug_in(self, charger):
            kept.append((charger, charger.status))
            charger.set_power_kw(1)

    class Peeking(Nosy):
        def on_plug_in(self, charger):
            super().on_plug_in(charger)
            _ = kept[0][0].needed_kwh

    plugsim.run(day({"stated_departure_error": "2h", "stated_energy_factor": 2}), Nosy)
    charger, status = kept.pop()
    assert (status.stated_departure - status.arrival, status.needed_kwh, status.power_kw) == (12 * HOUR, 40, 0)
    with pytest.raises(RuntimeError, match="only while its own controller"):
        charger.set_power_kw(1)
    with pytest.raises(RuntimeError, match="only while its own controller"):
        plugsim.run(day({"count": 2}), Peeking)


def test_an_exception_in_a_run_arrives_as_it_is():
    with pytest.raises(ZeroDivisionError) as caught:
        plugsim.run(day(), Broken)
    assert [frame.name for frame in traceback.extract_tb(caught.value.__traceback__)][-2:] == ["on_plug_in", "divide"]
    assert re.search('2026-01-15T18:00.*"Broken"', caught.value.__notes__[0])


def test_an_exception_in_a_worker_arrives_with_its_traceback():
    with pytest.raises(plugsim.RunFailure, match=r"(?s)3 of its runs.*in divide.*max_power_kw / 0.*ZeroDiv") as caught:
        plugsim.compare(day(), ["uncontrolled", Broken], runs=3)
    assert caught.value.result.summary["failed_runs"].tolist() == [0, 3]
    assert set(caught.value.result.failures["controller"]) == {"Broken"}


def test_an_exception_in_a_ceiling():
    class Vague(plugsim.ChargerController):
        def ceiling_kw(self, status):
            raise KeyError("no idea")

    with pytest.raises(plugsim.RunFailure, match=r"(?s)in ceiling_kw.*no idea"):
        plugsim.compare(day(), [{"plugin": "equal-share", "fallback": Vague}])


def test_a_worker_that_dies_is_counted():
    class Quitter(plugsim.ChargerController):
        def on_plug_in(self, charger):
            os._exit(3)

    with pytest.warns(plugsim.StudyWarning, match="status 3"):
        assert plugsim.compare(day(), [Quitter]).summary["failed_runs"].item() == 1


@pytest.mark.parametrize(
    ("act", "error", "message"),
    [
        (lambda site: site.send_power_kw(0, float("nan")), ValueError, "finite"),
        (lambda site: site.peer(-1), IndexError, "no charger -1"),
        (lambda site: site.wake_after(60), TypeError, "timedelta"),
        (lambda site: site.wake_at(dt.datetime(2026, 1, 1)), TypeError, "time zone"),
        (lambda site: site.send_profile(0, []), ValueError, "one or more"),
        (lambda site: site.add_row("t", x=[]), TypeError, "number"),
        (lambda site: plugsim.run(day()), RuntimeError, "inside another"),
        (lambda site: sys.exit(4), SystemExit, "4"),
    ],
)
def test_misuse(act, error, message):
    class Clumsy(plugsim.CoordinatorController):
        def on_start(self, site):
            act(site)

    with pytest.raises(error, match=message):
        plugsim.run(day(), Clumsy)


def test_refusals():
    class Picky(plugsim.ChargerController):
        def on_plug_in(self, charger):
            raise plugsim.InputError("it needs batteries")

    class Misspelt(plugsim.ChargerController):
        def on_plugin(self, charger):
            pass

    with pytest.raises(plugsim.InputError, match="refuses this scenario: it needs batteries"):
        plugsim.compare(day(), [Picky])
    with pytest.raises(plugsim.InputError, match="on_plugin handles no event"):
        plugsim.run(day(), Misspelt)


def test_a_study_resumes_only_with_the_same_controller():
    def stop(done, expected):
        if done > 20:
            raise KeyboardInterrupt

    def study(power_kw, **options):
        return plugsim.compare(plugsim.example(), [Limit(power_kw)], runs=600, jobs=1, **options)

    with pytest.raises(KeyboardInterrupt):
        study(3, out="results", progress=stop)
    with pytest.raises(plugsim.InputError, match="force"):
        study(4, out="results")
    assert study(3, out="results").data == study(3, details=False).data


def test_the_stubs_match_the_module(scratch):
    stub = (plugsim.home() / "_core.pyi").read_text()
    for name, body in re.findall(r"(?ms)^class (\w+)[^\n]*:\n(.*?)(?=^\S)", stub):
        offered = {member for member in vars(getattr(plugsim._core, name)) if not member.startswith("_")}
        assert set(re.findall(r"def ([a-z]\w*)", body)) == offered, name
    header = (plugsim.home() / "include/plugsim/abi.h").read_text()
    status = re.search(r"(?s)struct plugsim_status \{(.*?)\}", header)[1]
    assert set(re.findall(r"(?m)^    \w+ (\w+);", status)) - {"size"} <= set(vars(plugsim.Status))


def test_a_type_checker_finds_mistakes():
    Path("mine.py").write_text(
        "import plugsim\n"
        "class Mine(plugsim.ChargerController):\n"
        "    def on_plug_in(self, charger: plugsim.Charger) -> None:\n"
        "        charger.set_power_kw(charger.status.needed_kwh / 8)\n"
        "        charger.wake_after(60)\n"
        "plugsim.compare(plugsim.example(), [Mine], runs=3, jobs='two')\n"
    )
    checker = [sys.executable, "-m", "mypy", "--strict", "--no-site-packages", "--follow-imports=silent", "mine.py"]
    done = subprocess.run(checker, env={"MYPYPATH": str(plugsim.home().parent)}, capture_output=True, text=True)
    assert re.findall(r"mine.py:(\d+): error", done.stdout) == ["5", "6"], done.stdout + done.stderr


def test_check_takes_a_controller_through_its_first_instant():
    class Picky(plugsim.CoordinatorController):
        def on_start(self, site):
            raise ValueError("it wants a tariff")

    with pytest.raises(ValueError, match="it wants a tariff"):
        plugsim.check(day(controllers=[{"plugin": Picky}]))
