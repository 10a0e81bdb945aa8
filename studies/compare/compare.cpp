#include "studies/compare/compare.hpp"

#include <algorithm>
#include <set>

#include "studies/compare/bound_tally.hpp"
#include "studies/statistics/quantiles.hpp"

namespace plugsim::studies {
namespace {

/// One controller's runs.
class Column {
public:
    explicit Column(const std::string& worst_by) {
        if (worst_by.empty()) {
            rankings_ = {{"overload_kwh"}, {"peak_kw"}};
        } else {
            rankings_ = {{worst_by}};
        }
    }

    void add(const ComparedRun& run, const RunResult& first) {
        const RunResult& result = run.result;
        if (result.failure) {
            for (Ranking& ranking : rankings_) {
                ranking.notebook.add(*result.failure);
            }
            return;
        }
        if (finished_++ == 0) {
            learn(run.metrics);
        }
        overloads_ += result.overloaded ? 1 : 0;
        const bool paired = !first.failure;
        only_this_ += paired && result.overloaded && !first.overloaded ? 1 : 0;
        only_first_ += paired && !result.overloaded && first.overloaded ? 1 : 0;
        pairs_ += paired ? 1 : 0;
        for (std::size_t i = 0; i < metrics_.size(); ++i) {
            const double value = result.values.at(i);
            metrics_[i].values.add(value);
            metrics_[i].quantiles.add(value);
            if (paired) {
                metrics_[i].differences.add(value - first.values.at(i));
            }
        }
        for (Ranking& ranking : rankings_) {
            if (const double value = result.values[ranking.index]; ranking.notebook.is_among_worst(value)) {
                ranking.notebook.add(std::to_string(run.replication), value);
            }
        }
        remarks_.add(result.remarks);
    }

    ControllerSummary summary(const Source& source, const std::string& name, bool is_first) {
        ControllerSummary summary{.name = name, .warnings = remarks_.warnings()};
        for (const Ranking& ranking : rankings_) {
            if (summary.noted.worst.empty() || summary.noted.worst.front().value == 0) {
                summary.noted = ranking.notebook.runs(source, name);
            }
        }
        summary.overload_probability = probability(overloads_, finished_, summary.noted.failed_runs);
        if (pairs_ > 0) {
            summary.overload_difference = is_first ? Estimate{} : overload_difference();
        }
        for (Tallied& metric : metrics_) {
            MetricSummary& entry = summary.metrics.emplace_back(MetricSummary{metric.name, metric.values.estimate()});
            for (std::size_t i = 0; i < quantile_percents.size(); ++i) {
                entry.quantiles.at(i) = metric.quantiles.estimate(quantile_percents.at(i) / 100.0);
            }
            entry.difference = pairs_ > 0 ? std::optional{metric.differences.estimate()} : std::nullopt;
        }
        return summary;
    }

private:
    struct Tallied {
        std::string name;
        Moments values;
        Moments differences;
        Quantiles quantiles;
    };
    struct Ranking {
        std::string metric;
        Notebook notebook{metric, low_is_worse(metric)};
        std::size_t index = 0;
    };

    void learn(std::span<const std::string> names) {
        for (const std::string& name : names) {
            metrics_.push_back({name});
        }
        for (Ranking& ranking : rankings_) {
            ranking.index = metric_index(names, ranking.metric);
        }
    }

    // Exact intervals for the two kinds of pair that differ, each with half of the allowed misses.
    [[nodiscard]] Estimate overload_difference() const {
        const Estimate gained = probability(only_this_, pairs_, 0, usual_tail / 2);
        const Estimate lost = probability(only_first_, pairs_, 0, usual_tail / 2);
        return {gained.mean - lost.mean, gained.low - lost.high, gained.high - lost.low};
    }

