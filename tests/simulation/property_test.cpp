// Seeded random scenarios, on which the things that must always hold are checked event by event.
#include <fmt/core.h>

#include "studies/study.hpp"
#include "tests/support/files.hpp"

namespace plugsim::studies {
namespace {

using engine::in_hours;

constexpr std::array coordinated{"equal-share", "first-come", "earliest-deadline", "least-laxity"};
constexpr std::array local{"uncontrolled", "fixed-limit",  "hold-last",    "off-peak-timer",
                           "random-delay", "latest-start", "constant-rate"};

class Dice {
public:
    explicit Dice(std::uint64_t seed) : stream_{{seed}, 0, 0} {}
    std::string pick(std::span<const char* const> choices) {
        return choices[static_cast<std::size_t>(stream_.next() * static_cast<double>(choices.size()))];
    }
    std::string pick(std::initializer_list<const char*> choices) {
        return pick(std::span{choices.begin(), choices.size()});
    }

private:
    engine::RandomStream stream_;
};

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

// Integrates the published powers on its own, and holds them against the hardware and against the books.
class Auditor {
public:
    void watch(const Observed& observed) {
        trace_ = &observed.trace;
        meters_.assign(trace_->chargers.size(), {});
        observed.probes.power.connect([this](const auto& change) { check(change); });
        observed.probes.session_end.connect([this](const auto& end) { check(end); });
        observed.probes.span.connect([this](const agents::GridSpan& span) {
            const power::GridState& state = span.grid.state();
            site_kwh_ += (state.power_kw - state.base_load_kw + state.generation_kw - state.survey.losses_kw) *
                         in_hours(span.length());
        });
    }
    [[nodiscard]] double site_kwh() const { return site_kwh_; }

private:
    struct Meter {
        Time since;
        double power_kw = 0;
        double energy_kwh = 0;
        double step(Time time, double next_kw) {
            energy_kwh += power_kw * in_hours(time - since);
            since = time;
            power_kw = next_kw;
            return energy_kwh;
        }
    };

    void check(const agents::PowerChange& change) {
        meters_[change.charger].step(change.time, change.power_kw);
        const scenarios::ChargerSpec& charger = trace_->chargers[change.charger];
        if (change.power_kw == 0) {
            return;
        }
        ASSERT_NE(change.vehicle, nullptr);
        EXPECT_GT(change.power_kw, 0);
        EXPECT_LE(change.power_kw,
                  std::min({charger.rating_kw, change.vehicle->accepted_kw(), change.set_point_kw}) + 1e-9);
        if (change.power_kw < change.vehicle->accepted_kw()) {
            EXPECT_GE(change.power_kw, charger.min_power_kw - 1e-9);
            EXPECT_NEAR(charger.step_kw > 0 ? std::remainder(change.power_kw, charger.step_kw) : 0, 0, 1e-9);
        }
    }
    void check(const agents::SessionEnd& end) {
        const scenarios::Session& session = end.vehicle.session();
        const double metered_kwh = meters_[session.charger].step(end.time, 0);
        meters_[session.charger].energy_kwh = 0;
        EXPECT_NEAR(metered_kwh + end.vehicle.needed_kwh(), session.energy_kwh, 1e-6);
        const auto& battery = session.battery;
        if (battery.capacity_kwh > 0) {
            EXPECT_NEAR((end.vehicle.state_of_charge() - battery.arrival_soc) * battery.capacity_kwh,
                        metered_kwh * battery.efficiency, 1e-6);
        }
    }

    const scenarios::Trace* trace_ = nullptr;
    std::vector<Meter> meters_;
    double site_kwh_ = 0;
};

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
        const std::string comms = random_comms(dice, true, false);
        return comms + random_controller(dice);
    };
    std::size_t verdicts = 0;
    for_seeds(30, write, [&](const Study& computed, const scenarios::Trace& trace) {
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
        const std::string link =
            dice.pick({"{loss: 0.1}", "{latency: 200ms, loss: 0.3}", "{latency: 1s, jitter: 3s, loss: 0.2}"});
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
