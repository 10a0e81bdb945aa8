// Every bundled plugin, on random fleets and networks, under random mixes of all faults. The seeds take the plugins in
// turn. PLUGSIM_SEEDS and PLUGSIM_FIRST_SEED choose how many, and which.
//
// A run goes from 12:00 to 18:00. Faults and the shortage of power end by 15:00, and there is then room for all.
#include <fmt/core.h>

#include <cstdlib>

#include "plugins/host/library.hpp"
#include "studies/run/study.hpp"
#include "tests/simulation/auditor.hpp"
#include "tests/simulation/dice.hpp"
#include "tests/support/files.hpp"

namespace plugsim::studies {
namespace {

using namespace std::chrono_literals;

constexpr Duration settled_after = 3h + 20min;

struct Mix {
    const host::Library* strategy;
    const host::Library* fallback;  // may be null
    bool complete;                  // it has all that a plugin can ask of a scenario
    bool calm;                      // the links lose nothing once the faults have stopped

    [[nodiscard]] bool needs(std::uint32_t what) const {
        return complete || ((strategy->needs() | (fallback != nullptr ? fallback->needs() : 0)) & what) != 0;
    }
};

std::string random_grid(Dice& dice, const Mix& plan) {
    std::string text = "format: 1\nstart: 2026-01-15 12:00\nduration: 6h\ngrid:\n";
    if (plan.needs(PLUGSIM_NEEDS_TOPOLOGY) || dice.one_in(8)) {
        text += "  feeder: cigre-lv\n  load_scale: 0.05\n  transformer_kva: 125\n";
    } else {
        text += "  transformer_kva: 100\n" + dice.pick({"", "", "  phase_kva: 70\n"});
    }
    if (plan.complete || dice.one_in(8)) {
        text += "  frequency: {generated: {sd_hz: 0.05, step: 2min}}\nregulation:\n  to: '15:00'\n";
        text += "  primary: {kw_per_hz: 100, dead_band_hz: 0.01}\n";
        text += dice.pick({"", "  secondary: {capacity_kw: 10, generated: {sd: 0.5, step: 2min}}\n"});
        text += dice.pick({"", "storage: {capacity_kwh: 10, power_kw: 5, initial_soc: 0.5}\n"});
    }
    text += "base_load: {daily_kw: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, ";
    text += dice.pick({"90, 70, 85", "60, 92, 80", "85, 85, 85"}) + ", 0, 0, 0, 0, 0, 0, 0, 0, 0]}\n";
    text += dice.pick({"", "", "pv: {daily_kw: [0, 0, 0, 0, 20, 10, 0, 0]}\n"});
    text +=
        dice.pick({"", "tariff: {price_per_kwh: 0.3, periods: {from: '14:00', to: '16:00', price_per_kwh: 0.1}}\n"});
    return text + dice.pick({"", "concentrator: {meter_every: 5min}\n", "concentrator: {meter_timeout: 3min}\n"});
}

std::string random_group(Dice& dice, const Mix& plan, std::string_view name) {
    std::string text = fmt::format("  - name: {}\n    count: {}\n", name, 1 + dice.below(4));
    const auto add = [&](std::initializer_list<const char*> choices) {
        const std::string line = dice.pick(choices);
        text += line.empty() ? "" : "    " + line + '\n';
    };
    add({"charger_kw: 7.4", "charger_kw: 11"});
    add({"arrival: '12:00'", "arrival: '13:00'", "arrival: {uniform: {min: '12:00', max: '14:30'}}",
         "arrival: {uniform: {min: '12:00', max: '16:00'}}"});
    add({"departure: '17:50'", "stay: 8h", "stay: {uniform: {min: 10min, max: 5h}}"});
    add({"energy_kwh: 30", "energy_kwh: {gamma: {mean: 12, sd: 8, max: 35}}"});
    if (plan.needs(PLUGSIM_NEEDS_BATTERY) || dice.one_in(2)) {
        add({"battery: {capacity_kwh: 50, target_soc: 0.9, max_soc: 1}",
             "battery: {capacity_kwh: 40, model: cccv, taper_soc: 0.95, efficiency: 0.9}"});
        add({plan.complete ? "discharge_kw: 5" : "", "discharge_kw: 7"});
    }
    add({"", "", "whole_amperes: true", "min_current_a: 6", "car_kw: 5"});
    add({"", "", "", "response_delay: 20s", "ramp_kw_per_s: 0.5"});
    add({"", "", "stated_departure_error: {normal: {mean: 0, sd: 1h}}",
         "stated_energy_factor: {uniform: {min: 0.5, max: 2}}"});
    add({"", "", "bookings: {ahead: 1h, arrival_error: 10min}", "changes: {energy_factor: 1.2, leave_earlier: 10min}"});
    add({"sensors: {period: 2min}", "sensors: {period: 5min, voltage_noise_pu: 0.002, frequency_noise_hz: 0.01}", ""});
    return text + (dice.one_in(10) ? "    unmanaged: uncontrolled\n    unmanaged_share: 0.5\n" : "");
}

std::string random_link(Dice& dice, const Mix& plan) {
    std::string text = dice.pick({"{latency: 0", "{latency: 200ms", "{latency: 200ms, jitter: 1s", "{preset: lte",
                                  "{preset: power-line", "{latency: 50ms, bandwidth_kbps: 20, medium: shared"});
    text += dice.pick({"", "", ", duplicate: {probability: 0.3, delay: 3min}"});
    if (plan.calm) {
        return text + dice.pick({", loss: 0}", ", loss: 0, reorder: {probability: 0.3, delay: 1s}}"});
    }
    return text + dice.pick({", loss: 0.2}", ", reorder: {probability: 0.3, delay: 3min}}",
                             ", bursts: {mean_gap: 20min, mean_duration: 2min}}"});
}

std::string random_fault(Dice& dice, bool gateways) {
    std::string text = dice.pick(
        {"target: chargers", "target: chargers, direction: up", "target: chargers, direction: down",
         "target: chargers, kind: reboot", "target: chargers, kind: ignore", "target: chargers, kind: stuck",
         "target: chargers, kind: slow, delay: {uniform: {min: 1s, max: 2min}}",
         "target: chargers, kind: clock, offset: {normal: {mean: 0, sd: 1h}}",
         "target: chargers, kind: clock, offset: -30d", gateways ? "target: gateways" : "target: chargers, only: a",
         gateways ? "target: gateways, only: hub, direction: down" : "target: chargers, only: b-1",
         "target: coordinator", "target: coordinator, direction: up", "target: coordinator, kind: crash",
         "target: meter, kind: dead", "target: meter, kind: frozen"});
    const bool many = text.starts_with("target: chargers") || text.starts_with("target: gateways");
    text += many ? dice.pick({"", ", share: 0.5", ", probability: 0.7"}) : "";
    text += dice.pick({", to: '15:00'", ", from: '13:00', to: '15:00'", ", from: '12:00', to: '13:00'",
                       ", from: '13:00', to: '13:00:20'", ", from: '13:17:03', to: '13:19:10'",
                       ", from: '14:59', to: '15:00'"});
    if (dice.one_in(2)) {
        text += dice.pick({", mean_gap: 30min, mean_duration: 10min", ", mean_gap: 20min, mean_duration: 30s"});
        text += many ? dice.pick({"", ", correlation: 0.5"}) : "";
    }
    return "    - {" + text + "}\n";
}

std::string random_routes(Dice& dice, const Mix& plan) {
    std::string text = "comms:\n  link: " + random_link(dice, plan) + '\n';
    const bool gateways = dice.one_in(3);
    if (gateways) {
        text += "  gateways:\n    - {name: hub, link: " + random_link(dice, plan) + "}\n";
        text += "    - {name: street, count: 2, via: hub" + dice.pick({"}\n", ", chargers: a}\n"});
    }
    text += dice.pick({"", "", "  command_lifetime: 10min\n", "  offline_after: 5min\n"});
    text += dice.pick({"", "", "  retry: {attempts: 2, wait: 3s, timeout: 20s}\n", "  message_sizes: ocpp-json\n"});
    text += dice.pick({"", "", "  reconnect: {}\n", "  reconnect: {within: 2min}\n"});
    text += "  faults:\n";
    for (std::size_t left = 1 + dice.below(6); left > 0; --left) {
        text += random_fault(dice, gateways);
    }
    return text;
}

// A parameter that has no default gets the middle of its range, or 1.
std::string choice_of(const host::Library& library) {
    std::string params;
    for (const plugsim_parameter* parameter : library.parameters()) {
        if (const double middle = (parameter->min + parameter->max) / 2; parameter->default_text == nullptr) {
            params += fmt::format("{}: {}{}, ", parameter->name, std::isfinite(middle) ? std::round(middle) : 1,
                                  parameter->kind == PLUGSIM_DURATION ? "s" : "");
        }
    }
    return fmt::format("plugin: {}, params: {{{}}}", library.name(), params);
}

std::string random_scenario(Dice& dice, const Mix& plan) {
    std::string text = random_grid(dice, plan) + "fleet:\n";
    text += random_group(dice, plan, "a");
    text += random_group(dice, plan, "b");
    // At its usual fineness, the fluid would take most of the test's time.
    const bool coarse = plan.strategy->name() == "sph" && !dice.one_in(20);
    text += random_routes(dice, plan) + "controllers:\n  - {" +
            (coarse ? "plugin: sph, params: {particle_kw: 3, particle_duration: 15min, max_steps: 100}"
                    : choice_of(*plan.strategy));
    if (plan.fallback != nullptr && dice.one_in(8)) {
        text += ", offline: " + dice.pick({"ocpp", "ocpp-default", "eebus", "enwg-14a", "gb-random-delay"});
    } else if (plan.fallback != nullptr) {
        text += ", fallback: {" + choice_of(*plan.fallback) + '}' + dice.pick({"", "", ", fall_back_on: expiry"});
        text +=
            plan.strategy->descriptor().charger == nullptr && dice.one_in(4) ? ", before_first_command: fallback" : "";
    }
    return text + "}\n";
}

// What each charger does once the faults have stopped.
class Aftermath {
public:
    struct Record {
        Duration in_fallback{};
        Duration wanting{};  // with a car that is not full
        bool drew = false;
        bool lost_link = false;
    };

