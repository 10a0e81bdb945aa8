#include "tools/cli/commands/findings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "scenarios/reading/text.hpp"
#include "scenarios/reading/values.hpp"
#include "tools/cli/commands/estimates.hpp"
#include "tools/cli/commands/terminal.hpp"

namespace plugsim::cli {
namespace {

using studies::Overload;

constexpr std::size_t chargers_named = 12;

std::string command_of(const Overload::Draw& draw) {
    return draw.set_by + (draw.in_fallback ? " as fallback" : "") + (draw.link_down ? ", link down" : "");
}

std::string explain(const Overload& overload, const scenarios::Clock& clock) {
    const auto when = [&](Time time) { return clock.format(std::chrono::round<std::chrono::seconds>(time)); };
    std::string text = line(fmt::format(
        "The {}overload{} lasts from {} to {}, with {} kWh above the rating.", overload.episodes > 1 ? "worst " : "",
        overload.transformer.empty() ? "" : " of " + overload.transformer, when(overload.during.from),
        when(overload.during.to), rounded(overload.excess_kwh)));
    text += overload.episodes > 1 ? fmt::format("The run has {} in all. ", whole(overload.episodes)) : "";
    text += fmt::format("At its peak, {}, the load is {} kVA on a rating of {}:\n\n", when(overload.peak_at),
                        rounded(overload.load_kva), rounded(overload.rating_kva));
    std::map<std::string, std::vector<const Overload::Draw*>> by_command;
    for (const Overload::Draw& draw : overload.draws) {
        by_command[command_of(draw)].push_back(&draw);
    }
    std::vector<Row> rows{{"DRAWN BY", "under", "kW"}, {"base load and losses", "", figure(overload.other_kw, 1)}};
    for (const auto& [command, draws] : by_command) {
        double rest_kw = 0;
        for (std::size_t i = 0; i < draws.size(); ++i) {
            if (i < chargers_named) {
                rows.push_back({draws[i]->charger, command, figure(draws[i]->power_kw, 1)});
            } else {
                rest_kw += draws[i]->power_kw;
            }
        }
        if (draws.size() > chargers_named) {
            rows.push_back(
                {fmt::format("and {} more", whole(draws.size() - chargers_named)), command, figure(rest_kw, 1)});
        }
    }
    return text + table(rows, 2);
}

std::string method_of(const studies::Risk& risk) {
    if (risk.method == studies::Method::exact) {
        return "Nothing in this scenario is random, so one run settles it.\n";
    }
    if (risk.method == studies::Method::splitting) {
        return fmt::format(
            "The event is rare, so plugsim switched to splitting, over {} levels of {}.\n"
            "It took {} simulations, {} of them to find the levels.\n",
            risk.levels, risk.guide, whole(risk.runs), whole(risk.pilot_runs));
    }
    std::string text =
        fmt::format("It happened in {} of {} plain runs{}.\n", whole(risk.events), whole(risk.runs - risk.pilot_runs),
                    risk.pilot_runs > 0 ? fmt::format(", after {} to choose the method", whole(risk.pilot_runs)) : "");
    if (risk.searched_to) {
        text += *risk.searched_to < 1
                    ? fmt::format("A search for rare events found no sure way to it, down to runs as rare as {:.0e}.\n",
                                  *risk.searched_to)
                    : "A search for rare events found nothing to steer by.\n";
    }
    return text;
}

std::string limit_of(const studies::Hosting& hosting, const studies::CapacityOptions& options) {
    const studies::FleetSize* next = hosting.size(hosting.cars + 1);
    if (next == nullptr) {
        return "--max-cars";
    }
    if (hosting.limited_by == "scenario") {
        return "the scenario, which has no room for more";
    }
    if (hosting.limited_by == "service") {
        return fmt::format("service: {:.4g}% with one more", 100 * next->served.mean);
    }
    return fmt::format("{}: {:.3g}% with one more",
                       hosting.limited_by == "risk" ? options.event.describe() : "failed runs",
                       100 * next->probability.mean);
}

/// Broken at spaces, and indented.
std::string paragraph(std::string_view text, std::size_t indent) {
    constexpr std::size_t width = 100;
    std::string lines;
    while (!text.empty()) {
        std::size_t end = text.size() <= width ? text.size() : text.rfind(' ', width);
        end = std::min(end == std::string_view::npos ? text.find(' ') : end, text.size());
        lines += std::string(indent, ' ') + line(text.substr(0, end));
        text = scenarios::trim(text.substr(end));
    }
    return lines;
}

std::string describe(const studies::Verdict& verdict) {
    constexpr std::size_t indent = 7;
    const studies::Claim& claim = verdict.claim;
    return paragraph(claim.text, indent).replace(0, 5, verdict.holds ? "holds" : "FAILS") +
           paragraph(fmt::format("paper {}; simulated {}{}; needs {}", claim.paper, with_interval(verdict.simulated),
                                 verdict.metric != claim.figure.metric ? " at " + verdict.metric : "",
                                 claim.criteria.describe()),
                     indent + 2) +
           (verdict.holds ? "" : paragraph(verdict.note(), indent + 2));
}

}  // namespace

std::string describe(const studies::Replay& replay) {
    std::vector<Row> metrics{{"overloaded", replay.outcome.overloaded ? "yes" : "no"}};
    for (const studies::Metric& metric : replay.outcome.metrics) {
        metrics.push_back({std::string{metric.name}, fmt::format("{:.7g}", metric.value)});
    }
    return line(fmt::format("{}, seed {}, replication {}, trace hash {}", replay.controller, replay.replication.seed,
                            replay.replication.name(), scenarios::format_hash(replay.trace_hash))) +
           '\n' + table(metrics) + (replay.overload ? '\n' + explain(*replay.overload, replay.clock) : "");
}

std::string describe(const studies::Risk& risk) {
    std::string text = line(fmt::format("Probability of {} in a run, under {}: {}", risk.question.event.describe(),
                                        risk.question.controller, chance(risk.probability)));
    if (risk.probability.mean > 0 && risk.probability.mean < 0.01) {
        text += fmt::format(
            "That is once in about {} runs.\n",
            figure(scenarios::parse_number(fmt::format("{:.2g}", 1 / risk.probability.mean)).value_or(0), 0));
    }
    text += '\n' + method_of(risk);
    if (risk.method != studies::Method::exact) {
        text += fmt::format("The interval is 95%, and the seed {}.{}\n", risk.seed,
                            risk.precise ? "" : " It is wider than asked: raise --max-runs to narrow it.");
    }
    if (risk.noted.failed_runs > 0) {
        text += fmt::format("{} runs failed. The interval's upper end counts them as events.\n",
                            whole(risk.noted.failed_runs));
    }
    std::vector<Row> rows{{"WORST RUNS", risk.noted.worst_by}};
    for (const studies::NotedRun& run : risk.noted.worst) {
        rows.push_back({scenarios::printable(run.replication, 40), rounded(run.value)});
    }
    return text + (rows.size() > 1
                       ? '\n' + table(rows) + line("To replay the first: " + risk.noted.worst.front().replay)
                       : "");
}

std::string describe(const studies::Capacity& capacity) {
    const studies::CapacityOptions& options = capacity.options;
    std::vector<Row> rows{{"CONTROLLER", "cars", "95% range", "probability", "served %", "limited by"}};
    std::string notes;
    for (const studies::Hosting& hosting : capacity.controllers) {
        const studies::FleetSize* size = hosting.size(hosting.cars);
        rows.push_back({hosting.name, whole(hosting.cars), whole(hosting.low) + " to " + whole(hosting.high),
                        size != nullptr ? chance(size->probability) : "",
                        size != nullptr ? figure(100 * size->served.mean, 1) : "", limit_of(hosting, options)});
        if (const studies::FleetSize* next = hosting.size(hosting.cars + 1)) {
            notes += next->refusal.empty() ? "" : line("  " + next->refusal);
            notes += next->noted.worst.empty() ? "" : line("  " + next->noted.worst.front().replay);
        }
    }
    return line(fmt::format("The most cars with a probability of {} of at most {:g}, and {:g}% of drivers served",
                            options.event.describe(), options.risk, 100 * options.served)) +
           fmt::format("{} simulations, seed {}\n\n", whole(capacity.runs), capacity.seed) +
           table(rows, rows.front().size()) + (notes.empty() ? "" : "\nThe worst runs with one car more:\n" + notes);
}

std::string describe(const studies::Stress& stress) {
    const studies::StressOptions& options = stress.options;
    const std::string closing = fmt::format("{}\n{} simulations, seed {}, replication {}.\n", stress.caveat(),
                                            whole(stress.runs), stress.seed, options.replication);
    if (stress.faults.empty()) {
        return line(fmt::format("No outage that was tried makes {} worse than {} under {}.", options.metric,
                                rounded(stress.baseline), options.controller)) +
               closing;
    }
    std::vector<Row> rows{{"LINK OF", "down from", "to"}};
    for (const studies::Stress::Fault& fault : stress.faults) {
        rows.push_back({fault.name.empty() ? "the coordinator" : fault.name, fault.from, fault.to});
    }
    return line(fmt::format("Under {}, this takes {} from {} to {}:", options.controller, options.metric,
                            rounded(stress.baseline), rounded(stress.value))) +
           '\n' + table(rows, 3) + '\n' + closing +
           (stress.faults.size() <= 3
                ? line("To replay it: " + stress.source.replay_command(options.controller, options.replication))
                : "With --out, stress.yaml replays it.\n");
}

std::string describe(const std::vector<studies::Reproduction>& reproductions) {
    std::string text;
    for (const studies::Reproduction& reproduction : reproductions) {
        text += (text.empty() ? "" : "\n") + paragraph(reproduction.study + ": " + reproduction.citation, 0) + '\n';
        for (const studies::Verdict& verdict : reproduction.verdicts) {
            text += describe(verdict);
        }
        text += fmt::format("\n{} of {} claims hold. Intervals are 95%.\n",
                            std::ranges::count(reproduction.verdicts, true, &studies::Verdict::holds),
                            reproduction.verdicts.size());
    }
    return text;
}

}  // namespace plugsim::cli
