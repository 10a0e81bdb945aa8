// The commands that look at a scenario without running it.
#include <fmt/format.h>

#include "scenarios/reading/values.hpp"
#include "scenarios/trace_file.hpp"
#include "studies/conduct.hpp"
#include "studies/files/folder.hpp"
#include "studies/output/json.hpp"
#include "tools/cli/commands/commands.hpp"
#include "tools/cli/commands/signals.hpp"
#include "tools/cli/commands/terminal.hpp"

namespace plugsim::cli {

int check(const Arguments& arguments) {
    report_crashes();
    const studies::Drawn drawn = conduct_check(request_of(arguments));
    const studies::Study& study = *drawn.study;
    const scenarios::Trace& trace = drawn.trace;
    if (arguments.json) {
        fmt::print("{}", to_json(study, trace));
        return 0;
    }
    const auto grid = study.make_grid(trace);
    const double rating_kva = grid->state().meters.front().rating_kva;
    std::vector<Row> rows{
        {"run", fmt::format("{} to {} ({})", trace.clock.format(trace.period.from), trace.clock.format(trace.period.to),
                            scenarios::format_duration(trace.period.to - trace.period.from))},
        {"transformer", std::isfinite(rating_kva) ? fmt::format("{} kVA", rating_kva) : "not rated"},
        {"first trace", fmt::format("{} chargers, {} sessions, {} kWh, {} outages, {} other faults",
                                    trace.chargers.size(), trace.sessions.size(), figure(trace.energy_kwh(), 1),
                                    trace.outages.size(), trace.malfunctions.size())}};
    if (const power::Circuit* circuit = study.circuit()) {
        rows.push_back(
            {"feeder", fmt::format("{} buses, {}{}, {} rated transformers", circuit->buses.size(),
                                   circuit->balanced ? "balanced" : "three-phase",
                                   circuit->sources.empty() ? ", islanded" : "", grid->state().transformers.size())});
    }
    for (const auto& [name, control] : study.controllers()) {
        rows.push_back(
            {"controller",
             fmt::format("{}: {}{}", name, control.strategy->name(),
                         control.fallback != nullptr ? ", falling back on " + control.fallback->name() : "")});
    }
    for (const std::string& found : study.scenario().found) {
        rows.push_back({"found", found});
    }
    fmt::print("{}\nThe scenario is ready to run.\n", table(rows, 2));
    return 0;
}

int trace(const Arguments& arguments) {
    const studies::Drawn drawn = conduct_trace(request_of(arguments), arguments.replication);
    const scenarios::Trace& trace = drawn.trace;
    if (arguments.out.empty()) {
        fmt::print("{}", trace_to_json(trace));
        return 0;
    }
    const std::string told = fmt::format("Saved {} sessions with trace hash {}. Replay them with --trace {}",
                                         trace.sessions.size(), scenarios::format_hash(hash_of(trace)),
                                         studies::json_file(arguments.out, studies::trace_name).string());
    fmt::print("{}", arguments.json ? to_json(*drawn.study, trace) : line(told));
    return 0;
}

}  // namespace plugsim::cli
