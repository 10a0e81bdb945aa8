#include "studies/output/study_json.hpp"

#include "scenarios/reading/values.hpp"
#include "scenarios/schema/json.hpp"
#include "schema/studies.pb.h"
#include "studies/files/format.hpp"

namespace plugsim::studies {
namespace {

void fill(schema::Estimate& written, const Estimate& estimate) {
    written.set_mean(estimate.mean);
    written.set_low(estimate.low);
    written.set_high(estimate.high);
}

template <typename Written>
void fill_warnings(Written& written, std::span<const std::string> warnings) {
    for (const std::string& warning : warnings) {
        written.add_warnings(valid(warning));
    }
}

template <typename Written>
void fill_failures(Written& written, const NotedRuns& noted) {
    written.set_failed_runs(count(noted.failed_runs));
    for (const NotedRun& run : noted.failures) {
        auto& entry = *written.add_failures();
        entry.set_replication(run.replication);
        entry.set_reason(valid(run.reason));
        entry.set_replay(valid(run.replay));
    }
}

template <typename Written>
void fill_noted(Written& written, const NotedRuns& noted) {
    written.set_worst_by(valid(noted.worst_by));
    for (const NotedRun& run : noted.worst) {
        auto& entry = *written.add_worst();
        entry.set_replication(run.replication);
        entry.set_value(run.value);
    }
    fill_failures(written, noted);
}

void fill(schema::Comparison::Controller& written, const MetricSummary& metric) {
    using Quantiles = schema::Comparison::Quantiles;
    static constexpr std::array<schema::Estimate* (Quantiles::*)(), quantile_percents.size()> fields{
        &Quantiles::mutable_p5, &Quantiles::mutable_p50, &Quantiles::mutable_p95, &Quantiles::mutable_p99};
    const std::string name = valid(metric.name);
    fill((*written.mutable_metrics())[name], metric.mean);
    if (metric.difference) {
        fill((*written.mutable_differences())[name], *metric.difference);
    }
    if (metric.from_bound) {
        fill((*written.mutable_from_bound())[name], *metric.from_bound);
    }
    for (std::size_t i = 0; i < fields.size(); ++i) {
        if (const std::optional<Estimate>& quantile = metric.quantiles.at(i)) {
            fill(*((*written.mutable_quantiles())[name].*fields.at(i))(), *quantile);
        }
    }
}

void fill(schema::Comparison::Controller& written, const ControllerSummary& summary, std::uint64_t trace_hash) {
    written.set_name(summary.name);
    written.set_trace_hash(scenarios::format_hash(trace_hash));
    fill(*written.mutable_overload_probability(), summary.overload_probability);
    if (summary.overload_difference) {
        fill((*written.mutable_differences())[overload_probability_name], *summary.overload_difference);
    }
    for (const MetricSummary& metric : summary.metrics) {
        fill(written, metric);
    }
    fill_noted(written, summary.noted);
    fill_warnings(written, summary.warnings);
}

template <typename Written>
void fill_controllers(Written& written, const Comparison& comparison) {
    for (const ControllerSummary* summary : comparison.with_bound()) {
        fill(*written.add_controllers(), *summary, comparison.trace_hash);
    }
    fill(*written.mutable_no_cars(), comparison.no_cars, comparison.trace_hash);
}

void fill(schema::Overload& written, const Overload& overload, const scenarios::Clock& clock) {
    written.set_from(clock.format(overload.during.from));
    written.set_to(clock.format(overload.during.to));
    written.set_excess_kwh(overload.excess_kwh);
    written.set_episodes(count(overload.episodes));
    written.set_peak_at(clock.format(overload.peak_at));
    written.set_transformer(valid(overload.transformer));
    written.set_load_kva(overload.load_kva);
    written.set_rating_kva(overload.rating_kva);
    written.set_charging_kw(overload.charging_kw);
    written.set_other_kw(overload.other_kw);
    for (const Overload::Draw& draw : overload.draws) {
        auto& entry = *written.add_chargers();
        entry.set_name(valid(draw.charger));
        entry.set_power_kw(draw.power_kw);
        entry.set_set_by(valid(draw.set_by));
        entry.set_in_fallback(draw.in_fallback);
        entry.set_link_down(draw.link_down);
    }
}

void fill(schema::Capacity::Size& written, const FleetSize& size) {
    written.set_cars(count(size.cars));
    written.set_runs(count(size.runs));
    written.mutable_set()->Add(size.overrides.begin(), size.overrides.end());
    if (!size.refusal.empty()) {
        written.set_refusal(valid(size.refusal));
        return;
    }
    fill(*written.mutable_overload_probability(), size.probability);
    fill(*written.mutable_drivers_served_share(), size.served);
    fill_noted(written, size.noted);
}

void fill(schema::Reproduction::Claim& written, const Verdict& verdict) {
    const Claim& claim = verdict.claim;
    written.set_claim(valid(claim.text));
    if (const std::optional<double> number = scenarios::parse_number(claim.paper)) {
        written.mutable_paper()->set_number_value(*number);
    } else {
        written.mutable_paper()->set_string_value(valid(claim.paper));
    }
    fill(*written.mutable_simulated(), verdict.simulated);
    written.set_holds(verdict.holds);
    written.set_criterion(claim.criteria.describe());
    written.set_metric(valid(verdict.metric));
    written.set_runs(count(verdict.runs));
    written.set_note(valid(verdict.note()));
}

}  // namespace

std::string to_json(const Replay& replay) {
    auto result = versioned<schema::RunResult>();
    result.set_controller(replay.controller);
    result.set_seed(static_cast<double>(replay.replication.seed));
    result.set_replication(replay.replication.name());
    result.set_trace_hash(scenarios::format_hash(replay.trace_hash));
    result.set_overloaded(replay.outcome.overloaded);
    for (const Metric& metric : replay.outcome.metrics) {
        (*result.mutable_metrics())[valid(metric.name)] = metric.value;
    }
    if (replay.overload) {
        fill(*result.mutable_overload(), *replay.overload, replay.clock);
    }
    fill_warnings(result, replay.outcome.remarks.warnings());
    return schema::to_json(result);
}

std::string to_json(const Comparison& comparison) {
    auto result = versioned<schema::Comparison>();
    result.set_runs(count(comparison.runs));
    result.set_seed(static_cast<double>(comparison.seed));
    fill_controllers(result, comparison);
    return schema::to_json(result);
}

std::string to_json(const Sweep& sweep) {
    auto result = versioned<schema::Sweep>();
    result.set_runs(count(sweep.points.front().runs));
    result.set_seed(static_cast<double>(sweep.points.front().seed));
    for (const Parameter& parameter : sweep.parameters) {
        result.add_paths(valid(parameter.path));
    }
    for (std::size_t point = 0; point < sweep.points.size(); ++point) {
        auto& written = *result.add_points();
        const std::vector<std::string> values = sweep.values_at(point);
        for (std::size_t i = 0; i < values.size(); ++i) {
            (*written.mutable_values())[valid(sweep.parameters[i].path)] = valid(values[i]);
        }
        fill_controllers(written, sweep.points[point]);
    }
    return schema::to_json(result);
}

std::string to_json(const Risk& risk) {
    auto result = versioned<schema::Risk>();
    result.set_controller(risk.question.controller);
    result.set_event(valid(risk.question.event.describe()));
    result.set_seed(static_cast<double>(risk.seed));
    result.set_runs(count(risk.runs));
    fill(*result.mutable_overload_probability(), risk.probability);
    result.set_method(std::string{name_of(risk.method)});
    result.set_precise(risk.precise);
    result.set_pilot_runs(count(risk.pilot_runs));
    result.set_events(count(risk.events));
    result.set_levels(count(risk.levels));
    result.set_guide(risk.guide);
    if (risk.searched_to) {
        result.set_searched_to(*risk.searched_to);
    }
    fill_noted(result, risk.noted);
    fill_warnings(result, risk.remarks.warnings());
    return schema::to_json(result);
}

std::string to_json(const Capacity& capacity) {
    auto result = versioned<schema::Capacity>();
    result.set_event(valid(capacity.options.event.describe()));
    result.set_risk(capacity.options.risk);
    result.set_drivers_served_share(capacity.options.served);
    result.set_seed(static_cast<double>(capacity.seed));
    result.set_runs(static_cast<double>(capacity.runs));
    for (const Hosting& hosting : capacity.controllers) {
        auto& written = *result.add_controllers();
        written.set_name(hosting.name);
        written.set_cars(count(hosting.cars));
        written.set_low(count(hosting.low));
        written.set_high(count(hosting.high));
        written.set_limited_by(hosting.limited_by);
        fill_warnings(written, hosting.remarks.warnings());
        for (const FleetSize& size : hosting.sizes) {
            fill(*written.add_sizes(), size);
        }
    }
    return schema::to_json(result);
}

std::string to_json(const Stress& stress) {
    auto result = versioned<schema::Stress>();
    result.set_controller(stress.options.controller);
    result.set_metric(valid(stress.options.metric));
    result.set_value(stress.value);
    result.set_baseline(stress.baseline);
    for (const Stress::Fault& fault : stress.faults) {
        auto& written = *result.add_faults();
        written.set_target(fault.target);
        if (!fault.name.empty()) {
            written.add_only(valid(fault.name));
        }
        written.set_from(fault.from);
        written.set_to(fault.to);
    }
    result.set_note(stress.caveat());
    result.set_seed(static_cast<double>(stress.seed));
    result.set_replication(stress.options.replication);
    result.set_runs(count(stress.runs));
    fill_failures(result, stress.failed);
    fill_warnings(result, stress.remarks.warnings());
    return schema::to_json(result);
}

std::string to_json(const std::vector<Reproduction>& reproductions) {
    auto result = versioned<schema::Reproduction>();
    for (const Reproduction& reproduction : reproductions) {
        (*result.mutable_papers())[valid(reproduction.study)] = valid(reproduction.citation);
        for (const Verdict& verdict : reproduction.verdicts) {
            auto& written = *result.add_claims();
            written.set_study(valid(reproduction.study));
            fill(written, verdict);
        }
    }
    return schema::to_json(result);
}

}  // namespace plugsim::studies
