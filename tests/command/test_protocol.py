"""Commands, retries, expiry and hand-over."""

from pytest import approx

FAILSAFE = {"plugin": "equal-share", "fallback": {"plugin": "fixed-limit", "params": {"power_kw": 2}}}


def cut(start, end, target="chargers", **more):
    return {"faults": [{"target": target, "from": start, "to": end}], **more}


def test_a_charger_draws_nothing_until_its_first_command(desk):
    desk.run(comms={"link": {"latency": "3s"}}, controllers=[FAILSAFE])
    assert desk.events()[:2] == [("18:00:00", "plug_in", 0), ("18:00:06", "command", 7)]
    assert "waits for a command" in desk.table("events.csv")[0]["reason"]
    desk.run(comms={"link": {"latency": "3s"}}, controllers=[{**FAILSAFE, "before_first_command": "fallback"}])
    assert desk.events()[:2] == [("18:00:00", "plug_in", 2), ("18:00:06", "command", 7)]


def test_a_lost_message_is_sent_again_after_growing_waits(desk):
    metrics = desk.run(comms=cut("17:59:59", "18:00:15"), controllers=[FAILSAFE])
    assert desk.events("command") == [("18:00:30", "command", 7)]
    assert (metrics["messages_lost"], metrics["fallback_minutes"]) == (2, 0)


def test_silence_hands_over_and_a_fresh_command_hands_back(desk):
    for target in ("chargers", "coordinator"):
        metrics = desk.run(comms=cut("18:30", "19:30", target), controllers=[FAILSAFE])
        (lost_at, _, lost_kw), (back_at, _, back_kw) = desk.events("link_lost", "command")[1:]
        assert "18:31" <= lost_at <= "18:32:01" and lost_kw == 2
        assert "19:30" <= back_at <= "19:31" and back_kw == 7
        assert metrics["fallback_minutes"] == approx(59, abs=1e-6)  # both ends fall on a heartbeat


def test_without_a_fallback_a_charger_keeps_its_command_until_it_expires(desk):
    assert desk.run(comms=cut("18:01", "10:00"), controllers=["equal-share"])["energy_delivered_kwh"] == 14
    desk.run(comms=cut("18:12", "19:00", command_lifetime="10min"), controllers=["equal-share"])
    assert desk.events("command_expired") == [("18:20:00", "command_expired", 0)]  # it was renewed at 18:05 and 18:10
    assert desk.table("charges.csv")[0]["served"] == "true"


def test_an_expired_command_starts_the_fallback_before_the_silence_does(desk):
    desk.run(comms=cut("18:00:10", "19:00", command_lifetime="30s"), controllers=[FAILSAFE])
    assert desk.events("command_expired") == [("18:00:30", "command_expired", 2)]


def test_room_is_left_for_a_charger_that_is_out_of_reach(desk):
    group = {"count": 1, "charger_kw": 7, "arrival": "18:00", "stay": "10h", "energy_kwh": 21}
    faults = [{"target": "chargers", "only": ["far"], "from": "18:30"}]
    controllers = [{"plugin": "equal-share", "fallback": {"plugin": "random-delay", "params": {"longest": "1h"}}}]
    fleet = [{**group, "name": "far"}, {**group, "name": "near"}]
    metrics = desk.run(fleet=fleet, grid={"transformer_kva": 10}, comms={"faults": faults}, controllers=controllers)
    assert (metrics["overload_minutes"], metrics["energy_delivered_kwh"]) == approx((0, 42))


def test_loss_costs_a_load_manager_little_energy(desk):
    comms = {"link": {"latency": "200ms", "loss": 0.2}, "offline_after": "30min"}
    car = {
        "count": 20,
        "arrival": {"uniform": {"min": "18:00", "max": "18:01"}},
        "stay": "6h",
        "energy_kwh": {"uniform": {"min": 10, "max": 40}},
    }
    metrics = desk.run(car, grid={"transformer_kva": 50}, comms=comms, controllers=["equal-share"])
    assert metrics["energy_delivered_kwh"] == approx(50 * 6, rel=0.01)


SCHEDULE = """
    if (event->kind != PLUGSIM_PEER) return NULL;
    if (host->meter(agent) || !host->extension(agent, PLUGSIM_TOPOLOGY)) return "it knows the wrong things";
    const plugsim_peer* peer = host->peer(agent, event->charger);
    if (peer->status->session && peer->status->time == peer->status->arrival && !peer->status->has_profile) {
        const plugsim_time hour = 3600000000, now = host->now(agent);
        const plugsim_period periods[] = {{now + hour, 3}, {now + 2 * hour, 5}};
        host->send_profile(agent, event->charger, periods, 2, PLUGSIM_NEVER);
    }
"""


