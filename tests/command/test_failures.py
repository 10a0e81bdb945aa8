"""Each way in which control is lost, as a scenario says it."""

import json

import pytest
from conftest import CAR, means
from pytest import approx

FAILSAFE = {"plugin": "equal-share", "fallback": {"plugin": "fixed-limit", "params": {"power_kw": 2}}}
HUNGRY = {"energy_kwh": 100}
# Room for 7 kW until 20:00, and for 2 kW from then until 22:00. The forecast knows nothing of it.
SQUEEZE = {
    "grid": {"transformer_kva": 10},
    "base_load": {"daily_kw": [3] * 10 + [8, 3]},
    "forecast": {"bias": -1},
}


def fault(target, start=None, end=None, **more):
    return {key: value for key, value in {"target": target, "from": start, "to": end, **more}.items() if value}


def faults(*entries, **more):
    return {"faults": list(entries), **more}


def seconds(clock_time):
    hours, minutes, rest = clock_time.split(":")
    return int(hours) * 3600 + int(minutes) * 60 + float(rest)


# ---- The meter ----


def test_a_dead_meter_leaves_the_old_limit_in_force_and_no_charger_falls_back(desk):
    assert desk.run(HUNGRY, **SQUEEZE, controllers=[FAILSAFE])["overload_minutes"] == 0
    metrics = desk.run(HUNGRY, **SQUEEZE, comms=faults(fault("meter", "19:00", "21:00")), controllers=[FAILSAFE])
    assert (metrics["overload_minutes"], metrics["peak_kw"], metrics["fallback_minutes"]) == approx((60, 15, 0))


def test_a_concentrator_that_minds_the_age_of_its_reading_lets_the_chargers_fall_back(desk):
    comms = faults(fault("meter", "19:00", "21:00"))
    metrics = desk.run(HUNGRY, **SQUEEZE, comms=comms, concentrator={"meter_timeout": "5min"}, controllers=[FAILSAFE])
    # The last reading is that of 18:59, and the silence from 19:04 takes one to two minutes to notice.
    assert "19:05" <= desk.events("link_lost")[0][0] <= "19:06:01" and metrics["overload_minutes"] == 0


@pytest.mark.parametrize(("kind", "age_min"), [("dead", 31), ("frozen", 0)])
def test_a_plugin_sees_the_age_of_a_dead_meters_reading_but_not_of_a_frozen_ones(desk, kind, age_min):
    look = """
        const plugsim_record* record = host->extension(agent, PLUGSIM_RECORD);
        if (event->kind == PLUGSIM_START) host->wake_at(agent, host->now(agent) + 30601000000);  /* 20:30:01 */
        if (event->kind == PLUGSIM_WAKE) {
            record->publish(agent, "age_min", (host->now(agent) - host->meter(agent)->time) / 60000000);
            record->publish(agent, "kw", host->meter(agent)->power_kw);
        }
    """
    comms = faults(fault("meter", "20:00", "21:00", kind=kind))
    desk.run(**SQUEEZE, comms=comms, controllers=[desk.plugin("look", look, "coordinator")])
    assert {row["name"]: float(row["value"]) for row in desk.table("values.csv")} == {"age_min": age_min, "kw": 3}


def test_a_frozen_meter_shows_room_however_much_is_drawn(desk):
    def peak_kw(kind):
        comms = faults(fault("meter", "17:00", kind=kind))
        car = {"count": 3, **HUNGRY}
        return desk.run(car, grid={"transformer_kva": 10}, comms=comms, controllers=["equal-share"])["peak_kw"]

    assert (peak_kw("dead"), peak_kw("frozen")) == approx((10, 21))


# ---- The link ----


def test_one_way_loss_leaves_the_two_ends_at_odds(desk):
    desk.run(HUNGRY, comms=faults(fault("chargers", "19:00", "20:00", direction="down")), controllers=[FAILSAFE])
    assert [event for _, event, _ in desk.events("offline", "unreachable", "online")] == ["offline", "online"]
    assert desk.events("link_lost")[0][2] == 2 and "20:00" < desk.events("command")[-1][0] < "20:03"

    # Broadcasts keep a charger online, though the coordinator has given it up.
    beacon = """
        if (event->kind == PLUGSIM_START || event->kind == PLUGSIM_WAKE) {
            host->send(agent, PLUGSIM_BROADCAST, "hello", NULL, 0);
            host->wake_at(agent, host->now(agent) + 30000000);
        }
    """
    comms = faults(fault("chargers", "19:00", "20:00", direction="up"))
    desk.run(comms=comms, controllers=[desk.plugin("beacon", beacon, "coordinator")])
    assert [event for _, event, _ in desk.events("offline", "unreachable", "reachable")] == ["unreachable", "reachable"]