    std::uint64_t finished_ = 0;
    std::uint64_t overloads_ = 0;
    std::uint64_t pairs_ = 0;
    std::uint64_t only_this_ = 0;
    std::uint64_t only_first_ = 0;
    std::vector<Tallied> metrics_;
    std::vector<Ranking> rankings_;
    Remarks remarks_;
};

void require_metrics(std::span<const std::string> wanted, std::span<const std::string> metrics) {
    for (const std::string& name : wanted) {
        if (name != overload_probability_name) {
            metric_index(metrics, name);
        }
    }
}

Comparison summarise(const Case& about, std::vector<Column>& columns, std::uint64_t runs, std::uint64_t trace_hash) {
    Comparison comparison{runs, about.seed, trace_hash};
    for (std::size_t i = 0; i < about.controllers.size(); ++i) {
        comparison.controllers.push_back(columns[i].summary(about.source, about.controllers[i], i == 0));
    }
    comparison.no_cars = columns.back().summary(about.source, no_cars_name, false);
    // No command runs a replication without its cars.
    comparison.no_cars.noted.worst.clear();
    for (NotedRun& failure : comparison.no_cars.noted.failures) {
        failure.replay.clear();
    }
    return comparison;
}

}  // namespace

const MetricSummary* ControllerSummary::metric(std::string_view metric_name) const {
    const auto found = std::ranges::find(metrics, metric_name, &MetricSummary::name);
    return found != metrics.end() ? &*found : nullptr;
}

std::vector<const ControllerSummary*> Comparison::with_bound() const {
    std::vector<const ControllerSummary*> rows(controllers.size());
    std::ranges::transform(controllers, rows.begin(), [](const ControllerSummary& summary) { return &summary; });
    if (bound) {
        rows.push_back(&*bound);
    }
    return rows;
}

std::vector<std::string> warnings_of(std::span<const Comparison> comparisons) {
    std::set<std::string> warnings;
    for (const Comparison& comparison : comparisons) {
        for (const ControllerSummary& summary : comparison.controllers) {
            for (const std::string& warning : summary.warnings) {
                warnings.insert(summary.name + ": " + warning);
            }
        }
    }
    return {warnings.begin(), warnings.end()};
}

std::vector<Comparison> compare(Pool& pool, std::span<const Case> cases, const CompareOptions& options) {
    Progress& progress = pool.progress();
    progress.expected = progress.done;
    std::vector<Batch> batches;
    for (const Case& about : cases) {
        if (!about.source.trace.empty() && options.runs > 1) {
            throw scenarios::InputError{{}, "a saved trace is one replication. Leave out --runs, or --trace."};
        }
        batches.push_back({&about, RunJob{about.controllers, options.profiled, options.bound},
                           options.runs * (about.controllers.size() + 1)});
        progress.expected += options.runs * about.controllers.size();
    }

    std::vector<Comparison> comparisons;
    std::vector<Column> columns;
    std::uint64_t trace_hash = 0;
    RunResult first;
    std::optional<BoundTally> bound;
    pool.run(batches, [&](const Delivery& delivery) {
        const Case& about = cases[delivery.batch];
        const std::size_t width = about.controllers.size() + 1;
        const ComparedRun run{delivery.batch, delivery.item / width, delivery.item % width,
                              std::get<RunResult>(delivery.result), delivery.metrics};
        if (delivery.item == 0) {
            columns.assign(width, Column{options.worst_by});
            bound = options.bound ? std::optional{BoundTally{about}} : std::nullopt;
        }
        if (run.controller == 0) {
            first = run.result;
            trace_hash = delivery.item == 0 ? first.trace_hash : scenarios::chain_hash(trace_hash, first.trace_hash);
        }
        if (run.replication == 0 && !run.result.failure) {
            require_metrics(options.wanted, run.metrics);
        }
        columns[run.controller].add(run, first);
        progress.done += run.controller + 1 < width ? 1 : 0;
        if (bound) {
            bound->add(run);
        }
        if (options.on_run) {
            options.on_run(run);
        }
        if (delivery.item + 1 == batches[delivery.batch].count) {
            comparisons.push_back(summarise(about, columns, options.runs, trace_hash));
            if (bound) {
                bound->report(comparisons.back());
            }
        }
        return true;
    });
    return comparisons;
}

}  // namespace plugsim::studies