    void watch(const Observed& observed) {
        settled_ = observed.trace.period.from + settled_after;
        chargers_.resize(observed.trace.chargers.size());
        observed.probes.power.connect([this](const agents::PowerChange& change) {
            Charger& charger = advanced(change.charger, change.time);
            charger.in_fallback = change.in_fallback;
            charger.wanting = change.vehicle != nullptr && !change.vehicle->full();
            charger.drawing = change.power_kw > 0;
        });
        observed.probes.link.connect([this](const agents::LinkChange& change) {
            advanced(change.charger, change.time).online.at(change.at_coordinator ? 1 : 0) = change.online;
        });
    }
    const Record& record(std::size_t charger, Time end) { return advanced(charger, end).record; }

private:
    struct Charger {
        Time since;
        bool in_fallback = false;
        bool wanting = false;
        bool drawing = false;
        std::array<bool, 2> online{true, true};
        Record record;
    };

    Charger& advanced(std::size_t number, Time time) {
        Charger& charger = chargers_[number];
        if (const Duration span = time - std::max(charger.since, settled_); span > 0s) {
            charger.record.in_fallback += charger.in_fallback ? span : 0s;
            charger.record.wanting += charger.wanting ? span : 0s;
            charger.record.drew = charger.record.drew || charger.drawing;
            charger.record.lost_link = charger.record.lost_link || !charger.online[0] || !charger.online[1];
        }
        charger.since = time;
        return charger;
    }