COUNT_UP = """
    static int sent;
    if (event->kind == PLUGSIM_PEER && host->peer(agent, 0)->status->session && !sent) host->wake_at(agent, 0);
    if (event->kind == PLUGSIM_WAKE && sent < 60) {
        const plugsim_period period = {host->now(agent), ++sent / 10.0};
        host->send_profile(agent, 0, &period, 1, PLUGSIM_NEVER);
        host->wake_at(agent, host->now(agent) + 1000000);
    }
"""


def test_duplicated_and_reordered_commands_never_undo_a_later_one(desk):
    link = {"reorder": {"probability": 0.5, "delay": "8s"}, "duplicate": {"probability": 1, "delay": "10min"}}
    desk.run(comms={"link": link}, controllers=[desk.plugin("count", COUNT_UP, "coordinator")])
    powers = [power_kw for _, _, power_kw in desk.events("command")]
    assert powers == sorted(set(powers)) and powers[-1] == 6
    assert 20 < len(powers) < 55  # the rest were overtaken


def test_a_plugins_own_message_can_arrive_twice(desk):
    tally = """
        static int heard;
        if (event->kind == PLUGSIM_PLUG_IN) host->send(agent, 0, "hello", NULL, 0);
        const plugsim_record* record = host->extension(agent, PLUGSIM_RECORD);
        if (event->kind == PLUGSIM_MESSAGE) record->publish(agent, "heard", ++heard);
    """
    desk.run(comms={"link": {"duplicate": 1}}, controllers=[desk.plugin("tally", tally, "charger coordinator")])
    assert [float(row["value"]) for row in desk.table("values.csv")] == [1, 2]


def test_a_storm_of_reconnections_delays_control_unless_the_chargers_spread_out(desk):
    def waits_s(reconnect):
        link = {"bandwidth_kbps": 10, "medium": "shared"}
        comms = faults(fault("coordinator", "19:00", "20:00"), link=link, reconnect=reconnect)
        desk.run({"count": 40, **HUNGRY}, comms=comms, controllers=[FAILSAFE])
        back = {}
        for row in desk.table("events.csv"):
            if row["event"] == "command" and row["time"][11:] > "20":
                back.setdefault(row["charger"], seconds(row["time"][11:]) - 20 * 3600)
        assert len(back) == 40
        return sorted(back.values())

    handshakes_s = 40 * (5000 + 64) * 8 / 10_000
    assert waits_s({"within": 0})[0] > handshakes_s
    assert waits_s({"handshake_bytes": 0})[-1] < handshakes_s / 2
    spread = waits_s({"within": "30min"})
    assert spread[0] < handshakes_s and 1500 < spread[-1] < 1830


def test_ocpp_json_messages_have_their_sizes(desk):
    # At a byte a millisecond, a status of 263 bytes goes up. Its reply of 81 and a profile of 360 come down.
    comms = {"link": {"bandwidth_kbps": 8, "overhead_bytes": 0}, "message_sizes": "ocpp-json"}
    desk.run(comms=comms, controllers=["equal-share"])
    assert seconds(desk.events("command")[0][0]) - 18 * 3600 == approx(0.263 + 0.081 + 0.360)


def test_retries_wait_for_the_response_timeout_first(desk):
    retry = {"attempts": 5, "wait": "10s", "timeout": "60s"}
    comms = faults(fault("chargers", "17:59:59", "18:02"), retry=retry, offline_after="1h")
    desk.run(comms=comms, controllers=["equal-share"])
    assert desk.events("command") == [("18:02:30", "command", 7)]  # after 70 s, and 80 more


# ---- The charger ----


def test_a_reboot_loses_the_profile_and_a_lost_link_does_not(desk):
    lost = fault("chargers", "18:30", "22:00")
    assert desk.run(comms=faults(lost), controllers=["equal-share"])["energy_delivered_kwh"] == 14
    assert desk.events("car_full")[0][0] == "20:00:00"
    desk.run(comms=faults(lost, fault("chargers", "19:00", "19:01", kind="reboot")), controllers=["equal-share"])
    assert desk.events("reboot", "restart") == [("19:00:00", "reboot", 0), ("19:01:00", "restart", 0)]
    assert "23:00" <= desk.events("car_full")[0][0] <= "23:03"


