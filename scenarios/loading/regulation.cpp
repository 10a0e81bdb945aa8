// Checks the frequency control that the site is asked for, and its stationary batteries.
#include <fmt/core.h>

#include <algorithm>

#include "scenarios/loading/laying.hpp"
#include "scenarios/loading/placement.hpp"
#include "scenarios/loading/sections.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

using namespace std::chrono_literals;

Series check_signal_kw(const schema::Regulation::Signal& written, const DataFiles& files, const Context& context) {
    if (written.has_series() == written.has_generated()) {
        context.source.fail(written, "", "the regulation signal needs one source. Give it either file or generated.");
    }
    if (written.has_generated()) {
        World& world = context.scenario.world;
        world.wandering_signal = check_wander(written.generated(), {0, written.generated().sd(), 2min, 2s}, context);
        world.signal_capacity_kw = written.capacity_kw();
        return {};
    }
    const Series signal = plus_file({}, written, files, context);
    constexpr double rounding = 0.01;
    require_range(signal, -1 - rounding, 1 + rounding, context.source.at(written),
                  "A regulation signal is a share of capacity_kw. Check the column, or give a scale.");
    return combine(signal, Series{-written.capacity_kw()}, context.period().from,
                   [](double share, double full_kw) { return std::clamp(share, -1.0, 1.0) * full_kw; });
}

bool is_taken(const std::string& name, const World& world) {
    return std::ranges::any_of(world.fleet, [&](const Group& group) {
        return name.starts_with(group.name + '-') ||
               std::ranges::count(group.recording.chargers, name.substr(0, name.rfind('~')), &ChargerSpec::name) > 0;
    });
}

StationaryBattery check_stationary_battery(const schema::Storage& written, std::string name, const Context& context) {
    const Placement placement = check_placement(written.placement(), context);
    if (placement.buses.size() > 1) {
        context.source.fail(written.placement(), "bus", "a battery stands at one bus. Give one.");
    }
    const double efficiency = written.has_efficiency() ? written.efficiency() : 0.95;
    const double min_soc = written.has_min_soc() ? written.min_soc() : 0.1;
    BatterySpec battery{
        .capacity_kwh = written.capacity_kwh(),
        .arrival_soc = written.has_initial_soc() ? written.initial_soc() : min_soc,
        .min_soc = min_soc,
        .efficiency = efficiency,
        .discharge_efficiency = written.has_discharge_efficiency() ? written.discharge_efficiency() : efficiency,
        .max_soc = written.has_max_soc() ? written.max_soc() : 1};
    battery.surplus_kwh = battery.arrival_soc * battery.capacity_kwh;  // it has no target
    if (battery.min_soc >= battery.max_soc) {
        context.source.fail(written, "min_soc", "min_soc is not below max_soc. Give both, in order.");
    }
    return {{.name = std::move(name),
             .bus = placement.buses.empty() ? "" : placement.buses.front(),
             .rating_kw = written.power_kw(),
             .discharge_kw = written.power_kw(),
             .phase_count = placement.phase > 0 ? 1U : 3U,
             .phase = placement.phase,
             .stationary = true},
            battery};
}

}  // namespace

Regulation check_regulation(const schema::Regulation& written, const DataFiles& files, const Context& context) {
    if (!written.has_primary() && !written.has_secondary()) {
        context.source.fail(written, "", "this asks for no regulation. Add primary or secondary.");
    }
    const auto& droop = written.primary();
    Regulation regulation{.during = check_window(written, written.from(), written.to(), context),
                          .kw_per_hz = droop.kw_per_hz(),
                          .dead_band_hz = droop.dead_band_hz(),
                          .continuous = droop.continuous()};
    regulation.limit_kw = droop.has_limit_kw() ? droop.limit_kw() : regulation.limit_kw;
    if (written.has_secondary()) {
        regulation.signal_kw = check_signal_kw(written.secondary(), files, context);
    }
    return regulation;
}

std::vector<StationaryBattery> check_storage(const schema::Scenario& written, const Context& context) {
    std::vector<StationaryBattery> storage;
    for (const auto& entry : written.storage()) {
        const std::string name = entry.has_name() ? entry.name() : fmt::format("storage{}", storage.size());
        if (is_taken(name, context.scenario.world) ||
            std::ranges::any_of(storage, [&](const StationaryBattery& other) { return other.charger.name == name; })) {
            context.source.fail(entry, "name",
                                fmt::format("{} could be a charger's name too. Rename this battery.", in_quotes(name)));
        }
        storage.push_back(check_stationary_battery(entry, name, context));
    }
    return storage;
}

Scoring check_scoring(const schema::Scenario& written) {
    Scoring scoring;
    scoring.bidirectional = !written.storage().empty() || std::ranges::any_of(written.fleet(), [](const auto& group) {
        return group.has_discharge_kw();
    });
    scoring.tolerance = written.regulation().has_tolerance() ? written.regulation().tolerance() : scoring.tolerance;
    scoring.interval = duration_or(written.regulation().interval(), scoring.interval);
    const schema::Wear& wear = written.wear();
    scoring.full_cycles = wear.has_full_cycles() ? wear.full_cycles() : scoring.full_cycles;
    scoring.depth_exponent = wear.has_depth_exponent() ? wear.depth_exponent() : scoring.depth_exponent;
    return scoring;
}

}  // namespace plugsim::scenarios
