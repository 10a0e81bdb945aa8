#include "studies/compare/bound_tally.hpp"

#include <algorithm>

namespace plugsim::studies {
namespace {

// In the order of Bound's fields.
constexpr std::array names{"peak_kw", "cost", "overload_kwh", "energy_delivered_kwh"};

}  // namespace

BoundTally::BoundTally(const Case& about) : latest_(about.controllers.size()), distances_(about.controllers.size()) {
    if (std::ranges::count(about.controllers, bound_name) > 0) {
        throw scenarios::InputError{{about.source.file},
                                    "--bound adds a row called \"bound\". Give that controller another name."};
    }
}

void BoundTally::add(const ComparedRun& run) {
    const RunResult& result = run.result;
    if (run.controller < latest_.size()) {
        latest_[run.controller].reset();
        if (!result.failure) {
            std::ranges::transform(names, latest_[run.controller].emplace().begin(),
                                   [&](const char* name) { return result.values[metric_index(run.metrics, name)]; });
        }
    } else if (result.bound) {
        const auto [peak_kw, cost, overload_kwh, energy_kwh] = *result.bound;
        const Values bound{peak_kw, cost, overload_kwh, energy_kwh};
        overloads_ += overload_kwh > 0 ? 1 : 0;
        for (std::size_t metric = 0; metric < metric_count; ++metric) {
            bounds_[metric].add(bound[metric]);
            for (std::size_t controller = 0; controller < latest_.size(); ++controller) {
                if (const std::optional<Values>& values = latest_[controller]) {
                    distances_[controller][metric].add((*values)[metric] - bound[metric]);
                }
            }
        }
    } else if (result.failure) {
        failures_.add(*result.failure);
    }
}

void BoundTally::report(Comparison& comparison) const {
    ControllerSummary& bound = comparison.bound.emplace(ControllerSummary{.name = bound_name});
    bound.noted = failures_.runs({}, bound_name);
    for (NotedRun& failure : bound.noted.failures) {
        failure.replay.clear();
    }
    bound.overload_probability = probability(overloads_, bounds_.front().count(), bound.noted.failed_runs);
    for (std::size_t metric = 0; metric < metric_count && bounds_.front().count() > 0; ++metric) {
        bound.metrics.push_back({names[metric], bounds_[metric].estimate()});
        for (std::size_t controller = 0; controller < distances_.size(); ++controller) {
            std::vector<MetricSummary>& metrics = comparison.controllers[controller].metrics;
            if (const Moments& distance = distances_[controller][metric]; distance.count() > 0) {
                std::ranges::find(metrics, names[metric], &MetricSummary::name)->from_bound = distance.estimate();
            }
        }
    }
}

}  // namespace plugsim::studies
