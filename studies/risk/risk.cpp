#include "studies/risk/risk.hpp"

#include <algorithm>

#include "studies/risk/pilot.hpp"
#include "studies/work/score.hpp"
#include "studies/work/walks.hpp"

namespace plugsim::studies {
namespace {

constexpr std::uint64_t pilot_first = std::uint64_t{1} << 40;  // beyond any replication of the estimate
// At about one in a thousand the two methods cost the same.
constexpr std::uint64_t pilot_trials = 5000;
constexpr std::uint64_t pilot_events = 5;
constexpr std::uint64_t runs_for_a_bound = 20'000;
// Fewer trees in the event say too little about their own spread.
constexpr std::uint64_t fewest_trees = 50;

double relative_half_width(const Estimate& estimate) {
    return estimate.mean > 0 ? (estimate.high - estimate.low) / 2 / estimate.mean
                             : std::numeric_limits<double>::infinity();
}

/// The mean weight of trees.
class Forest {
public:
    void add(double weight) {
        weights_.add(weight);
        sum_ += weight;
        squares_ += weight * weight;
    }
    /// `least` stands in for the weight of a tree in the event, until there has been one.
    [[nodiscard]] Estimate estimate(double least) const {
        Estimate estimate = sparse_mean(weights_, sum_ > 0 ? squares_ / sum_ : least);
        estimate.high = std::min(estimate.high, 1.0);
        return estimate;
    }

private:
    Moments weights_;
    double sum_ = 0;
    double squares_ = 0;
};

class Estimator {
public:
    Estimator(Pool& pool, const Case& about, const RiskOptions& options)
        : pool_{pool},
          about_{about},
          options_{options},
          budget_{options.max_runs.value_or(usual_budget)},
          notebook_{options.question.event.measure(), options.question.event.below},
          risk_{options.question, about.seed} {}

    Risk estimate() && {
        pool_.progress().expected = 0;
        // A small budget is better spent on the estimate.
        const bool may_split = !options_.plain_only && budget_ >= 8 * pilot_trials;
        if (const Route route = may_split ? find_route() : Route{}; route.entries > 0) {
            split(route);
        } else if (risk_.method != Method::exact) {
            sample();
        }
        risk_.precise = risk_.method == Method::exact || relative_half_width(risk_.probability) <= options_.precision;
        risk_.noted = notebook_.runs(about_.source, options_.question.controller);
        return std::move(risk_);
    }

private:
    void spend(std::uint64_t simulations) {
        risk_.runs += simulations;
        pool_.progress().done += simulations;
    }

    /// Tells the progress line that `share` of the work after the pilot is done.
    void expect(double share) {
        const auto spent = static_cast<double>(risk_.runs - risk_.pilot_runs);
        const double left = std::min(static_cast<double>(budget_ - std::min(budget_, risk_.runs)),
                                     spent * (1 / std::clamp(share, 1e-9, 1.0) - 1));
        pool_.progress().expected = pool_.progress().done + static_cast<std::uint64_t>(left);
    }

    void note(const Trial& trial) { notebook_.add(trial, options_.question.event); }

    /// Whether the trial is one among many. If nothing in it was random, it is the whole answer.
    bool take(const Trial& trial) {
        spend(1);
        risk_.remarks.add(trial.remarks);
        if (!trial.random) {
            state_exactly(trial);
        }
        return trial.random;
    }

    /// The pilot. The route has no entries unless the event is rare and can be reached.
    Route find_route() {
        pool_.progress().stage = "seeing how rare it is";
        std::vector<Trial> trials;
        std::uint64_t events = 0;
        pool_.run<Trial>(about_, TrialJob{options_.question, pilot_first, true}, pilot_trials, [&](Trial& trial) {
            events += trial.happened || trial.failure ? 1 : 0;
            return take(trials.emplace_back(std::move(trial))) && events < pilot_events;
        });
        risk_.pilot_runs = risk_.method == Method::exact ? 0 : risk_.runs;
        if (trials.size() < pilot_trials) {
            return {};
        }
        Pilot pilot{pool_, about_, options_.question, options_.floor, budget_ / 2 - risk_.runs};
        Route route = pilot.find_route(trials);
        risk_.pilot_runs = risk_.runs += pilot.simulations;
        if (route.entries == 0) {
            risk_.searched_to = route.depth;
        }
        return route;
    }

