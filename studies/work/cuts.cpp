#include "studies/work/cuts.hpp"

#include "engine/calendar.hpp"
#include "scenarios/routes.hpp"
#include "studies/work/score.hpp"

namespace plugsim::studies {

std::vector<Target> targets_of(const Study& study, const scenarios::Trace& trace) {
    std::vector<Target> targets;
    targets.reserve(trace.chargers.size());
    for (const scenarios::ChargerSpec& charger : trace.chargers) {
        targets.push_back({Target::Kind::charger, charger.name, {targets.size()}});
    }
    const std::vector<scenarios::Gateway>& gateways = study.scenario().gateways;
    const auto behind = scenarios::chargers_behind(gateways, trace);
    for (std::size_t place = 0; place < gateways.size(); ++place) {
        targets.push_back({Target::Kind::gateway, gateways[place].name, {behind[place].begin(), behind[place].end()}});
    }
    targets.push_back({Target::Kind::coordinator, "", {scenarios::Outage::coordinator}});
    return targets;
}

Trial Cutter::perform(const CutJob& job, Runner& runner) {
    const Study& study = runner.study();
    if (!trace_) {
        trace_ = study.trace(replication_named(study, job.replication));
        own_outages_ = trace_->outages.size();
        targets_ = targets_of(study, *trace_);
    }
    trace_->outages.resize(own_outages_);
    for (const Cut& cut : job.plans.at(runner.item())) {
        for (const std::uint64_t charger : targets_.at(cut.target).cuts_off) {
            trace_->outages.push_back({charger, {Time{Duration{cut.from_us}}, Time{Duration{cut.to_us}}}});
        }
    }
    Trial trial;
    try {
        std::unique_ptr<Scorer> scorer;
        const Outcome outcome = runner.run(*trace_, study.controller(job.question.controller),
                                           [&](const Controller& controller, const Observed& observed) {
                                               scorer = watch(job.guide, controller, observed);
                                           });
        trial.severity = job.question.event.severity(outcome);
        trial.remarks = outcome.remarks;
        const auto [first, second] = scorer->parts();
        // Single precision makes ties of sums that differ only in their rounding.
        trial.scores = {{static_cast<float>(trial.severity), first, second}};
    } catch (const engine::RunFailure& failure) {
        trial.failure = failure.what();
    }
    return trial;
}

}  // namespace plugsim::studies
