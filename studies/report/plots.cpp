#include "studies/report/plots.hpp"

#include <algorithm>

#include "scenarios/reading/text_file.hpp"
#include "scenarios/schema/json.hpp"
#include "schema/plots.pb.h"
#include "studies/files/format.hpp"
#include "studies/report/assets.hpp"
#include "studies/report/page.hpp"
#include "studies/report/sketch.hpp"
#include "studies/report/spread.hpp"

namespace plugsim::studies {
namespace {

constexpr std::size_t most_nodes = 1000;
constexpr std::size_t most_scenario_bytes = 100'000;

std::string text_of(const std::string& file) {
    // A pipe cannot be read twice.
    if (std::error_code ignored; !std::filesystem::is_regular_file(file, ignored)) {
        return {};
    }
    std::string text = scenarios::decode_text(scenarios::read_bytes(file), file).utf8;
    if (text.size() > most_scenario_bytes) {
        std::size_t end = most_scenario_bytes;
        while (scenarios::character_length(std::string_view{text}.substr(end)) == 0 && end > 0) {
            --end;
        }
        text.replace(end, std::string::npos, "\n# The rest is too long for the report.\n");
    }
    return text;
}

void fill(schema::FeederMap& written, const FeederMap& map, const Observed& observed) {
    const power::Circuit& circuit = *observed.grid.circuit();
    std::map<std::string_view, std::uint32_t> chargers_at;
    for (std::uint32_t charger = 0; charger < observed.trace.chargers.size(); ++charger) {
        ++chargers_at[observed.grid.attachment(charger).bus];
    }
    for (const FeederMap::Node& node : map.nodes) {
        auto& entry = *written.add_nodes();
        entry.set_name(valid(circuit.buses[node.bus].name));
        entry.set_parent(node.parent);
        entry.set_buses(node.buses);
        entry.set_transformer(node.transformer);
    }
    for (std::size_t bus = 0; bus < circuit.buses.size(); ++bus) {
        const auto found = chargers_at.find(circuit.buses[bus].name);
        if (found != chargers_at.end() && map.node_of_bus[bus] != FeederMap::nowhere) {
            auto& entry = *written.mutable_nodes(map.node_of_bus[bus]);
            entry.set_chargers(entry.chargers() + found->second);
        }
    }
    written.set_loops(map.loops);
    written.set_island(circuit.sources.empty());
}

}  // namespace

Plots::Plots(const std::string& command)
    : plots_{std::make_unique<schema::Plots>()}, particles_left_{Sketch::room_particles} {
    plots_->set_format(results_format);
    const std::size_t verb = command.find(' ') + 1;
    plots_->set_study(command.substr(verb, command.find(' ', verb) - verb));
    plots_->set_command(valid(command));
    for (const auto& [name, version] : build_versions()) {
        (*plots_->mutable_versions())[std::string{name}] = version;
    }
}

Plots::~Plots() = default;

void Plots::describe(const Study& study, const std::string& file, std::span<const std::string> warnings) {
    for (const Controller& controller : study.controllers()) {
        std::vector<const host::Strategy*> strategies = controller.control.unmanaged;
        strategies.insert(strategies.end(), {controller.control.strategy, controller.control.fallback});
        for (const host::Strategy* strategy : strategies) {
            if (strategy != nullptr) {
                (*plots_->mutable_versions())["plugin " + valid(strategy->name())] =
                    valid(strategy->descriptor().version);
            }
        }
    }
    if (std::ranges::count(plots_->scenarios(), valid(file), &schema::Plots::Scenario::file) > 0) {
        return;
    }
    auto& scenario = *plots_->add_scenarios();
    scenario.set_file(valid(file));
    scenario.set_text(text_of(file));
    scenario.set_seed(static_cast<double>(study.scenario().seed));
    for (const std::string& line : study.scenario().found) {
        scenario.add_found(valid(line));
    }
    for (const std::string& warning : warnings) {
        scenario.add_warnings(valid(warning));
    }
}

void Plots::describe(const Observed& observed) {
    const engine::Interval period = observed.trace.measured();
    plots_->set_start_s(engine::in_seconds(period.from.time_since_epoch()));
    plots_->set_length_s(engine::in_seconds(period.to - period.from));
    const auto add_shift = [&](Time from) {
        auto& shift = *plots_->add_shifts();
        shift.set_from_s(engine::in_seconds(from - period.from));
        shift.set_offset_s(
            engine::in_seconds(observed.trace.clock.wall(from).time_since_epoch() - from.time_since_epoch()));
    };
    add_shift(period.from);
    for (const scenarios::Clock::Shift& shift : observed.trace.clock.shifts()) {
        if (shift.from > period.from && shift.from < period.to) {
            add_shift(shift.from);
        }
    }
    const scenarios::Limits& limits = observed.scenario.limits;
    auto& written = *plots_->mutable_limits();
    written.set_min_voltage_pu(limits.min_voltage_pu);
    written.set_max_voltage_pu(limits.max_voltage_pu);
    written.set_min_frequency_hz(limits.min_frequency_hz);
    written.set_max_frequency_hz(limits.max_frequency_hz);
    if (const double rating_kva = observed.grid.state().meters.front().rating_kva; std::isfinite(rating_kva)) {
        written.set_rating_kva(rating_kva);
    }
    if (const power::Circuit* circuit = observed.grid.circuit()) {
        map_ = map_feeder(*circuit, most_nodes);
        fill(*plots_->mutable_feeder(), map_, observed);
    }
}

Watcher Plots::watcher(std::size_t runs) {
    return [this, runs](const Controller& controller, const Observed& observed) {
        if (!plots_->has_limits()) {
            describe(observed);
        }
        controller_ = controller.name;
        replication_ = observed.trace.replication.name();
        sketch_ = std::make_unique<Sketch>(observed, map_, runs);
    };
}

void Plots::end_run(const std::string& label) {
    schema::PlottedRun& run = *plots_->add_runs();
    run.set_controller(valid(controller_));
    run.set_replication(replication_);
    run.set_label(valid(label));
    std::exchange(sketch_, nullptr)->fill(run, particles_left_);
}

void Plots::add(Spreads& spreads) { spreads.fill(*plots_); }

void Plots::write(OutputFolder& folder, const std::string& results_json) const {
    folder.file(plots_name).write(schema::to_json(*plots_, schema::Layout::compact) + '\n');
    folder.file(report_name).write(report_html(*plots_, results_json));
}

}  // namespace plugsim::studies
