#include "studies/run/study.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "agents/simulation.hpp"
#include "networks/power/build_circuit.hpp"
#include "networks/power/feeder.hpp"
#include "networks/power/single_transformer.hpp"
#include "networks/power/sites.hpp"
#include "scenarios/reading/text.hpp"
#include "scenarios/routes.hpp"
#include "scenarios/trace_file.hpp"
#include "studies/metrics/drivers.hpp"
#include "studies/metrics/observation.hpp"

namespace plugsim::studies {

using scenarios::in_quotes;
using scenarios::InputError;

namespace {

constexpr std::size_t longest_warning = 500;

// These name any cars without a battery model under that unmanaged plugin or, given none, under the controllers.
std::optional<std::string> without_battery(const scenarios::World& world, std::optional<std::uint32_t> unmanaged) {
    for (const scenarios::Group& group : world.fleet) {
        const bool steered = unmanaged ? group.unmanaged == unmanaged : !group.unmanaged || group.unmanaged_share < 1;
        if (steered && !group.battery && group.most_cars() > 0) {
            return "group " + in_quotes(group.name);
        }
    }
    return std::nullopt;
}

std::optional<std::string> without_battery(const scenarios::Trace& trace, std::optional<std::uint32_t> unmanaged) {
    for (const scenarios::Session& session : trace.sessions) {
        const scenarios::ChargerSpec& charger = trace.chargers[session.charger];
        if (charger.unmanaged == unmanaged && session.battery.capacity_kwh == 0) {
            return "the car at " + in_quotes(charger.name);
        }
    }
    return std::nullopt;
}

void warn_of_idle_faults(scenarios::Scenario& scenario, const std::vector<Controller>& controllers) {
    using Kind = scenarios::Malfunction::Kind;
    for (std::size_t number = 0; number < scenario.world.faults.size(); ++number) {
        const std::optional<Kind> kind = scenario.world.faults[number].kind;
        const bool of_meter = kind == Kind::dead || kind == Kind::frozen;
        const auto feels = [&](const Controller& controller) {
            const agents::Control& control = controller.control;
            return of_meter              ? control.concentrated()
                   : kind == Kind::stuck ? control.fallback != nullptr
                                         : control.coordinated();
        };
        if (kind != Kind::reboot && kind != Kind::slow && kind != Kind::clock &&
            std::ranges::none_of(controllers, feels)) {
            scenario.warnings.push_back(fmt::format("comms.faults[{}] changes nothing, since no controller has a {}.",
                                                    number,
                                                    of_meter              ? "meter"
                                                    : kind == Kind::stuck ? "fallback"
                                                                          : "coordinator"));
        }
    }
}

// One that has a schedule builder waits for its schedules.
bool can_be_fallback(const plugsim_plugin& plugin) {
    return plugin.charger != nullptr &&
           (plugin.coordinator == nullptr || plugin.coordinator_agent == PLUGSIM_CONCENTRATOR);
}

void keep_remarks(const Observed& observed, Remarks& remarks) {
    observed.probes.parting.connect([&remarks, &chargers = observed.trace.chargers](const agents::SessionEnd& end) {
        const scenarios::Session& session = end.vehicle.session();
        if (const scenarios::ChargerSpec& charger = chargers[session.charger];
            !charger.unmanaged && !charger.stationary) {
            remarks.any_in_need = remarks.any_in_need || session.energy_kwh > 0;
            remarks.any_charged = remarks.any_charged || end.vehicle.charged_kwh() > 0;
        }
    });
    observed.probes.warning.connect([&warnings = remarks.of_plugins, &clock = observed.trace.clock,
                                     seen = std::vector<std::string>{}](const agents::PluginWarning& warning) mutable {
        if (seen.size() < Remarks::kept && std::ranges::find(seen, warning.text) == seen.end()) {
            seen.emplace_back(warning.text);
            warnings.push_back(fmt::format("at {}, plugin {} on {}: {}", clock.format(warning.time),
                                           in_quotes(warning.plugin),
                                           scenarios::printable(warning.author.name, longest_warning),
                                           scenarios::printable(warning.text, longest_warning)));
        }
    });
}

}  // namespace

Study::Study(const std::filesystem::path& scenario_file, const StudyOptions& options)
    : scenario_{scenarios::load_scenario(scenario_file, load_options(options))} {
    scenario_.seed = options.seed.value_or(scenario_.seed);
    if (options.trace) {
        if (options.seed) {
            throw InputError{{}, "a saved trace has its own seed. Leave out --seed, or --trace."};
        }
        saved_ = scenarios::read_trace(*options.trace);
        scenario_.seed = saved_->replication.seed;
        scenarios::check_routes(scenario_.gateways, *saved_, {*options.trace});
    }
    if (circuit_) {
        scenario_.warnings.insert(scenario_.warnings.end(), circuit_->warnings.begin(), circuit_->warnings.end());
        std::ignore = make_grid(trace(0));  // refuses what cannot be placed, before anything runs
        std::ignore = observed_buses(scenario_.observe, *circuit_);
    }
    if (!scenario_.observe.from.empty() || !scenario_.observe.to.empty()) {
        std::ignore = observed_window(scenario_.observe, trace(0));
    }
    if (!options.without_controllers) {
        load_controllers(host::Catalogue{options.plugin_folders});
    }
}

void Study::load_controllers(const host::Catalogue& catalogue) {
    const auto load = [&](const scenarios::StrategyChoice& choice) {
        return &strategies_.emplace_back(catalogue.load(choice.plugin, choice.where), choice.settings, choice.where);
    };
    std::vector<const host::Strategy*> unmanaged;
    for (const scenarios::StrategyChoice& choice : saved_ ? saved_->unmanaged : scenario_.world.unmanaged) {
        if (unmanaged.emplace_back(load(choice))->descriptor().coordinator != nullptr) {
            throw InputError{choice.where,
                             fmt::format("plugin {} needs a coordinator, and an unmanaged charger follows none. "
                                         "Choose a local one, such as uncontrolled.",
                                         in_quotes(choice.plugin))};
        }
    }
    for (const scenarios::ControllerChoice& choice : scenario_.controllers) {
        const host::Strategy* strategy = load(choice.strategy);
        const bool fallback_first = choice.fallback_before_first_command ||
                                    (choice.fallback_before_first_profile && strategy->descriptor().charger == nullptr);
        const agents::Control control{strategy,
                                      choice.fallback ? load(*choice.fallback) : nullptr,
                                      fallback_first,
                                      unmanaged,
                                      choice.keeps_profile_offline,
                                      choice.protocol};
        if (control.fallback != nullptr && !control.coordinated()) {
            throw InputError{
                choice.fallback->where,
                fmt::format(
                    "plugin {} is local and has no link to lose, so its fallback would never run. Remove the fallback.",
                    in_quotes(choice.strategy.plugin))};
        }
        if (control.fallback != nullptr && !can_be_fallback(control.fallback->descriptor())) {
            throw InputError{
                choice.fallback->where,
                fmt::format(
                    "plugin {} needs its link, so it cannot be a fallback. Choose a local one, such as fixed-limit.",
                    in_quotes(choice.fallback->plugin))};
        }
        check_needs(control);
        controllers_.push_back({choice.name, control});
    }
    warn_of_idle_faults(scenario_, controllers_);
}

void Study::check_needs(const agents::Control& control) const {
    const auto check = [&](const host::Strategy* strategy, std::optional<std::uint32_t> unmanaged) {
        const std::uint32_t needs = strategy != nullptr ? strategy->needs() : 0;
        if ((needs & PLUGSIM_NEEDS_TOPOLOGY) != 0 && !circuit_) {
            throw InputError{
                strategy->named_at(),
                fmt::format("plugin {} needs the grid's topology, and this grid is one transformer. Give the "
                            "grid a file or a feeder.",
                            in_quotes(strategy->name()))};
        }
        if ((needs & PLUGSIM_NEEDS_BATTERY) == 0) {
            return;
        }
        if (const auto cars =
                saved_ ? without_battery(*saved_, unmanaged) : without_battery(scenario_.world, unmanaged)) {
            throw InputError{strategy->named_at(),
                             fmt::format("plugin {} needs to know each battery's capacity, and {} has no battery. Add "
                                         "\"battery: {{capacity_kwh: 60}}\" or the like to its group.",
                                         in_quotes(strategy->name()), *cars)};
        }
    };
    check(control.strategy, std::nullopt);
    check(control.fallback, std::nullopt);
    for (std::uint32_t place = 0; place < control.unmanaged.size(); ++place) {
        check(control.unmanaged[place], place);
    }
}

scenarios::LoadOptions Study::load_options(const StudyOptions& options) {
    return {options.overrides, options.trace.has_value(),
            [this](const scenarios::GridSettings& grid) {
                if (!grid.network) {
                    return grid.nominal_hz.value_or(scenarios::usual_hz);
                }
                return circuit_.emplace(power::build_circuit(*grid.network, grid.nominal_hz)).nominal_hz;
            },
            [this](const scenarios::GridSettings& grid) {
                return circuit_ ? power::describe_sites(*circuit_, grid.where) : scenarios::Sites{};
            }};
}

std::unique_ptr<power::Grid> Study::make_grid(const scenarios::Trace& trace) const {
    if (!circuit_) {
        return std::make_unique<power::SingleTransformer>(scenario_.grid, trace);
    }
    if (!plan_ || !plan_->suits(trace)) {
        plan_ = std::make_shared<power::FeederPlan>(*circuit_, scenario_.grid, trace);
    }
    return std::make_unique<power::Feeder>(
        plan_, scenario_.grid, trace,
        power::VoltageLimits{scenario_.limits.min_voltage_pu, scenario_.limits.max_voltage_pu});
}

const Controller& Study::controller(const std::string& name) const {
    std::vector<std::string> names;
    for (const Controller& controller : controllers_) {
        if (name.empty() || controller.name == name) {
            return controller;
        }
        names.push_back(controller.name);
    }
    throw InputError{
        {}, fmt::format("the scenario has no controller {}. {}", in_quotes(name), scenarios::suggest(name, names))};
}

std::vector<std::filesystem::path> Study::plugin_files() const {
    std::vector<std::filesystem::path> files(strategies_.size());
    std::ranges::transform(strategies_, files.begin(), &host::Strategy::file);
    return files;
}

scenarios::Trace Study::trace(const engine::Replication& replication) const {
    return saved_ ? *saved_ : draw_trace(scenario_.world, replication);
}

std::vector<std::string> Study::warnings(const scenarios::Trace& trace) const {
    std::vector<std::string> warnings = scenario_.warnings;
    const auto too_much = [&](const scenarios::Session& session) { return !can_fit(trace, session); };
    if (const auto first = std::ranges::find_if(trace.sessions, too_much); first != trace.sessions.end()) {
        warnings.push_back(
            fmt::format("{} of {} charges cannot fit their stay even at full power, so every controller leaves them "
                        "short. The first needs {:.4g} kWh in {:.4g} h at charger {} from {}. Check charger_kw.",
                        std::ranges::count_if(trace.sessions, too_much), trace.sessions.size(), first->energy_kwh,
                        engine::in_hours(first->departure - first->arrival),
                        in_quotes(trace.chargers[first->charger].name), trace.clock.format(first->arrival)));
    }
    const auto on_one_phase = [](const auto& placed) { return placed.phase > 0; };
    if (circuit_ && circuit_->balanced &&
        (std::ranges::any_of(trace.chargers, on_one_phase) ||
         std::ranges::any_of(trace.background.demands, on_one_phase, &scenarios::Demand::placement))) {
        warnings.emplace_back(
            "the grid is solved balanced, so \"phase\" changes nothing. Give it \"three_phase: true\".");
    }
    if (circuit_ && circuit_->balanced && scenario_.grid.phase_kva &&
        std::ranges::any_of(trace.chargers, [](const auto& charger) { return charger.phase_count < 3; })) {
        warnings.emplace_back(
            "the grid is solved balanced, so phase_kva sees each single-phase charger spread over all three phases. "
            "Give it \"three_phase: true\".");
    }
    std::vector<bool> visited(trace.chargers.size());
    for (const scenarios::Session& session : trace.sessions) {
        visited[session.charger] = true;
    }
    if (const auto idle = std::ranges::count(visited, false);
        idle > 0 && std::ranges::all_of(scenario_.world.fleet,
                                        [](const auto& group) { return !group.model && !group.recorded_days; })) {
        warnings.push_back(
            fmt::format("{} of {} cars do not arrive during the run. A time of day means its first occurrence from "
                        "start on: check start and duration.",
                        idle, visited.size()));
    }
    return warnings;
}

Outcome Study::run(const scenarios::Trace& trace, const Controller& controller, const Watcher& watcher) const {
    agents::Probes probes;
    const auto grid = make_grid(trace);
    const Observed observed{scenario_, trace, *grid, probes};
    const auto gauges = all_gauges(observed);
    if (watcher) {
        watcher(controller, observed);
    }
    Outcome outcome;
    keep_remarks(observed, outcome.remarks);
    agents::simulate(scenario_, trace, controller.control, *grid, probes, [&] { return make_grid(trace); });

    for (const auto& gauge : gauges) {
        gauge->report(outcome.metrics);
    }
    outcome.remarks.sessions = value_of(outcome.metrics, "sessions");
    outcome.remarks.cut_short = value_of(outcome.metrics, "sessions_cut_short");
    outcome.overloaded =
        value_of(outcome.metrics, "longest_overload_minutes") > engine::in_minutes(scenario_.limits.overload_for);
    return outcome;
}

}  // namespace plugsim::studies