def test_a_reboot_costs_a_connected_charger_only_the_time_that_it_is_down(desk):
    for controller in ("uncontrolled", "equal-share", FAILSAFE):
        desk.run(comms=faults(fault("chargers", "19:00", "19:00:40", kind="reboot")), controllers=[controller])
        assert desk.events("car_full")[0][0] == "20:00:40"


def test_a_reboot_makes_a_plugin_forget(desk):
    comms = faults(fault("chargers", "18:30"), fault("chargers", "19:00", "19:01", kind="reboot"))
    fallback = {"plugin": "hold-last", "params": {"uncommanded_kw": 3}}
    desk.run(comms=comms, controllers=[{"plugin": "equal-share", "fallback": fallback}])
    assert [power_kw for _, _, power_kw in desk.events("link_lost")] == [7, 3]


def test_a_charger_that_acknowledges_and_ignores_overloads_until_the_others_make_room(desk):
    fleet = [{**CAR, **HUNGRY, "name": name} for name in ("deaf", "good")]
    comms = faults(fault("chargers", "19:00:30", "20:00", kind="ignore", only="deaf"))
    metrics = desk.run(fleet=fleet, grid={"transformer_kva": 10}, comms=comms, controllers=[FAILSAFE])
    # It takes the readings of 19:01 and 19:02 to convict it.
    assert (metrics["peak_kw"], metrics["overload_minutes"], metrics["fallback_minutes"]) == approx((12, 1.5, 0))
    assert metrics["energy_delivered_kwh"] == approx(100 + 2 * 1.5 / 60)
    (row,) = (row for row in desk.table("events.csv") if row["event"] == "fault")
    assert (float(row["power_kw"]), float(row["set_point_kw"]), row["limited_by"]) == (7, 5, "ignored")


def test_a_slow_charger_overloads_for_as_long_as_it_takes_to_act(desk):
    comms = faults(fault("chargers", "19:00", kind="slow", delay="30s"))
    metrics = desk.run(HUNGRY, **SQUEEZE, comms=comms, controllers=["equal-share"])
    assert metrics["overload_minutes"] == approx(0.5)
    assert desk.events("response") == [("20:00:30", "response", 2), ("22:00:30", "response", 7)]


@pytest.mark.parametrize(("offset", "start"), [("1h", "21:00:00"), ("-25min", "22:25:00")])
def test_a_clock_that_is_off_moves_a_timer(desk, offset, start):
    for since in (None, "19:00"):
        desk.run(comms=faults(fault("chargers", since, kind="clock", offset=offset)), controllers=["off-peak-timer"])
        assert desk.events("timer")[0] == (start, "timer", 7)


def test_a_clock_that_is_off_moves_a_schedule_but_not_a_plain_limit(desk):
    plan = """
        if (event->kind != PLUGSIM_PEER || host->peer(agent, 0)->status->commanded) return NULL;
        const plugsim_period periods[] = {{host->now(agent), 3}, {host->now(agent) + 3600000000, 5}};
        if (host->peer(agent, 0)->status->session) host->send_profile(agent, 0, periods, 2, PLUGSIM_NEVER);
    """
    comms = faults(fault("chargers", kind="clock", offset="-10min"))
    desk.run(comms=comms, controllers=[desk.plugin("plan", plan, "coordinator")])
    assert desk.events("command", "profile_step") == [("18:00:00", "command", 3), ("19:10:00", "profile_step", 5)]


def test_a_fast_clock_expires_every_command_on_arrival(desk):
    comms = faults(fault("chargers", "18:30", "19:30", kind="clock", offset="1h"), command_lifetime="10min")
    metrics = desk.run(HUNGRY, comms=comms, controllers=[FAILSAFE])
    assert 60 <= metrics["fallback_minutes"] <= 62 and metrics["messages_sent"] < 600


