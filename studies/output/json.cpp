#include "studies/output/json.hpp"

#include "scenarios/schema/json.hpp"
#include "schema/results.pb.h"
#include "studies/files/format.hpp"

namespace plugsim::studies {

std::string to_json(const scenarios::ChargingLog& log, const LogSummary& summary) {
    auto result = versioned<schema::LogSummary>();
    result.set_rows(count(log.rows));
    result.set_sessions(count(log.charges.size()));
    result.set_skipped(count(summary.skipped));
    result.set_energy_kwh(summary.energy_kwh);
    result.set_first_arrival(log.first_arrival);
    result.set_last_arrival(log.last_arrival);
    result.set_chargers(count(summary.chargers));
    result.set_most_at_once(count(summary.most_at_once));
    result.set_median_stay_hours(summary.median_stay_hours);
    result.set_median_energy_kwh(summary.median_energy_kwh);
    result.set_highest_mean_power_kw(summary.highest_mean_power_kw);
    if (summary.cannot_fit) {
        result.set_cannot_fit(count(*summary.cannot_fit));
    }
    for (const scenarios::SkippedRows& skipped : log.skipped) {
        (*result.mutable_skipped_by_reason())[skipped.reason] += count(skipped.count);
    }
    for (const auto& fact : log.findings.facts) {
        std::string& found = (*result.mutable_found())[fact.topic];
        found += (found.empty() ? "" : "; ") + valid(fact.value);
    }
    for (const std::string& warning : log.findings.warnings) {
        result.add_warnings(valid(warning));
    }
    return schema::to_json(result);
}

std::string to_json(const Snapshot& snapshot) {
    auto result = versioned<schema::Flow>();
    result.set_frequency_hz(snapshot.frequency_hz);
    result.set_losses_kw(snapshot.survey.losses_kw);
    result.set_max_unbalance(snapshot.survey.unbalance);
    result.set_max_line_loading(snapshot.survey.line_loading);
    for (const Snapshot::Bus& bus : snapshot.buses) {
        auto& entry = *result.add_buses();
        entry.set_name(valid(bus.name));
        entry.set_phases(bus.phases);
        entry.mutable_voltage_pu()->Add(bus.voltage_pu.begin(), bus.voltage_pu.end());
        entry.mutable_angle_deg()->Add(bus.angle_deg.begin(), bus.angle_deg.end());
    }
    const auto add_units = [](const std::vector<Snapshot::Unit>& units, auto& entries) {
        for (const Snapshot::Unit& unit : units) {
            auto& entry = *entries.Add();
            entry.set_name(valid(unit.name));
            entry.set_power_kw(unit.power_kva.real());
            entry.set_reactive_kvar(unit.power_kva.imag());
            if (unit.rating_kva != power::unrated) {
                entry.set_loading(std::abs(unit.power_kva) / unit.rating_kva);
            }
        }
    };
    add_units(snapshot.supplies, *result.mutable_supplies());
    add_units(snapshot.transformers, *result.mutable_transformers());
    for (const auto& [name, tap] : snapshot.taps) {
        (*result.mutable_taps())[valid(name)] = tap;
    }
    return schema::to_json(result);
}

std::string to_json(const Study& study, const scenarios::Trace& trace) {
    auto result = versioned<schema::ScenarioSummary>();
    result.set_start(trace.clock.format(trace.period.from));
    result.set_end(trace.clock.format(trace.period.to));
    result.set_chargers(count(trace.chargers.size()));
    result.set_sessions(count(trace.sessions.size()));
    result.set_energy_kwh(trace.energy_kwh());
    result.set_outages(count(trace.outages.size()));
    result.set_trace_hash(scenarios::format_hash(hash_of(trace)));
    for (const Controller& controller : study.controllers()) {
        result.add_controllers(controller.name);
    }
    for (const std::string& line : study.scenario().found) {
        result.add_found(valid(line));
    }
    for (const std::string& warning : study.warnings(trace)) {
        result.add_warnings(valid(warning));
    }
    return schema::to_json(result);
}

std::string to_json(std::span<const host::Library> plugins) {
    auto result = versioned<schema::PluginList>();
    for (const host::Library& library : plugins) {
        auto& plugin = *result.add_plugins();
        plugin.set_name(valid(library.name()));
        plugin.set_version(valid(library.descriptor().version));
        plugin.set_summary(valid(library.descriptor().summary));
        for (const std::string& role : library.roles()) {
            plugin.add_roles(role);
        }
        for (const plugsim_parameter* declared : library.parameters()) {
            auto& parameter = *plugin.add_parameters();
            parameter.set_name(valid(declared->name));
            parameter.set_unit(valid(declared->unit));
            parameter.set_accepts(valid(host::describe(*declared)));
            if (declared->default_text != nullptr) {
                parameter.set_default_(valid(declared->default_text));
            }
            parameter.set_help(valid(declared->help));
        }
    }
    return schema::to_json(result);
}

}  // namespace plugsim::studies
