#include <fmt/core.h>

#include <plugsim/simulate.hpp>

#include "engine/calendar.hpp"
#include "studies/conduct.hpp"
#include "studies/output/json.hpp"
#include "studies/output/study_json.hpp"

namespace plugsim {
namespace {

studies::Request request_of(const Setup& setup, std::vector<std::string>& warnings) {
    return {.source = {.file = setup.scenario,
                       .overrides = setup.set,
                       .seed = setup.seed,
                       .trace = setup.trace,
                       .plugin_folders = setup.plugin_dirs},
            .out = setup.out,
            .replace = setup.force,
            .warn = [&warnings](const std::string& warning) { warnings.push_back(warning); }};
}

Estimate published(const studies::Estimate& estimate) { return {estimate.mean, estimate.low, estimate.high}; }

void add(Comparison& found, const studies::ControllerSummary& summary) {
    Comparison::Controller& controller = found.controllers.emplace_back(
        Comparison::Controller{summary.name, summary.noted.failed_runs, published(summary.overload_probability)});
    for (const studies::MetricSummary& metric : summary.metrics) {
        controller.metrics.emplace(metric.name, published(metric.mean));
    }
}

void add(std::vector<std::string>& warnings, const std::vector<std::string>& more) {
    warnings.insert(warnings.end(), more.begin(), more.end());
}

/// Throws the exception that is being handled again, as a public one if it has such a kind.
[[noreturn]] void publish_exception() {
    try {
        throw;
    } catch (const scenarios::InputError& error) {
        throw InputError{error.what()};
    } catch (const engine::RunFailure& error) {
        throw RunFailure{error.what()};
    }
}

}  // namespace

Check check(const Setup& setup) try {
    Check found;
    const studies::Drawn drawn = conduct_check(request_of(setup, found.warnings));
    found.json = to_json(*drawn.study, drawn.trace);
    return found;
} catch (...) {
    publish_exception();
}

Run run(const Setup& setup, const RunOptions& options) try {
    Run found;
    const studies::Replay replay =
        conduct_run(request_of(setup, found.warnings), options.controller, options.replication);
    found.controller = replay.controller;
    found.trace_hash = scenarios::format_hash(replay.trace_hash);
    found.overloaded = replay.outcome.overloaded;
    for (const auto& [name, value] : replay.outcome.metrics) {
        found.metrics.emplace(name, value);
    }
    add(found.warnings, replay.outcome.remarks.warnings());
    found.json = to_json(replay);
    return found;
} catch (...) {
    publish_exception();
}

Comparison compare(const Setup& setup, const CompareOptions& options) try {
    if (options.runs == 0 || options.runs > studies::max_runs || options.jobs > studies::max_jobs ||
        options.timeout.count() <= 0) {
        throw InputError{fmt::format("give 1 to {} runs, at most {} jobs, and a timeout above 0.", studies::max_runs,
                                     studies::max_jobs)};
    }
    Comparison found;
    studies::Request request = request_of(setup, found.warnings);
    request.controllers = options.controllers;
    studies::Pool pool{{.jobs = options.jobs, .timeout = options.timeout, .use_mpi = false}};
    const studies::Comparison comparison =
        conduct_compare(pool, request, {.runs = options.runs, .bound = options.bound});
    for (const studies::ControllerSummary* summary : comparison.with_bound()) {
        add(found, *summary);
    }
    add(found.warnings, studies::warnings_of({&comparison, 1}));
    found.json = to_json(comparison);
    return found;
} catch (...) {
    publish_exception();
}

}  // namespace plugsim
