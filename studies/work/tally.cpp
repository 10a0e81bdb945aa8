#include "studies/work/tally.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "scenarios/reading/text.hpp"

namespace plugsim::studies {

void Notebook::add(const std::string& replication, double value) {
    if (is_among_worst(value)) {
        const auto milder = [&](const NotedRun& run) { return sign_ * run.value < sign_ * value; };
        runs_.worst.insert(std::ranges::find_if(runs_.worst, milder), {replication, value});
        runs_.worst.resize(std::min(runs_.worst.size(), kept));
    }
}

void Notebook::add(const Failure& failure, std::uint64_t count) {
    runs_.failed_runs += count;
    if (runs_.failures.size() < kept) {
        runs_.failures.push_back({.replication = failure.replication, .reason = failure.reason});
    }
}

void Notebook::add(const Trial& trial, const Event& event) {
    if (trial.failure) {
        add({trial.replication, *trial.failure});
    } else if (trial.happened || !event.is_overload()) {
        add(trial.replication, event.below ? -trial.severity : trial.severity);
    }
}

NotedRuns Notebook::runs(const Source& source, const std::string& controller) const {
    NotedRuns runs = runs_;
    for (auto* list : {&runs.worst, &runs.failures}) {
        for (NotedRun& run : *list) {
            run.replay = source.replay_command(controller, run.replication);
        }
    }
    return runs;
}

bool low_is_worse(std::string_view metric) {
    return metric.starts_with("min_") || metric.starts_with("mean_voltage_pu.") ||
           scenarios::is_among(metric,
                               "valley_kw energy_delivered_kwh drivers_served_share fairness lowest_soc "
                               "regulation_hours regulation_lasts_hours self_consumption_share");
}

std::size_t metric_index(std::span<const std::string> names, const std::string& name) {
    const auto found = std::ranges::find(names, name);
    if (found == names.end()) {
        throw scenarios::InputError{
            {}, fmt::format("there is no metric {}. {}", scenarios::in_quotes(name), scenarios::suggest(name, names))};
    }
    return found - names.begin();
}

std::size_t metric_index(const Metrics& metrics, const std::string& name) {
    if (const auto found = std::ranges::find(metrics, name, &Metric::name); found != metrics.end()) {
        return found - metrics.begin();
    }
    std::vector<std::string> names(metrics.size());
    std::ranges::transform(metrics, names.begin(), &Metric::name);
    return metric_index(names, name);
}

}  // namespace plugsim::studies