def test_a_failsafe_can_be_entered_and_never_left(desk):
    outage = fault("chargers", "19:00", "19:10")
    desk.run(HUNGRY, comms=faults(fault("chargers", kind="stuck")), controllers=[FAILSAFE])
    assert desk.table("charges.csv")[0]["fallback_minutes"] == "0"
    metrics = desk.run(HUNGRY, comms=faults(outage, fault("chargers", kind="stuck")), controllers=[FAILSAFE])
    assert 9 * 60 - 2 <= metrics["fallback_minutes"] <= 9 * 60 - 1
    desk.run(HUNGRY, comms=faults(outage, fault("chargers", end="23:00", kind="stuck")), controllers=[FAILSAFE])
    assert "23:00" <= desk.events("command")[-1][0] <= "23:02" and desk.events("command")[-1][2] == 7


# ---- The coordinator ----


@pytest.mark.parametrize(("kind", "starts"), [("outage", ["12:00:00"]), ("crash", ["12:00:00", "19:05:00"])])
def test_a_crash_loses_the_coordinators_state_and_an_outage_does_not(desk, kind, starts):
    note = """
        const plugsim_record* record = host->extension(agent, PLUGSIM_RECORD);
        const plugsim_cell cell = {"session", host->peer(agent, 0)->status->session};
        if (event->kind == PLUGSIM_START) record->add_row(agent, "starts", &cell, 1);
    """
    comms = faults(fault("coordinator", "19:00", "19:05", kind=kind))
    desk.run(comms=comms, controllers=[desk.plugin("note", note, "coordinator")])
    assert [(row["time"][11:], float(row["value"])) for row in desk.table("tables.csv")] == [(at, 0) for at in starts]


def test_a_load_manager_takes_up_the_running_charges_after_a_crash(desk):
    comms = faults(fault("coordinator", "19:00:10", "19:30:10", kind="crash"), link={"latency": "1s"})
    metrics = desk.run({"count": 2, **HUNGRY}, grid={"transformer_kva": 10}, comms=comms, controllers=[FAILSAFE])
    assert desk.events("command")[-2:] == [("19:31:01", "command", 5)] * 2  # after its first reading
    assert metrics["overload_minutes"] == 0


# ---- What chargers do offline ----


def test_under_ocpp_a_limit_outlasts_the_link_and_the_current_rises_when_it_expires(desk):
    sections = {"grid": {"transformer_kva": 3}, "controllers": [{"plugin": "equal-share", "offline": "ocpp"}]}
    desk.run(HUNGRY, comms=faults(fault("chargers", "18:45")), **sections)
    assert desk.events("link_lost", "unplug")[0][2] == 3
    desk.run(HUNGRY, comms=faults(fault("chargers", "18:45"), command_lifetime="1h"), **sections)
    assert desk.events("command_expired") == [("19:30:00", "command_expired", 7)]


def test_the_limit_before_the_first_command_overloads_the_circuit(desk):
    controllers = [{"plugin": "equal-share", "offline": "ocpp"}]
    metrics = desk.run(grid={"transformer_kva": 3}, comms={"link": {"latency": "3s"}}, controllers=controllers)
    assert (metrics["peak_kw"], metrics["overload_minutes"]) == approx((7, 0.1))


def test_limits_that_last_30_s_are_refreshed_every_20_s_and_fall_back_to_4_2_kw(desk):
    controllers = [{"plugin": "equal-share", "offline": "ocpp-default"}]
    desk.run(comms=faults(fault("chargers", "18:30:05")), controllers=controllers)
    assert desk.events("command_expired") == [("18:30:30", "command_expired", 4.2)]


def test_the_eebus_failsafe_holds_4_2_kw_for_two_hours_after_120_s_of_silence(desk):
    comms = faults(fault("chargers", "19:00"), offline_after="1h")
    desk.run(HUNGRY, comms=comms, controllers=[{"plugin": "equal-share", "offline": "eebus"}])
    (lost_at, _, lost_kw), (freed_at, _, freed_kw) = desk.events("link_lost", "timer")
    assert "19:01" <= lost_at <= "19:02:01" and seconds(freed_at) - seconds(lost_at) == approx(7200)
    assert (lost_kw, freed_kw) == (4.2, 7)


def test_the_german_rule_leaves_4_2_kw_which_is_just_above_6_a_on_three_phases(desk):
    car = {"charger_kw": 11, "whole_amperes": True, **HUNGRY}
    desk.run(
        car, comms=faults(fault("chargers", "19:00")), controllers=[{"plugin": "equal-share", "offline": "enwg-14a"}]
    )
    assert [power_kw for _, _, power_kw in desk.events("link_lost", "timer")] == [4.14]