    void state_exactly(Trial trial) {
        trial.replication = "0";
        note(trial);
        risk_.method = Method::exact;
        risk_.events = trial.happened ? 1 : 0;
        const auto value = static_cast<double>(risk_.events);
        risk_.probability = {value, value, value};
    }

    void sample() {
        pool_.progress().stage = "sampling";
        const std::uint64_t needed = events_needed(options_.precision);
        const bool hopeless = risk_.searched_to && !options_.max_runs;
        std::uint64_t trials = 0;
        std::uint64_t failed = 0;
        pool_.run<Trial>(about_, TrialJob{options_.question}, budget_ - risk_.runs, [&](const Trial& trial) {
            if (!take(trial)) {
                return false;
            }
            note(trial);
            ++trials;
            risk_.events += trial.happened ? 1 : 0;
            failed += trial.failure ? 1 : 0;
            const std::uint64_t seen = risk_.events + failed;
            const bool giving_up = hopeless && seen == 0;
            expect(giving_up ? static_cast<double>(trials) / runs_for_a_bound
                             : static_cast<double>(seen + 1) / static_cast<double>(needed + 1));
            return giving_up ? trials < runs_for_a_bound : seen < needed;
        });
        if (risk_.method != Method::exact) {
            risk_.probability = risk_.events == needed ? probability_at_event(needed, trials)
                                                       : probability(risk_.events, trials - failed, failed);
        }
    }

    void split(const Route& route) {
        pool_.progress().stage = "splitting";
        risk_.method = Method::splitting;
        risk_.levels = route.levels.size();
        risk_.guide = name_of(route.guide);
        // What a tree would weigh if all of its last walk lay in the event.
        const double one_walk = std::pow(children_of_walk, 1 - static_cast<double>(route.levels.size()));
        Forest sure;
        Forest with_failures;
        std::uint64_t trees = 0;
        const TreeJob job{options_.question, route.guide, route.levels};
        pool_.run<TreeResult>(about_, job, budget_, [&](const TreeResult& tree) {
            if (risk_.runs + tree.simulations > budget_) {
                return false;
            }
            spend(tree.simulations);
            sure.add(tree.event_weight);
            with_failures.add(tree.event_weight + tree.failure_weight);
            if (tree.failure) {
                notebook_.add(*tree.failure, tree.failed_runs);
            }
            if (tree.worst) {
                note(*tree.worst);
                ++risk_.events;
            }
            if (tree.event_weight + tree.failure_weight == 0 || ++trees < fewest_trees / 5) {
                return true;
            }
            const double reached = relative_half_width(with_failures.estimate(one_walk));
            expect(std::pow(options_.precision / reached, 2));
            return trees < fewest_trees || reached > options_.precision;
        });
        risk_.probability = sure.estimate(one_walk);
        risk_.probability.high = std::max(risk_.probability.high, with_failures.estimate(one_walk).high);
    }

    Pool& pool_;
    const Case& about_;
    const RiskOptions& options_;
    std::uint64_t budget_;
    Notebook notebook_;
    Risk risk_;
};

}  // namespace

std::string_view name_of(Method method) {
    static constexpr std::array<std::string_view, 3> names{"plain", "splitting", "exact"};
    return names.at(static_cast<std::size_t>(method));
}

Risk risk(Pool& pool, const Case& about, const RiskOptions& options) {
    return Estimator{pool, about, options}.estimate();
}

}  // namespace plugsim::studies
