// The commands that run a scenario.
#include <fmt/core.h>
#include <unistd.h>

#include "studies/conduct.hpp"
#include "studies/output/study_json.hpp"
#include "studies/output/sweep_table.hpp"
#include "studies/report/page.hpp"
#include "tools/cli/commands/commands.hpp"
#include "tools/cli/commands/comparison_table.hpp"
#include "tools/cli/commands/findings.hpp"
#include "tools/cli/commands/progress_line.hpp"
#include "tools/cli/commands/signals.hpp"
#include "tools/cli/commands/terminal.hpp"

namespace plugsim::cli {
namespace {

using studies::Pool;
using studies::Request;

studies::EventChoice event_of(const Arguments& arguments) {
    return {arguments.metric, arguments.above, arguments.below};
}

studies::CompareOptions compare_options(const Arguments& arguments) {
    return {.runs = arguments.runs.value_or(1),
            .worst_by = arguments.worst,
            .wanted = arguments.metrics,
            .bound = arguments.bound};
}

/// Conducts a study with workers. There is no result on an MPI rank that only works for another.
template <typename Conduct>
auto with_workers(const Arguments& arguments, Conduct conduct) {
    using Result = std::optional<std::invoke_result_t<Conduct, Pool&, Request>>;
    ProgressLine progress_line;
    studies::PoolOptions options{.jobs = arguments.jobs, .use_mpi = !arguments.no_mpi};
    options.timeout = arguments.timeout.value_or(options.timeout);
    options.on_progress = [&](const studies::Progress& progress) {
        throw_if_interrupted();
        progress_line.show(progress);
    };
    // The other ranks wait to be dismissed, so the pool must stand before anything can go wrong.
    Pool pool{options};
    if (pool.serve()) {
        return Result{};
    }
    hold_interruptions();
    try {
        Result result = conduct(pool, request_of(arguments));
        progress_line.clear();
        if (pool.progress().resumed > 0) {
            tell(fmt::format("Resumed after {} runs.", whole(pool.progress().resumed)));
        }
        return result;
    } catch (const Interrupted&) {
        progress_line.clear();
        tell(arguments.out.empty() ? "Interrupted. With --out, a study can be resumed."
                                   : "Interrupted. Repeat the command to resume.");
        throw;
    }
}

template <typename Result, typename Describe>
void show(const Arguments& arguments, const Result& result, Describe describe) {
    fmt::print("{}", arguments.json ? to_json(result) : describe(result));
    std::fflush(stdout);
    if (!arguments.out.empty()) {
        tell(fmt::format("The results are in {}. Open {} in a browser.", arguments.out,
                         (std::filesystem::path{arguments.out} / studies::report_name).string()));
    }
}

template <typename Result>
void show(const Arguments& arguments, const Result& result) {
    show(arguments, result, [](const Result& shown) { return describe(shown); });
}

/// Returns the exit status.
int tell_failures(const std::string& controller, const studies::NotedRuns& noted) {
    for (const studies::NotedRun& failure : noted.failures) {
        tell(fmt::format("{} failed in replication {}: {}", controller, failure.replication, failure.reason));
        tell(failure.replay.empty() ? "" : "  To replay it: " + failure.replay);
    }
    return noted.failed_runs > 0 ? 1 : 0;
}

void warn_of(const std::string& controller, const studies::Remarks& remarks) {
    for (const std::string& warning : remarks.warnings()) {
        warn(fmt::format("{}: {}", controller, warning));
    }
}

int tell_troubles(std::span<const studies::Comparison> comparisons) {
    int status = 0;
    for (const studies::Comparison& comparison : comparisons) {
        for (const studies::ControllerSummary& summary : comparison.controllers) {
            status |= tell_failures(summary.name, summary.noted);
        }
        // The bound fails wherever the run without cars does.
        status |= comparison.bound ? tell_failures("the bound", comparison.bound->noted)
                                   : tell_failures("the grid without cars", comparison.no_cars.noted);
    }
    warn(warnings_of(comparisons));
    return status;
}

}  // namespace

Request request_of(const Arguments& arguments) {
    return {{arguments.input, arguments.overrides, arguments.seed, arguments.trace, arguments.plugin_folders},
            arguments.out,
            arguments.force,
            arguments.controllers,
            [](const std::string& warning) { warn(warning); }};
}

int run(const Arguments& arguments) {
    report_crashes();
    hold_interruptions();
    const studies::Replay replay =
        conduct_run(request_of(arguments), arguments.controller, arguments.replication,
                    [](const studies::Controller&, const studies::Observed& observed) {
                        observed.probes.span.connect([](const agents::GridSpan&) { throw_if_interrupted(); });
                    });
    show(arguments, replay);
    warn(replay.outcome.remarks.warnings());
    return 0;
}

int compare(const Arguments& arguments) {
    const auto comparison = with_workers(arguments, [&](Pool& pool, const Request& request) {
        return conduct_compare(pool, request, compare_options(arguments));
    });
    if (!comparison) {
        return 0;
    }
    show(arguments, *comparison, [&](const auto& shown) { return comparison_tables(shown, arguments.metrics); });
    return tell_troubles({&*comparison, 1});
}

int sweep(const Arguments& arguments) {
    const auto sweep = with_workers(arguments, [&](Pool& pool, const Request& request) {
        return conduct_sweep(pool, request, arguments.varied, compare_options(arguments));
    });
    if (!sweep) {
        return 0;
    }
    if (arguments.json || !arguments.out.empty() || isatty(STDOUT_FILENO) != 0) {
        show(arguments, *sweep, [&](const auto& shown) { return sweep_table(shown, arguments.metrics); });
    } else {
        write_sweep(*sweep, studies::CsvWriter{[](std::string_view row) { fmt::print("{}", row); }}, arguments.metrics);
    }
    return tell_troubles(sweep->points);
}

int risk(const Arguments& arguments) {
    studies::RiskOptions options{
        .question = {arguments.controller}, .max_runs = arguments.runs, .plain_only = arguments.plain};
    options.precision = arguments.precision.value_or(options.precision);
    const auto risk = with_workers(arguments, [&](Pool& pool, const Request& request) {
        return conduct_risk(pool, request, event_of(arguments), options);
    });
    if (!risk) {
        return 0;
    }
    show(arguments, *risk);
    if (arguments.json && risk->method == studies::Method::splitting) {
        tell("The event is rare, so plugsim switched to splitting.");
    }
    warn_of(risk->question.controller, risk->remarks);
    return tell_failures(risk->question.controller, risk->noted);
}

int capacity(const Arguments& arguments) {
    studies::CapacityOptions options{.group = arguments.group, .runs = arguments.runs};
    options.risk = arguments.risk.value_or(options.risk);
    options.served = arguments.served.value_or(options.served);
    options.max_cars = arguments.max_cars.value_or(options.max_cars);
    const auto capacity = with_workers(arguments, [&](Pool& pool, const Request& request) {
        return conduct_capacity(pool, request, event_of(arguments), options);
    });
    if (!capacity) {
        return 0;
    }
    show(arguments, *capacity);
    // A fleet that is too large may well leave the grid without a solution. That is a finding, and no failure.
    for (const studies::Hosting& hosting : capacity->controllers) {
        warn_of(hosting.name, hosting.remarks);
        for (const studies::FleetSize& size : hosting.sizes) {
            if (size.cars <= hosting.cars + 1) {
                tell_failures(fmt::format("{} with {} cars", hosting.name, size.cars), size.noted);
            }
        }
    }
    return 0;
}

int stress(const Arguments& arguments) {
    studies::StressOptions options{
        .controller = arguments.controller,
        .replication = arguments.replication,
        .budget = {arguments.chargers, arguments.links, arguments.length.value_or(Duration{})},
        .random_only = arguments.random,
        .keep_faults = arguments.keep_faults};
    options.metric = arguments.metric.empty() ? options.metric : arguments.metric;
    options.runs = arguments.runs.value_or(options.runs);
    const auto stress = with_workers(
        arguments, [&](Pool& pool, const Request& request) { return conduct_stress(pool, request, options); });
    if (!stress) {
        return 0;
    }
    show(arguments, *stress);
    warn_of(stress->options.controller, stress->remarks);
    return tell_failures(stress->options.controller, stress->failed);
}

int reproduce(const Arguments& arguments) {
    const auto reproductions = with_workers(arguments, [&](Pool& pool, const Request& request) {
        return conduct_reproduce(pool, request, arguments.runs);
    });
    if (reproductions) {
        show(arguments, *reproductions);
    }
    return 0;
}

}  // namespace plugsim::cli
