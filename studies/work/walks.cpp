#include "studies/work/walks.hpp"

#include <algorithm>

#include "engine/calendar.hpp"
#include "engine/watch.hpp"
#include "studies/work/score.hpp"

namespace plugsim::studies {
namespace {

using engine::Replication;

// A tree with more walks than this in one level is thinned at random, and the rest weigh more.
constexpr std::size_t widest_tree = 256;

double served_share(const Metrics& metrics) {
    const double judged = value_of(metrics, "sessions") - value_of(metrics, "sessions_cut_short");
    const double served = judged * value_of(metrics, "drivers_served_share");
    const double stranded = value_of(metrics, "drivers_stranded");
    return stranded > 0 ? served / (served + stranded) : 1;
}

Trial try_out(Runner& runner, const Question& question, const Replication& replication, std::span<const Guide> guides) {
    const Study& study = runner.study();
    const std::uint64_t draws_before = engine::draws_made;
    const scenarios::Trace trace = study.trace(replication);
    std::vector<std::unique_ptr<Scorer>> scorers;
    Trial trial;
    try {
        const Outcome outcome = runner.run(trace, study.controller(question.controller),
                                           [&](const Controller& controller, const Observed& observed) {
                                               for (const Guide guide : guides) {
                                                   scorers.push_back(watch(guide, controller, observed));
                                               }
                                           });
        trial.happened = question.event.happened(outcome);
        trial.severity = question.event.severity(outcome);
        trial.served_share = served_share(outcome.metrics);
        trial.remarks = outcome.remarks;
        trial.random = engine::draws_made != draws_before;
    } catch (const engine::RunFailure& failure) {
        trial.failure = failure.what();
    }
    trial.scores.assign(guides.size(), top_score);
    if (!trial.happened && !trial.failure) {
        // Single precision makes ties of sums that differ only in their rounding.
        const double measured = question.event.is_overload() ? 0 : static_cast<float>(trial.severity);
        std::ranges::transform(scorers, trial.scores.begin(), [&](const auto& scorer) {
            const auto [first, second] = scorer->parts();
            return Score{measured, first, second};
        });
    }
    return trial;
}

struct Place {
    Replication replication;
    Trial trial;

    [[nodiscard]] const Score& score() const { return trial.scores.front(); }
};

class Walker {
public:
    Walker(Runner& runner, const Question& question, Guide guide, std::uint64_t first_noise)
        : runner_{runner},
          question_{question},
          guide_{guide},
          noise_{first_noise},
          lots_{{runner.study().scenario().seed, runner.item()}, first_noise, engine::key_of("lots of a walk")} {}

    Place visit(Replication replication) {
        Trial trial = try_out(runner_, question_, replication, {&guide_, 1});
        if (trial.failure && failed_runs_++ == 0) {
            failure_ = {replication.name(), *trial.failure};
        }
        return {std::move(replication), std::move(trial)};
    }

    /// Whether it has moved.
    bool step(Place& place, const Level& level) {
        Place next = visit(place.replication.nudged({level.fineness, noise_++}));
        const bool on_the_edge = place.score() == level.score;
        const bool within = by_lot(chance_within(next.score(), level, on_the_edge ? level : ground_level));
        if (within) {
            place = std::move(next);
        }
        return within;
    }

    bool by_lot(double chance) { return chance >= 1 || (chance > 0 && lots_.next() < chance); }

    void report(TreeResult& result) const {
        result.simulations = runner_.simulations();
        result.failed_runs = failed_runs_;
        result.failure = failure_;
    }

private:
    Runner& runner_;
    const Question& question_;
    Guide guide_;
    std::uint64_t noise_;
    engine::RandomStream lots_;
    std::uint64_t failed_runs_ = 0;
    std::optional<Failure> failure_;
};

void count(const Place& place, double weight, TreeResult& result) {
    result.failure_weight += place.trial.failure ? weight : 0;
    result.event_weight += place.trial.happened ? weight : 0;
    if (place.trial.happened && (!result.worst || place.trial.severity > result.worst->severity)) {
        result.worst = place.trial;
        result.worst->replication = place.replication.name();
    }
}

std::vector<Place> children_of(std::vector<Place>& parents, Walker& walker, const Level& level, const Level& next) {
    std::vector<Place> children;
    for (Place& place : parents) {
        for (std::uint32_t step = 1; step <= steps_of_walk; ++step) {
            walker.step(place, level);
            if (step % steps_to_child == 0 && walker.by_lot(chance_within(place.score(), next, level))) {
                children.push_back(place);
            }
        }
    }
    return children;
}

}  // namespace

double chance_within(const Score& score, const Level& inner, const Level& outer) {
    if (score != inner.score) {
        return score > inner.score ? 1 : 0;
    }
    return (1 - inner.tie) / (score == outer.score ? 1 - outer.tie : 1);
}

Trial perform(const TrialJob& job, Runner& runner) {
    static constexpr std::array<Guide, guide_count> guides{Guide::unmanaged_load, Guide::load, Guide::outages,
                                                           Guide::lateness};
    const Replication replication{runner.study().scenario().seed, job.first + runner.item()};
    Trial trial = try_out(runner, job.question, replication, {guides.data(), job.scored ? guide_count : 0});
    trial.replication = replication.name();
    return trial;
}

WalkResult perform(const WalkJob& job, Runner& runner) {
    const Step& start = job.starts.at(runner.item());
    Walker walker{runner, job.question, job.guide, job.first_noise + runner.item() * steps_of_walk};
    Level level = job.level;
    level.fineness += static_cast<std::uint32_t>(runner.item() % finenesses_tried);
    Place place{Replication::named(runner.study().scenario().seed, start.replication).value(),
                {.scores = {start.score}}};
    WalkResult result;
    for (std::uint32_t step = 0; step < steps_of_walk; ++step) {
        const bool outside = place.score() != top_score;
        result.moves += walker.step(place, level) ? 1 : 0;
        result.entries += outside && place.score() == top_score ? 1 : 0;
        result.steps.push_back({place.replication.name(), place.score()});
    }
    return result;
}

TreeResult perform(const TreeJob& job, Runner& runner) {
    Walker walker{runner, job.question, job.guide, 1};
    std::vector<Place> places;
    if (Place root = walker.visit({runner.study().scenario().seed, runner.item()});
        walker.by_lot(chance_within(root.score(), job.levels.front(), ground_level))) {
        places.push_back(std::move(root));
    }
    double weight = 1;
    for (std::size_t level = 0; level + 1 < job.levels.size(); ++level) {
        places = children_of(places, walker, job.levels[level], job.levels[level + 1]);
        weight /= children_of_walk;
        if (places.size() > widest_tree) {
            const double kept = static_cast<double>(widest_tree) / static_cast<double>(places.size());
            std::erase_if(places, [&](const Place&) { return !walker.by_lot(kept); });
            weight /= kept;
        }
    }
    // In the last level no child needs a walk of its own, so every step counts.
    TreeResult result;
    for (Place& place : places) {
        for (std::uint32_t step = 0; step < steps_of_walk; ++step) {
            walker.step(place, job.levels.back());
            count(place, weight / steps_of_walk, result);
        }
    }
    walker.report(result);
    return result;
}

}  // namespace plugsim::studies
