// Seeded random scenarios, on which the things that must always hold are checked event by event.
#include <fmt/core.h>

#include "studies/run/study.hpp"
#include "tests/simulation/auditor.hpp"
#include "tests/simulation/dice.hpp"
#include "tests/support/files.hpp"

namespace plugsim::studies {
namespace {

constexpr std::array coordinated{"equal-share", "first-come", "earliest-deadline", "least-laxity"};
constexpr std::array local{"uncontrolled", "fixed-limit",  "hold-last",    "off-peak-timer",
                           "random-delay", "latest-start", "constant-rate"};

std::string random_street(Dice& dice) {
    std::string text = "format: 1\nstart: 2026-03-28 12:00\nduration: 30h\ntime_zone: Europe/Oslo\n";
    text += "grid: {transformer_kva: " + dice.pick({"18", "25.3", "40"}) + "}\n";
    text += "base_load: " + dice.pick({"{constant_kw: 6}", "{daily_kw: [2, 9, 4, 12, 3, 10], power_factor: 0.95}"}) +
            "\nfleet:\n";
    for (int group = 0; group < 2; ++group) {
        text += "  - {count: 4, energy_kwh: {gamma: {mean: 12, sd: 8}}, stay: {uniform: {min: 1h, max: 14h}}, ";
        text += dice.pick({"arrival: '18:00', ", "arrival: {normal: {mean: '18:00', sd: 2h}}, "});
        text += dice.pick({"", "battery: {capacity_kwh: 40, model: cccv, efficiency: 0.9}, "});
        text += dice.pick({"",
                           "stated_departure_error: {normal: {mean: 0, sd: 2h}}, stated_energy_factor: {uniform: {min: "
                           "0.5, max: 2}}, "});
        text += dice.pick({"", "whole_amperes: true, ", "min_current_a: 6, ", "whole_amperes: true, car_kw: 5, "});
        text += dice.pick({"charger_kw: 7.4}\n", "charger_kw: 11}\n"});
    }
    return text;
}

// The faults all end by 23:00.
std::string random_comms(Dice& dice, bool noisy, bool bandwidth = true) {
    std::string text = "comms:\n  link: {latency: " + dice.pick({"0", "200ms", "3s"});
    text += noisy ? dice.pick({"", ", jitter: 2s"}) +
                        dice.pick({"", ", loss: 0.2", ", bursts: {mean_gap: 20min, mean_duration: 2min}"})
                  : "";
    text += bandwidth ? dice.pick({"", ", bandwidth_kbps: 10", ", bandwidth_kbps: 20, medium: shared"}) : "";
    text += "}\n" + dice.pick({"", "  command_lifetime: 10min\n"});
    return text + "  faults:\n    - " +
           dice.pick({"{target: chargers, share: 0.5, from: '17:30', to: '21:00'}",
                      "{target: coordinator, from: '19:00', to: '19:01:10'}",
                      "{target: coordinator, from: '18:10', to: '23:00'}",
                      "{target: chargers, mean_gap: 1h, mean_duration: 10min, to: '23:00'}"}) +
           '\n';
}

std::string random_controller(Dice& dice) {
    const std::string plugin = dice.pick(coordinated);
    return fmt::format("controllers:\n  - {{plugin: {}, fallback: {}}}\n", plugin, dice.pick(local));
}

std::vector<double> values_of(const Outcome& outcome) {
    std::vector<double> values;
    values.reserve(outcome.metrics.size());
    for (const Metric& metric : outcome.metrics) {
        values.push_back(metric.value);
    }
    return values;
}

class Property : public testing::Test {
protected:
    // Calls `check(study, trace)` for each seed's scenario.
    template <typename Write, typename Check>
    void for_seeds(std::uint64_t seeds, Write write, Check check) {
        for (std::uint64_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
            Dice dice{seed};
            std::string text = fmt::format("seed: {}\n{}", seed, random_street(dice));
            text += write(dice);
            SCOPED_TRACE(text);
            file = scratch.write("scenario.yaml", text);
            const Study study{file};
            check(study, study.trace(0));
        }
    }
    static std::string any_network(Dice& dice) {
        const std::string comms = random_comms(dice, true);
        return comms + random_controller(dice);
    }