def test_the_british_rule_starts_each_charger_within_600_s(desk):
    controllers = [{"plugin": "equal-share", "offline": "gb-random-delay"}]
    desk.run({"count": 100}, comms=faults(fault("chargers")), controllers=controllers)
    waits_s = [seconds(time) - 18 * 3600 for time, _, _ in desk.events("timer")]
    assert len(waits_s) == 100 and min(waits_s) < 60 and 540 < max(waits_s) <= 600
    longer = {**controllers[0], "fallback": {"plugin": "random-delay", "params": {"longest": "1800s"}}}
    desk.run({"count": 100}, comms=faults(fault("chargers")), controllers=[longer])
    assert "18:27" < desk.events("timer")[-1][0] <= "18:30"


# ---- Telling what happened ----


def test_load_management_switches_on_and_off_around_6_a_and_the_log_says_why(desk):
    # The room swings between 1.5 and 1.3 kW each half hour, and 6 A are 1.38 kW.
    sections = {"grid": {"transformer_kva": 10}, "base_load": {"daily_kw": [8.5, 8.7] * 24}}
    car = {"min_current_a": 6, **HUNGRY}
    assert desk.run(car, **sections, controllers=["equal-share"])["interruptions"] == 10
    desk.run(car, controllers=[{"plugin": "fixed-limit", "params": {"power_kw": 1.3}}])
    assert desk.table("events.csv")[0]["reason"].endswith("asks for 1.3 kW, which is below the minimum current")
    desk.run(comms=faults(fault("chargers", "17:00", "19:00", kind="reboot")))
    assert desk.table("events.csv")[0]["reason"] == "a car plugged in; the charger is down"


def test_an_overload_that_pv_causes_alone_is_not_put_down_to_the_strategy(desk):
    scenario = desk.scenario(grid={"transformer_kva": 10}, pv={"daily_kw": [0, 0, 12, 0]}, controllers=["equal-share"])
    comparison = desk.json("compare", scenario)
    assert comparison["no_cars"]["metrics"]["overload_minutes"]["mean"] == 360
    assert means(comparison)["equal-share"]["overload_minutes"] == 360


def test_a_saved_trace_replays_every_fault(desk):
    random = {"mean_gap": "2h", "mean_duration": "20min"}
    comms = faults(
        *(fault("chargers", kind=kind, **random) for kind in ("reboot", "ignore", "stuck")),
        fault("chargers", kind="slow", delay={"uniform": {"min": "1s", "max": "30s"}}),
        fault("chargers", kind="clock", offset={"normal": {"mean": 0, "sd": "10min"}}, **random),
        fault("chargers", direction="up", correlation=0.5, **random),
        fault("gateways", direction="down", **random),
        fault("coordinator", kind="crash", **random),
        *(fault("meter", kind=kind, **random) for kind in ("dead", "frozen")),
        gateways=[{"name": "street", "count": 2, "link": "lte", "access": "power-line"}],
        reconnect={"within": "1min"},
    )
    scenario = desk.scenario({"count": 6, **HUNGRY}, **SQUEEZE, comms=comms, controllers=[FAILSAFE])
    desk.call("trace", scenario, "--out", "trace.json")
    saved = json.loads((desk.folder / "trace.json").read_text())
    assert len({one["kind"] for one in saved["malfunctions"]}) == 10
    drawn, replayed = desk.json("run", scenario), desk.json("run", scenario, "--trace", "trace.json")
    assert (drawn["trace_hash"], drawn["metrics"]) == (replayed["trace_hash"], replayed["metrics"])

    def replay(*words, status=2, **change):
        desk.write("edited.json", json.dumps({**saved, **change}))
        return desk.call("run", scenario, "--trace", "edited.json", "--json", *words, status=status)

    assert drawn["trace_hash"] not in replay(status=0, malfunctions=saved["malfunctions"][1:]).stdout
    replay("--set", "comms.gateways[0].link=nb-iot", status=0)
    assert "the saved trace settles comms.gateways.count" in replay("--set", "comms.gateways[0].count=3").stderr
    assert "which the scenario lacks" in replay(chargers=[{**one, "gateway": "x"} for one in saved["chargers"]]).stderr
    assert "needs a charger" in replay(malfunctions=[{"kind": "reboot", "to_s": 5}]).stderr
    assert "no such kind" in replay(malfunctions=[{"kind": "fire", "to_s": 5}]).stderr
    assert "outside the run" in replay(outages=[{"from_s": 1e5, "to_s": 2e5}]).stderr