    Time settled_;
    std::vector<Charger> chargers_;
};

Aftermath run_audited(const Study& study, const scenarios::Trace& trace) {
    Auditor auditor;
    Aftermath aftermath;
    std::size_t messages = 0;
    std::ignore = study.run(trace, study.controller(""), [&](const Controller&, const Observed& observed) {
        auditor.watch(observed);
        aftermath.watch(observed);
        observed.probes.message.connect([&](const agents::MessageFate& /*fate*/) {
            // The calendar stops an exchange that takes no time. This stops one that merely never ends.
            if (++messages > 300'000) {
                throw engine::RunFailure{"the messages never stop"};
            }
        });
    });
    auditor.close();
    return aftermath;
}

// A strategy may have its reasons to give a car nothing, so a car counts as abandoned only if it is left waiting while
// the same car is charged, in the end, when there are no faults. A planner owes a driver no more than was stated.
void check_return(const Study& study, scenarios::Trace trace, Aftermath& aftermath) {
    const bool falls_back_at_first = study.controller("").control.fallback_before_first_command;
    std::optional<Aftermath> faultless;
    for (const scenarios::Session& session : trace.sessions) {
        SCOPED_TRACE(trace.chargers[session.charger].name);
        const Aftermath::Record record = aftermath.record(session.charger, trace.period.to);
        EXPECT_FALSE(record.lost_link);
        EXPECT_LE(record.in_fallback, falls_back_at_first ? 1min : 0min);
        if (record.drew || record.wanting < 30min || session.stated_departure > trace.period.to ||
            session.departure < session.stated_departure || session.stated_energy_kwh < session.energy_kwh) {
            continue;
        }
        if (!faultless) {
            trace.outages.clear();
            trace.malfunctions.clear();
            faultless = run_audited(study, trace);
        }
        const Aftermath::Record twin = faultless->record(session.charger, trace.period.to);
        EXPECT_TRUE(!twin.drew && twin.wanting > 0s) << "it is left without power";
    }
}

std::uint64_t setting(const char* name, std::uint64_t otherwise) {
    const char* text = std::getenv(name);
    return text != nullptr ? std::stoull(text) : otherwise;
}

TEST(Robustness, EveryPluginSurvivesEveryFaultAndRegainsControl) {
    const host::Catalogue catalogue;
    std::vector<host::Library> plugins;
    std::vector<host::Library> fallbacks;
    std::vector<std::size_t> turns;  // a coordinated plugin has far more to lose, and gets three
    for (const std::string& name : catalogue.names()) {
        const host::Library& library = plugins.emplace_back(catalogue.load(name));
        turns.insert(turns.end(), library.descriptor().coordinator != nullptr ? 3 : 1, plugins.size() - 1);
        if (library.descriptor().charger != nullptr && library.descriptor().coordinator_agent == PLUGSIM_CONCENTRATOR) {
            fallbacks.push_back(library);
        }
    }
    ASSERT_GE(plugins.size(), 14);

    const tests::Scratch scratch;
    const std::uint64_t first = setting("PLUGSIM_FIRST_SEED", 0);
    const std::uint64_t end = first + setting("PLUGSIM_SEEDS", 600);
    for (std::uint64_t seed = first; seed < end && !HasFailure(); ++seed) {
        Dice dice{seed};
        const host::Library& strategy = plugins[turns[seed % turns.size()]];
        const bool coordinated = strategy.descriptor().coordinator != nullptr;
        Mix plan{&strategy, coordinated && !dice.one_in(5) ? &fallbacks[dice.below(fallbacks.size())] : nullptr, false,
                 !dice.one_in(4)};
        for (bool done = false; !done; plan.complete = true) {
            const std::string text = fmt::format("seed: {}\n{}", seed, random_scenario(dice, plan));
            SCOPED_TRACE(text);
            done = true;
            try {
                const Study study{scratch.write("scenario.yaml", text)};
                const scenarios::Trace trace = study.trace(0);
                Aftermath aftermath = run_audited(study, trace);
                if (coordinated && plan.calm) {
                    check_return(study, trace, aftermath);
                }
            } catch (const std::exception& error) {
                // A plugin that refuses a scenario gets one that has everything.
                done = plan.complete || std::string_view{error.what()}.find("refuses this") == std::string_view::npos;
                EXPECT_FALSE(done) << error.what();
            }
        }
    }
}

}  // namespace
}  // namespace plugsim::studies
