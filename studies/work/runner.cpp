#include "studies/work/runner.hpp"

#include "engine/calendar.hpp"
#include "studies/work/bound.hpp"
#include "studies/work/cuts.hpp"
#include "studies/work/profile.hpp"
#include "studies/work/walks.hpp"

namespace plugsim::studies {
namespace {

/// Works through an order's items in turn, keeping what neighbours share.
class Performer {
public:
    explicit Performer(Reply& reply) : reply_{reply} {}

    Result operator()(const TrialJob& job, Runner& runner) { return perform(job, runner); }
    Result operator()(const WalkJob& job, Runner& runner) { return perform(job, runner); }
    Result operator()(const TreeJob& job, Runner& runner) { return perform(job, runner); }
    Result operator()(const CutJob& job, Runner& runner) { return cutter_.perform(job, runner); }

    Result operator()(const RunJob& job, Runner& runner) {
        RunResult result = run(job, runner);
        if (job.with_bound && (runner.item() + 1) % (job.controllers.size() + 1) == 0 && trace_ && !result.failure) {
            try {
                result.bound = find_bound(runner, *trace_);
            } catch (const engine::RunFailure& failure) {
                result.failure = {trace_->replication.name(), failure.what()};
            }
        }
        return result;
    }

private:
    RunResult run(const RunJob& job, Runner& runner) {
        const Study& study = runner.study();
        const std::uint64_t replication = runner.item() / (job.controllers.size() + 1);
        const std::uint64_t column = runner.item() % (job.controllers.size() + 1);
        const bool with_cars = column < job.controllers.size();
        if (!with_cars && without_cars_) {
            return *without_cars_;
        }
        if (!trace_ || column == 0) {
            trace_ = study.trace(replication);
        }
        RunResult result{.trace_hash = column == 0 ? hash_of(*trace_) : 0};
        Watcher profiler;
        if (with_cars && replication < job.profiled) {
            profiler = [&](const Controller&, const Observed& seen) { follow_profile(seen, result.profile_kw); };
        }
        try {
            keep(runner.run(*trace_, with_cars ? study.controller(job.controllers[column]) : Controller{}, profiler),
                 result);
            if (!with_cars && !study.scenario().world.background_varies()) {
                without_cars_ = result;
            }
        } catch (const engine::RunFailure& failure) {
            result.failure = {trace_->replication.name(), failure.what()};
        }
        return result;
    }

    void keep(Outcome outcome, RunResult& result) {
        result.overloaded = outcome.overloaded;
        result.remarks = std::move(outcome.remarks);
        result.values.reserve(outcome.metrics.size());
        for (const Metric& metric : outcome.metrics) {
            result.values.push_back(metric.value);
            if (reply_.metrics.size() < result.values.size()) {
                reply_.metrics.emplace_back(metric.name);
            }
        }
    }

    Reply& reply_;
    Cutter cutter_;
    std::optional<scenarios::Trace> trace_;
    std::optional<RunResult> without_cars_;
};

}  // namespace

Outcome Runner::run(const scenarios::Trace& trace, const Controller& controller, const Watcher& watcher) {
    ++simulations_;
    for (const Doom& doom : dooms_) {
        if (doom.item == item_ && doom.simulation == simulations_) {
            throw engine::RunFailure{doom.reason};
        }
    }
    whereabouts_.item = item_;
    whereabouts_.simulation = simulations_;
    const std::unique_ptr<Whereabouts, void (*)(Whereabouts*)> until_done{
        &whereabouts_, [](Whereabouts* whereabouts) { whereabouts->simulation = 0; }};
    return study_.run(trace, controller, watcher);
}

Reply carry_out(const Order& order, Shelf& shelf, Whereabouts& whereabouts) {
    Reply reply;
    try {
        const Shelf::Entry& loaded = shelf.load(order.source);
        if (loaded.about.digest() != order.digest) {
            throw scenarios::InputError{{order.source.file},
                                        "a worker sees another version of this scenario, its data, its plugins or "
                                        "plugsim. Leave them unchanged during a study, and the same on every machine."};
        }
        const auto began = std::chrono::steady_clock::now();
        Performer performer{reply};
        reply.results.reserve(order.count);
        for (std::uint64_t item = order.first; item < order.first + order.count; ++item) {
            Runner runner{*loaded.study, item, order.dooms, whereabouts};
            reply.results.push_back(std::visit([&](const auto& job) { return performer(job, runner); }, order.job));
        }
        reply.seconds = std::chrono::duration<double>{std::chrono::steady_clock::now() - began}.count();
    } catch (const scenarios::InputError& error) {
        reply.error = error.what();
        reply.bad_input = true;
    } catch (const std::bad_alloc&) {
        reply.error = "out of memory. Use fewer cars, a shorter run or fewer --jobs.";
    } catch (const std::exception& error) {
        reply.error = error.what();
    }
    return reply;
}

}  // namespace plugsim::studies
