// Reads a scenario file and checks its sections in the order in which they depend on each other.
#include <fmt/core.h>

#include <algorithm>

#include "scenarios/loading/replay.hpp"
#include "scenarios/loading/sections.hpp"
#include "scenarios/reading/stamp.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

constexpr int scenario_format = 1;

// This comes before all other checks, since a newer format may have keys that this one lacks.
void check_format(const Node& root) {
    if (root.kind == Node::Kind::empty) {
        throw InputError{root.where, "this file is empty. Make a scenario to start from with plugsim new."};
    }
    if (root.kind != Node::Kind::map) {
        throw InputError{root.where,
                         "this is not a scenario, which is YAML that begins with \"format: 1\". Make one with plugsim "
                         "new, or look at a charging log with plugsim sessions."};
    }
    refuse_newer_document(root, scenario_format, "scenario");
}

engine::Interval check_period(const schema::Scenario& written, const DataFiles& files, const Context& context) {
    engine::Interval logged{engine::never, Time::min()};
    for (const auto& [entry, log] : files.logs) {
        logged.from = std::min(logged.from, log.charges.front().arrival);
        logged.to = std::max(logged.to, std::ranges::max(log.charges, {}, &LoggedCharge::departure).departure);
    }
    if (files.logs.empty() && (!written.has_start() || !written.has_duration())) {
        context.source.fail(written, "",
                            "without a charging log, the scenario needs start and duration. Add them, as in \"start: "
                            "2026-01-15 12:00\" and \"duration: 24h\".");
    }
    const Duration warm_up = duration_or(written.warm_up());
    const Time start = written.has_start() ? context.instant(*parse_date_time(written.start())) : logged.from + warm_up;
    const Time end = written.has_duration() ? start + duration_or(written.duration()) : logged.to;
    if (end <= start) {
        context.source.fail(
            written, written.has_start() ? "start" : "warm_up",
            fmt::format("the run starts after the log has ended, at {}. {}", context.clock().format(end),
                        written.has_start() ? "Make start earlier, or remove it." : "Shorten warm_up."));
    }
    if (end - start + warm_up > max_run) {
        context.source.fail(written, "duration",
                            fmt::format("the run, from {} to {}, is longer than 100 years. Set start and duration.",
                                        context.clock().format(start - warm_up), context.clock().format(end)));
    }
    if (!within_known_years(start - warm_up)) {
        context.source.fail(written, "start",
                            fmt::format("the run, with its warm-up, must begin between {} and {} in UTC. Move start.",
                                        earliest_year, latest_year));
    }
    return {start - warm_up, end};
}

void check_world(const schema::Scenario& written, const Context& context) {
    World& world = context.scenario.world;
    const DataFiles files = read_data_files(written, context);
    world.period = check_period(written, files, context);
    world.warm_up = duration_or(written.warm_up());
    world.phase_voltage_v =
        written.grid().has_phase_voltage_v() ? written.grid().phase_voltage_v() : world.phase_voltage_v;
    world.fleet = check_fleet(written, files, context);
    world.storage = check_storage(written, context);
    world.background = check_background(written, files, context);
    world.wandering_frequency = check_wandering(written.grid().frequency(), context);
    world.forecast_error = written.forecast().error();
    world.forecast_bias = written.forecast().bias();
    world.gateways = context.scenario.gateways;
    world.homings = check_homings(written.comms(), context);
    world.faults = check_faults(written.comms(), context);
}

Limits check_limits(const schema::Limits& written, double nominal_hz, const Origins& source) {
    Limits limits{.overload_for = duration_or(written.overload_for())};
    limits.served_share = written.has_served_share() ? written.served_share() : limits.served_share;
    limits.min_voltage_pu = written.has_min_voltage_pu() ? written.min_voltage_pu() : limits.min_voltage_pu;
    limits.max_voltage_pu = written.has_max_voltage_pu() ? written.max_voltage_pu() : limits.max_voltage_pu;
    limits.min_frequency_hz = written.has_min_frequency_hz() ? written.min_frequency_hz() : nominal_hz * 0.995;
    limits.max_frequency_hz = written.has_max_frequency_hz() ? written.max_frequency_hz() : nominal_hz * 1.005;
    if (limits.min_voltage_pu >= limits.max_voltage_pu || limits.min_frequency_hz >= limits.max_frequency_hz) {
        source.fail(written, "",
                    "a lower limit of voltage or frequency is not below its upper one. Give both, in order.");
    }
    return limits;
}

Observation check_observation(const schema::Observe& written, const Context& context) {
    const Origins& source = context.source;
    Observation observe{.from = written.from(), .to = written.to(), .where = source.at(written, "from")};
    if (!written.buses().empty() && !context.scenario.grid.network) {
        source.fail(
            written, "buses",
            "this grid is one transformer, and has no buses. Remove them, or give the grid a file or a feeder.");
    }
    for (const std::string& bus : written.buses()) {
        observe.buses.push_back({bus, source.at(written, "buses")});
    }
    for (const auto& entry : written.power_by()) {
        if (std::ranges::count(observe.power_by, entry.value(), &Observation::Levels::value) > 0) {
            source.fail(entry, "value", fmt::format("{} is listed twice. Keep one.", in_quotes(entry.value())));
        }
        observe.power_by.push_back({entry.value(), entry.levels()});
    }
    return observe;
}

}  // namespace

Scenario load_scenario(const std::filesystem::path& file, const LoadOptions& options) {
    Node root = read_document(file);
    check_format(root);
    for (const std::string& assignment : options.overrides) {
        apply_override(root, assignment);
    }
    check_format(root);
    schema::Scenario written;
    const Origins source = map_document(root, written);
    if (options.skip_world) {
        refuse_settled_overrides(root, file);
    }

    Scenario scenario;
    const Context context{source, file.parent_path(), scenario};
    scenario.seed = written.has_seed() ? written.seed() : scenario.seed;
    check_grid(written, context);
    scenario.grid.nominal_hz =
        options.nominal_hz_of ? options.nominal_hz_of(scenario.grid) : scenario.grid.nominal_hz.value_or(usual_hz);
    scenario.limits = check_limits(written.limits(), *scenario.grid.nominal_hz, source);
    scenario.observe = check_observation(written.observe(), context);
    scenario.scoring = check_scoring(written);
    if (options.sites_of && scenario.grid.network &&
        std::ranges::any_of(written.comms().gateways(), &schema::Gateway::has_per)) {
        scenario.world.sites = options.sites_of(scenario.grid);
    }
    check_comms(written, context);
    scenario.controllers = check_controllers(written, context);
    if (!options.skip_world) {
        check_world(written, context);
    }
    return scenario;
}

}  // namespace plugsim::scenarios
