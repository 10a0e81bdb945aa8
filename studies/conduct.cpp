#include "studies/conduct.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/calendar.hpp"
#include "scenarios/loading/document_writer.hpp"
#include "scenarios/reading/text.hpp"
#include "scenarios/reading/values.hpp"
#include "scenarios/trace_file.hpp"
#include "studies/output/details.hpp"
#include "studies/output/run_table.hpp"
#include "studies/output/saving.hpp"
#include "studies/output/study_json.hpp"
#include "studies/output/sweep_table.hpp"
#include "studies/report/spread.hpp"
#include "studies/work/command.hpp"
#include "studies/work/profile.hpp"

namespace plugsim::studies {
namespace {

Drawn draw(const Request& request, const std::string& replication) {
    Drawn drawn{{request.source}};
    {
        const scenarios::ReadingRecord record{drawn.about.files};
        drawn.study = std::make_shared<const Study>(request.source.file, request.source.options());
    }
    drawn.trace = drawn.study->trace(replication_named(*drawn.study, replication));
    drawn.warnings = drawn.study->warnings(drawn.trace);
    std::ranges::for_each(drawn.warnings, request.warn);
    return drawn;
}

/// A scenario for the workers.
struct Opened {
    Case about;
    std::shared_ptr<const Study> study;
    std::vector<std::string> warnings;
};

Opened open(Pool& pool, const Request& request) {
    Opened opened{pool.open(request.source)};
    opened.about.choose(request.controllers);
    opened.study = pool.study(opened.about);
    opened.warnings = opened.study->warnings(opened.study->trace(0));
    std::ranges::for_each(opened.warnings, request.warn);
    return opened;
}

Event choose_event(const Study& study, const EventChoice& choice) {
    if (choice.metric.empty() && (choice.above || choice.below)) {
        throw scenarios::InputError{{}, "a threshold needs its metric. Add --metric, as in --metric peak_kw."};
    }
    Event event{choice.metric, choice.below.value_or(choice.above.value_or(0)), choice.below.has_value()};
    if (!choice.metric.empty() && !choice.above && !choice.below) {
        event = usual_event(choice.metric, study.scenario().limits);
    }
    check_measurable(study, event.measure());
    return event;
}

Command command_of(const std::string& verb, const Request& request) {
    Command command{verb, request.source};
    for (const std::string& name : request.controllers) {
        command.add("--controller", name);
    }
    return command;
}

std::string with_options(Command command, const CompareOptions& options) {
    return command.add("--runs", options.runs).add("--worst", options.worst_by).text +
           (options.bound ? " --bound" : "");
}

Command& add_event(Command& command, const Event& event) {
    if (!event.is_overload()) {
        command.add("--metric", event.metric).add(event.below ? "--below" : "--above", event.threshold);
    }
    return command;
}

/// Those that are set, in turn.
Watcher all_of(std::vector<Watcher> watchers) {
    return [watchers = std::move(watchers)](const Controller& controller, const Observed& observed) {
        for (const Watcher& watcher : watchers) {
            if (watcher) {
                watcher(controller, observed);
            }
        }
    };
}

void plot_run(Plots& plots, const Study& study, const std::string& controller, const std::string& replication,
              std::size_t runs = 1, const std::string& label = {}) {
    std::ignore = study.run(study.trace(replication_named(study, replication)), study.controller(controller),
                            plots.watcher(runs));
    plots.end_run(label);
}

}  // namespace

Drawn conduct_check(const Request& request) {
    struct Begun : std::exception {};
    const auto stopper = [](const Controller&, const Observed& observed) {
        observed.probes.span.connect([](const agents::GridSpan&) { throw Begun{}; });
    };
    Drawn drawn = draw(request, "0");
    for (const Controller& controller : drawn.study->controllers()) {
        try {
            std::ignore = drawn.study->run(drawn.trace, controller, stopper);
        } catch (const Begun&) {
            continue;
        } catch (const engine::RunFailure& failure) {
            throw engine::RunFailure{
                fmt::format("controller {} cannot begin: {}", scenarios::in_quotes(controller.name), failure.what())};
        }
    }
    return drawn;
}

Drawn conduct_trace(const Request& request, const std::string& replication) {
    Drawn drawn = draw(request, replication);
    if (!request.out.empty()) {
        SingleFile{json_file(request.out, trace_name), request.replace, files_of({&drawn.about, 1})}.save(
            trace_to_json(drawn.trace));
    }
    return drawn;
}

Replay conduct_run(const Request& request, const std::string& controller, const std::string& replication,
                   const Watcher& watcher) {
    const auto [about, study, trace, warnings] = draw(request, replication);
    const Controller& chosen = study->controller(controller);
    Saving saving{request.out, request.replace, request.source.replay_command(chosen.name, replication), {&about, 1}};
    saving.describe(*study, request.source, warnings);
    std::optional<Details> details;
    Watcher saver;
    if (saving.folder() != nullptr) {
        saver = all_of({details.emplace(*saving.folder()).watcher(), saving.plots()->watcher(1)});
    }
    Replay replay{.controller = chosen.name,
                  .replication = trace.replication,
                  .trace_hash = hash_of(trace),
                  .clock = trace.clock};
    const auto explainer = [&](const Controller&, const Observed& seen) { explain_overload(seen, replay.overload); };
    replay.outcome = study->run(trace, chosen, all_of({explainer, saver, watcher}));
    if (details) {
        details->end_run();
        saving.plots()->end_run();
    }
    saving.commit(to_json(replay));
    return replay;
}

Comparison conduct_compare(Pool& pool, const Request& request, CompareOptions options) {
    const Opened opened = open(pool, request);
    const Case& about = opened.about;
    Saving saving{request.out, request.replace, with_options(command_of("compare", request), options), {&about, 1}};
    saving.resume(pool);
    saving.describe(*opened.study, about.source, opened.warnings);
    std::optional<RunTable> runs;
    std::optional<Spreads> spreads;
    std::vector<std::string> sound;  // the controllers that finish replication 0
    if (saving.folder() != nullptr) {
        runs.emplace(*saving.folder());
        spreads.emplace(about.controllers);
        options.profiled = band_runs;
        options.on_run = [&](const ComparedRun& run) {
            spreads->add(run);
            if (run.controller < about.controllers.size()) {
                runs->add(about.controllers[run.controller], run);
                if (run.replication == 0 && !run.result.failure) {
                    sound.push_back(about.controllers[run.controller]);
                }
            }
        };
    }
    Comparison comparison = std::move(compare(pool, {&about, 1}, options).front());
    if (runs) {
        runs->finish();
        const Study& study = *opened.study;
        const scenarios::Trace trace = study.trace(0);
        Details details{*saving.folder()};
        for (const std::string& name : sound) {
            std::ignore = study.run(trace, study.controller(name),
                                    all_of({details.watcher(), saving.plots()->watcher(sound.size())}));
            details.end_run();
            saving.plots()->end_run();
        }
        saving.plots()->add(*spreads);
    }
    saving.commit(to_json(comparison));
    return comparison;
}

Sweep conduct_sweep(Pool& pool, const Request& request, std::span<const std::string> varied,
                    const CompareOptions& options) {
    Command command = command_of("sweep", request);
    Sweep sweep;
    for (const std::string& text : varied) {
        sweep.parameters.push_back(parse_parameter(text));
        command.add("--vary", text);
    }
    auto [cases, warnings] = sweep_cases(pool, request.source, sweep.parameters);
    for (Case& about : cases) {
        about.choose(request.controllers);
    }
    std::ranges::for_each(warnings, request.warn);
    Saving saving{request.out, request.replace, with_options(command, options), cases};
    saving.resume(pool);
    saving.describe(*pool.study(cases.back()), request.source, warnings);
    sweep.points = compare(pool, cases, options);
    if (saving.folder() != nullptr) {
        write_sweep(sweep, CsvWriter{saving.folder()->file("sweep.csv")});
        saving.commit(to_json(sweep));
    }
    return sweep;
}

Risk conduct_risk(Pool& pool, const Request& request, const EventChoice& event, RiskOptions options) {
    const auto [about, study, warnings] = open(pool, request);
    options.question = {study->controller(options.question.controller).name, choose_event(*study, event)};
    Command command{"risk", request.source};
    add_event(command.add("--controller", options.question.controller), options.question.event)
        .add("--precision", options.precision)
        .add("--max-runs", options.max_runs);
    Saving saving{request.out, request.replace, command.text + (options.plain_only ? " --plain" : ""), {&about, 1}};
    saving.resume(pool);
    saving.describe(*study, about.source, warnings);
    Risk found = risk(pool, about, options);
    // The report shows a run that is known to finish: the worst, or else the first.
    if (const NotedRuns& noted = found.noted;
        saving.plots() != nullptr && (!noted.worst.empty() || noted.failed_runs == 0)) {
        plot_run(*saving.plots(), *study, options.question.controller,
                 noted.worst.empty() ? "0" : noted.worst.front().replication);
    }
    saving.commit(to_json(found));
    return found;
}

Capacity conduct_capacity(Pool& pool, const Request& request, const EventChoice& event, CapacityOptions options) {
    const auto [about, study, warnings] = open(pool, request);
    options.event = choose_event(*study, event);
    Command command = command_of("capacity", request);
    add_event(command, options.event)
        .add("--risk", options.risk)
        .add("--served", options.served)
        .add("--group", options.group)
        .add("--max-cars", options.max_cars)
        .add("--runs", options.runs);
    Saving saving{request.out, request.replace, command.text, {&about, 1}};
    saving.resume(pool);
    saving.describe(*study, about.source, warnings);
    Capacity found = capacity(pool, about, options);
    saving.commit(to_json(found));
    return found;
}

Stress conduct_stress(Pool& pool, const Request& request, StressOptions options) {
    auto [about, study, warnings] = open(pool, request);
    const Controller& controller = study->controller(options.controller);
    options.controller = controller.name;
    if (!controller.control.coordinated()) {
        request.warn(controller.name + " uses no link, so no outage can harm it. Choose another with --controller.");
    }
    if (!options.keep_faults && !study->scenario().world.faults.empty()) {
        request.warn("the scenario's own faults are left out. Add --keep-faults to search on top of them.");
        about = pool.open(request.source.with(std::array{std::string{"comms.faults=[]"}}));
        study = pool.study(about);
    }
    Command command{"stress", request.source};
    command.add("--controller", options.controller)
        .add("--replication", options.replication)
        .add("--chargers", options.budget.chargers)
        .add("--links", options.budget.links)
        .add("--for", scenarios::format_duration(options.budget.length))
        .add("--metric", options.metric)
        .add("--runs", options.runs);
    Saving saving{
        request.out,
        request.replace,
        command.text + (options.random_only ? " --random" : "") + (options.keep_faults ? " --keep-faults" : ""),
        {&about, 1}};
    saving.resume(pool);
    saving.describe(*study, about.source, warnings);
    Stress found = stress(pool, about, options);
    if (saving.folder() != nullptr) {
        plot_run(*saving.plots(), *study, options.controller, options.replication, 2, "Without the outage");
        if (!found.faults.empty()) {
            plot_run(*saving.plots(), *pool.study(pool.open(found.source)), options.controller, options.replication, 2,
                     "With the outage");
        }
        const Source seeded = found.source.with(std::array{"seed=" + std::to_string(found.seed)});
        saving.folder()
            ->file("stress.yaml")
            .write(fmt::format("# The worst outage that a search found, by {}. Worse ones may exist.\n"
                               "# Replay it with --controller {} --replication {}.\n{}",
                               options.metric, scenarios::printable(options.controller), options.replication,
                               scenarios::rewrite_scenario(seeded.file, seeded.overrides, about.files, request.out)));
    }
    saving.commit(to_json(found));
    return found;
}

std::vector<Reproduction> conduct_reproduce(Pool& pool, const Request& request, std::optional<std::uint64_t> runs) {
    std::vector<Paper> papers;
    Case claims;
    std::vector<Case> cases;
    for (const std::string& name : request.source.file.empty() ? bundled_papers() : std::vector{request.source.file}) {
        {
            const scenarios::ReadingRecord record{claims.files};
            papers.push_back(load_paper(name));
        }
        std::ranges::move(experiment_cases(pool, papers.back(), request.source), std::back_inserter(cases));
    }
    if (papers.empty()) {
        throw scenarios::InputError{{}, "no studies are installed beside this plugsim. Name a claims file."};
    }
    cases.push_back(claims);
    Saving saving{request.out, request.replace, Command{"reproduce", request.source}.add("--runs", runs).text, cases};
    for (std::size_t i = 0; saving.plots() != nullptr && i + 1 < cases.size(); ++i) {
        const auto study = pool.study(cases[i]);
        saving.describe(*study, cases[i].source, study->warnings(study->trace(0)));
    }
    saving.resume(pool);
    std::vector<Reproduction> reproductions;
    std::span<const Case> left = cases;
    for (const Paper& paper : papers) {
        reproductions.push_back(reproduce(pool, paper, left.first(paper.experiments.size()), runs));
        left = left.subspan(paper.experiments.size());
    }
    saving.commit(to_json(reproductions));
    return reproductions;
}

}  // namespace plugsim::studies