def test_a_charger_carries_on_with_a_schedule_builders_profile(desk):
    desk.plugin("planner", SCHEDULE, "coordinator", "PLUGSIM_SCHEDULE_BUILDER")
    desk.run(comms=cut("18:30", "10:00"), controllers=["planner"])
    assert desk.events("profile_step", "car_full") == [
        ("19:00:00", "profile_step", 3),
        ("20:00:00", "profile_step", 5),
        ("22:12:00", "car_full", 0),
    ]


def test_a_strategy_that_says_nothing_new_gets_its_charger_back(desk):
    desk.plugin("planner", SCHEDULE, "coordinator", "PLUGSIM_SCHEDULE_BUILDER")
    desk.run(comms=cut("18:30", "19:30"), controllers=[{**FAILSAFE, "plugin": "planner"}])
    time, _, power_kw = desk.events("command")[-1]
    assert "19:30" < time < "19:31:11" and power_kw == 3


def test_a_profile_that_a_failing_link_swallowed_ends_the_fallback(desk):
    desk.plugin("planner", SCHEDULE, "coordinator", "PLUGSIM_SCHEDULE_BUILDER")
    fault = {"target": "chargers", "direction": "down", "from": "17:59:59", "to": "18:10"}
    cut_off = {"target": "chargers", "from": "18:00:05", "to": "18:10"}
    desk.run(comms={"faults": [fault, cut_off]}, controllers=[{**FAILSAFE, "plugin": "planner"}])
    ((time, _, power_kw),) = desk.events("command")
    assert "18:10" < time < "18:11:11" and power_kw == 0
    assert [power_kw for _, _, power_kw in desk.events("profile_step")] == [3, 5]


# The chargers need no command, and the coordinator sends only one.
ONCE = """
    if (event->kind == PLUGSIM_PLUG_IN || event->kind == PLUGSIM_TAKE_OVER) host->set_power_kw(agent, 5);
    if (event->kind == PLUGSIM_PEER) {
        const plugsim_peer* peer = host->peer(agent, event->charger);
        const plugsim_period period = {host->now(agent), 5};
        if (peer->status->session && !peer->status->commanded && !peer->pending)
            host->send_profile(agent, event->charger, &period, 1, PLUGSIM_NEVER);
    }
"""


def test_a_command_that_a_crash_has_wiped_out_does_not_strand_its_charger(desk):
    desk.plugin("once", ONCE, "charger coordinator")
    crash = {"target": "coordinator", "kind": "crash", "from": "18:01", "to": "18:01:20"}
    comms = {"faults": [crash], "command_lifetime": "10min", "retry": {"wait": "15s"}}
    metrics = desk.run(comms=comms, controllers=[{**FAILSAFE, "plugin": "once"}])
    assert desk.events("command_expired", "link_restored") == [
        ("18:10:00", "command_expired", 2),
        ("18:10:15", "link_restored", 5),
    ]
    assert metrics["fallback_minutes"] == approx(0.25)


def test_a_fallback_hears_its_own_broadcasts_while_it_is_not_in_charge(desk):
    beacon = """
        static double heard_kw;
        if (event->kind == PLUGSIM_PEER) host->send(agent, PLUGSIM_BROADCAST, "kw", (const uint8_t*)"\\3", 1);
        if (event->kind == PLUGSIM_MESSAGE) heard_kw = event->bytes[0];
        if (event->kind == PLUGSIM_TAKE_OVER) host->set_power_kw(agent, heard_kw);
    """
    desk.plugin("beacon", beacon, "charger coordinator")
    desk.run(comms=cut("18:30", "19:30"), controllers=[{"plugin": "equal-share", "fallback": "beacon"}])
    assert desk.events("link_lost")[0][2] == 3


def test_a_failing_plugin_is_named_and_its_runs_are_counted(desk):
    desk.plugin(
        "shaky", "if (event->kind == PLUGSIM_PLUG_IN) host->set_power_kw(agent, host->random(agent) < 0.5 ? NAN : 1);"
    )
    scenario = desk.scenario(controllers=["uncontrolled", "shaky"])
    done = desk.call("compare", scenario, "--runs", 100, "--plugin-dir", ".", status=1)
    assert 'plugin "shaky"' in done.stderr and "NaN" in done.stderr
    plain, shaky = desk.json("compare", scenario, "--runs", 100, "--plugin-dir", ".", status=1)["controllers"]
    assert plain["failed_runs"] == 0 and 30 < shaky["failed_runs"] < 70
    replication = shaky["failures"][0]["replication"]
    desk.call(
        "run",
        scenario,
        "--controller",
        "shaky",
        "--replication",
        replication,
        "--plugin-dir",
        ".",
        "--out",
        "out",
        status=1,
    )
    assert not (desk.folder / "out").exists()


def test_a_plugin_that_holds_time_still_is_stopped(desk):
    desk.plugin("spin", "host->wake_at(agent, 0);", "coordinator")
    assert (
        "time stands still"
        in desk.call("run", desk.scenario(controllers=["spin"]), "--plugin-dir", ".", status=1).stderr
    )
