#include "studies/output/json.hpp"

#include "scenarios/reading/text.hpp"
#include "scenarios/schema/json.hpp"
#include "schema/results.pb.h"

namespace plugsim::studies {
namespace {

constexpr std::uint32_t results_format = 1;

template <typename Result>
Result versioned() {
    Result result;
    result.set_format(results_format);
    return result;
}

std::uint32_t count(std::uint64_t number) { return static_cast<std::uint32_t>(number); }

// File names and plugins' texts can be any bytes, and JSON must be UTF-8.
std::string valid(std::string_view text) { return scenarios::printable(text, 10'000); }
std::string valid(const char* text) { return text != nullptr ? valid(std::string_view{text}) : ""; }

void fill(schema::Estimate& written, const Estimate& estimate) {
    written.set_mean(estimate.mean);
    written.set_low(estimate.low);
    written.set_high(estimate.high);
}

void fill(schema::Comparison::Controller& written, const ControllerSummary& summary, std::uint64_t trace_hash) {
    written.set_name(summary.name);
    written.set_trace_hash(scenarios::format_hash(trace_hash));
    written.set_failed_runs(count(summary.failed_runs));
    fill(*written.mutable_overload_probability(), summary.overload_probability);
    for (const auto& [name, estimate] : summary.metrics) {
        fill((*written.mutable_metrics())[std::string{name}], estimate);
    }
    for (const auto& [name, estimate] : summary.differences) {
        fill((*written.mutable_differences())[std::string{name}], estimate);
    }
    for (const Failure& failure : summary.failures) {
        auto& entry = *written.add_failures();
        entry.set_replication(static_cast<double>(failure.replication));
        entry.set_reason(valid(failure.reason));
    }
}

}  // namespace

std::string to_json(const Controller& controller, const scenarios::Trace& trace, const Outcome& outcome) {
    auto result = versioned<schema::RunResult>();
    result.set_controller(controller.name);
    result.set_seed(static_cast<double>(trace.replication.seed));
    result.set_replication(static_cast<double>(trace.replication.number));
    result.set_trace_hash(scenarios::format_hash(hash_of(trace)));
    result.set_overloaded(outcome.overloaded);
    for (const Metric& metric : outcome.metrics) {
        (*result.mutable_metrics())[std::string{metric.name}] = metric.value;
    }
    return schema::to_json(result);
}

std::string to_json(const Comparison& comparison) {
    auto result = versioned<schema::Comparison>();
    result.set_runs(count(comparison.runs));
    result.set_seed(static_cast<double>(comparison.seed));
    for (const ControllerSummary& summary : comparison.controllers) {
        fill(*result.add_controllers(), summary, comparison.trace_hash);
    }
    fill(*result.mutable_no_cars(), comparison.no_cars, comparison.trace_hash);
    return schema::to_json(result);
}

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