    tests::Scratch scratch;
    std::filesystem::path file;
};

TEST_F(Property, EnergyIsConservedAndNoHardwareLimitIsExceeded) {
    const auto audit = [](const Study& study, const scenarios::Trace& trace) {
        Auditor auditor;
        const Outcome outcome = study.run(
            trace, study.controller(""), [&](const Controller&, const Observed& observed) { auditor.watch(observed); });
        auditor.close();
        EXPECT_NEAR(auditor.site_kwh(), value_of(outcome.metrics, "energy_delivered_kwh"), 1e-5);
    };
    for_seeds(100, any_network, audit);
    for_seeds(
        40, [](Dice& dice) { return "controllers: [" + dice.pick(local) + "]\n"; }, audit);
}

TEST_F(Property, AReplicationReplaysExactlyWhateverRanBefore) {
    for_seeds(30, any_network, [](const Study& study, const scenarios::Trace& trace) {
        const Outcome first = study.run(trace, study.controller(""));
        EXPECT_NE(values_of(study.run(study.trace(1), study.controller(""))), values_of(first));
        EXPECT_EQ(values_of(study.run(study.trace(0), study.controller(""))), values_of(first));
    });
}

TEST_F(Property, ComputedHeartbeatsAgreeWithSentOnes) {
    const auto write = [](Dice& dice) {
        std::string comms = random_comms(dice, true, false);
        comms += dice.pick({"", "    - {target: chargers, direction: up, mean_gap: 2h, mean_duration: 5min}\n",
                            "    - {target: chargers, direction: down, mean_gap: 2h, mean_duration: 5min}\n",
                            "    - {target: chargers, kind: reboot, mean_gap: 3h, mean_duration: 2min}\n",
                            "    - {target: coordinator, kind: crash, mean_gap: 3h, mean_duration: 2min}\n"});
        comms += dice.pick({"", "  reconnect: {within: 3min}\n",
                            "  gateways: {name: street, count: 2, link: {latency: 1s, loss: 0.05, reorder: 0.1}}\n"});
        return comms + random_controller(dice);
    };
    std::size_t verdicts = 0;
    for_seeds(45, write, [&](const Study& computed, const scenarios::Trace& trace) {
        const auto history = [&](const Study& study) {
            std::vector<std::tuple<Time, std::uint32_t, bool, bool>> changes;
            std::ignore = study.run(trace, study.controller(""), [&](const Controller&, const Observed& observed) {
                observed.probes.link.connect([&](const agents::LinkChange& change) {
                    changes.emplace_back(change.time, change.charger, change.at_coordinator, change.online);
                });
            });
            std::ranges::sort(changes);
            return changes;
        };
        const auto expected = history(Study{file, {.overrides = {"comms.send_heartbeats=true"}}});
        EXPECT_TRUE(history(computed) == expected);
        verdicts += expected.size();
    });
    EXPECT_GT(verdicts, 1000);
}

TEST_F(Property, CoordinatorsNeverOverloadWhileChargersKeepTheirCommands) {
    const auto write = [](Dice& dice) {
        const std::string link =
            dice.pick({"{latency: 0}", "{latency: 200ms, bandwidth_kbps: 100}", "{latency: 2s, jitter: 3s}"});
        return fmt::format("comms: {{link: {}}}\ncontrollers: [{}]\n", link, dice.pick(coordinated));
    };
    for_seeds(150, write, [](const Study& study, const scenarios::Trace& trace) {
        EXPECT_EQ(value_of(study.run(trace, study.controller("")).metrics, "overload_minutes"), 0);
    });
}

TEST_F(Property, LostMessagesAloneCauseNoOverload) {
    const auto write = [](Dice& dice) {
        const std::string link = dice.pick(
            {"{loss: 0.1}", "{latency: 200ms, loss: 0.3}", "{latency: 1s, jitter: 3s, loss: 0.2}",
             "{loss: 0.1, reorder: {probability: 0.3, delay: 30s}, duplicate: {probability: 0.5, delay: 5min}}"});
        return fmt::format("comms: {{link: {}, offline_after: 1h}}\ncontrollers: [{}]\n", link, dice.pick(coordinated));
    };
    for_seeds(150, write, [&](const Study& /*stepped*/, const scenarios::Trace& /*trace*/) {
        const Study study{file, {.overrides = {"base_load={constant_kw: 6}"}}};
        const Outcome outcome = study.run(study.trace(0), study.controller(""));
        EXPECT_GT(value_of(outcome.metrics, "messages_lost"), 0);
        EXPECT_EQ(value_of(outcome.metrics, "overload_minutes"), 0);
    });
}

TEST_F(Property, EveryChargerLeavesItsFallbackOnceTheFaultsStop) {
    const auto write = [](Dice& dice) {
        const std::string comms = random_comms(dice, false);
        return comms + random_controller(dice);
    };
    for_seeds(100, write, [](const Study& study, const scenarios::Trace& trace) {
        const Time settled = trace.period.from + std::chrono::hours{11} + std::chrono::minutes{5};
        std::vector<bool> in_fallback(trace.chargers.size());
        std::ignore = study.run(trace, study.controller(""), [&](const Controller&, const Observed& observed) {
            observed.probes.power.connect([&](const agents::PowerChange& change) {
                EXPECT_FALSE(change.time > settled && (change.in_fallback || in_fallback[change.charger]))
                    << trace.clock.format(change.time);
                in_fallback[change.charger] = change.in_fallback;
            });
        });
    });
}

}  // namespace
}  // namespace plugsim::studies
