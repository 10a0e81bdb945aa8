#include "studies/claims/reproduce.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "scenarios/reading/text.hpp"
#include "studies/claims/figure.hpp"
#include "studies/compare/compare.hpp"

namespace plugsim::studies {
namespace {

using scenarios::in_quotes;
using scenarios::InputError;

/// What one controller gave in one experiment.
struct Findings {
    std::vector<Figure> figures;
    std::uint64_t runs = 0;
    NotedRuns noted;
};
using Outcomes = std::map<std::string, Findings>;  // by controller

Outcomes run_capacity(Pool& pool, const Case& about, const CapacityOptions& options) {
    Outcomes outcomes;
    for (const Hosting& hosting : capacity(pool, about, options).controllers) {
        Findings& findings = outcomes[hosting.name];
        findings.figures = {{.metric = "cars",
                             .estimate = {static_cast<double>(hosting.cars), static_cast<double>(hosting.low),
                                          static_cast<double>(hosting.high)}}};
        for (const FleetSize& size : hosting.sizes) {
            findings.runs += size.runs;
        }
    }
    return outcomes;
}

Outcomes run_comparison(Pool& pool, const Case& about, std::uint64_t runs) {
    Outcomes outcomes;
    const auto keep = [&](const ComparedRun& run) {
        if (run.result.failure) {
            return;
        }
        const bool with_cars = run.controller < about.controllers.size();
        std::vector<Figure>& figures = outcomes[with_cars ? about.controllers[run.controller] : no_cars_name].figures;
        const std::size_t metrics = run.result.values.size();
        for (std::size_t i = 0; i <= metrics; ++i) {
            if (figures.size() == i) {
                figures.push_back(
                    {i < metrics ? run.metrics[i] : "overloaded", std::vector<double>(runs, std::nan(""))});
            }
            figures[i].values[run.replication] =
                i < metrics ? run.result.values[i] : static_cast<double>(run.result.overloaded);
        }
    };
    Comparison comparison = std::move(compare(pool, {&about, 1}, {.runs = runs, .on_run = keep}).front());
    comparison.controllers.push_back(comparison.no_cars);
    for (const ControllerSummary& summary : comparison.controllers) {
        Findings& findings = outcomes[summary.name];
        findings.runs = runs;
        findings.noted = summary.noted;
        for (Figure& figure : findings.figures) {
            const MetricSummary* metric = summary.metric(figure.metric);
            figure.estimate = metric != nullptr ? metric->mean : summary.overload_probability;
        }
    }
    return outcomes;
}

bool matches(std::string_view pattern, std::string_view name) {
    const std::size_t star = pattern.find('*');
    if (star == std::string_view::npos) {
        return name == pattern;
    }
    return name.size() + 1 >= pattern.size() && name.starts_with(pattern.substr(0, star)) &&
           name.ends_with(pattern.substr(star + 1));
}

std::vector<const Figure*> figures_named(const Findings& findings, const std::string& pattern, const FigureName& name) {
    std::vector<const Figure*> found;
    std::vector<std::string> metrics;
    for (const Figure& figure : findings.figures) {
        metrics.push_back(figure.metric);
        if (matches(pattern, figure.metric)) {
            found.push_back(&figure);
        }
    }
    if (found.empty()) {
        throw InputError{name.where, fmt::format("the experiment gives no metric {}. {}", in_quotes(pattern),
                                                 scenarios::suggest(pattern, metrics))};
    }
    return found;
}

std::optional<Estimate> estimate_of(const Claim& claim, const Figure& figure, const Findings& others) {
    if (!claim.other) {
        return figure.estimate;
    }
    // The same pattern on both sides sets each metric against its namesake.
    const std::string& metric = claim.other->metric == claim.figure.metric ? figure.metric : claim.other->metric;
    const std::vector<const Figure*> other = figures_named(others, metric, *claim.other);
    if (other.size() > 1) {
        throw InputError{claim.other->where, "this names several metrics. Name one, or use the figure's own pattern."};
    }
    return claim.is_ratio ? ratio(figure, *other.front()) : difference(figure, *other.front());
}

Verdict judge(const Claim& claim, const std::vector<Outcomes>& experiments) {
    const auto findings_of = [&](const FigureName& name) { return &experiments[name.experiment].at(name.controller); };
    const Findings* own = findings_of(claim.figure);
    const Findings* others = findings_of(claim.other.value_or(claim.figure));
    Verdict verdict{.claim = claim, .metric = claim.figure.metric, .runs = own->runs};
    for (const Findings* findings : {own, others}) {
        if (const NotedRuns& noted = findings->noted; noted.failed_runs > 0) {
            verdict.obstacle = fmt::format("{} of {} runs failed, the first because {}", noted.failed_runs,
                                           findings->runs, noted.failures.front().reason);
        }
    }
    if (own->figures.empty() || others->figures.empty()) {
        return verdict;
    }
    bool all_hold = true;
    double least_room = std::numeric_limits<double>::infinity();
    for (const Figure* figure : figures_named(*own, claim.figure.metric, claim.figure)) {
        const std::optional<Estimate> estimate = estimate_of(claim, *figure, *others);
        if (!estimate) {
            verdict.obstacle = "the figure that it is divided by is zero";
            continue;
        }
        all_hold = all_hold && claim.criteria.met_by(*estimate);
        if (const double room = claim.criteria.room(*estimate); room < least_room) {
            least_room = room;
            verdict.metric = figure->metric;
            verdict.simulated = *estimate;
        }
    }
    verdict.holds = all_hold && verdict.obstacle.empty();
    return verdict;
}

}  // namespace

std::vector<Case> experiment_cases(Pool& pool, const Paper& paper, const Source& common) {
    std::vector<Case> cases;
    for (const Experiment& experiment : paper.experiments) {
        const Source source{experiment.scenario, experiment.overrides, common.seed, {}, common.plugin_folders};
        cases.emplace_back(pool.open(source.with(common.overrides))).choose(experiment.controllers, experiment.where);
    }
    for (const Claim& claim : paper.claims) {
        for (const FigureName& name : {claim.figure, claim.other.value_or(claim.figure)}) {
            if (name.controller != no_cars_name || paper.experiments[name.experiment].capacity) {
                cases[name.experiment].require(name.controller, name.where);
            }
        }
    }
    return cases;
}

Reproduction reproduce(Pool& pool, const Paper& paper, std::span<const Case> cases, std::optional<std::uint64_t> runs) {
    std::vector<Outcomes> experiments;
    for (const Experiment& experiment : paper.experiments) {
        pool.progress().stage = fmt::format("{}, {}", paper.name, experiment.name);
        const Case& about = cases[experiments.size()];
        if (std::optional<CapacityOptions> options = experiment.capacity) {
            options->runs = runs ? runs : options->runs;
            experiments.push_back(run_capacity(pool, about, *options));
        } else {
            experiments.push_back(
                run_comparison(pool, about, experiment.runs > 1 ? runs.value_or(experiment.runs) : 1));
        }
    }
    Reproduction reproduction{paper.name, paper.citation};
    for (const Claim& claim : paper.claims) {
        reproduction.verdicts.push_back(judge(claim, experiments));
    }
    return reproduction;
}

}  // namespace plugsim::studies
