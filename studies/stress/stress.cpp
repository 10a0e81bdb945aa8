#include "studies/stress/stress.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <set>

#include "engine/calendar.hpp"
#include "scenarios/loading/document_writer.hpp"
#include "scenarios/reading/text.hpp"
#include "scenarios/reading/values.hpp"

namespace plugsim::studies {
namespace {

using namespace std::chrono_literals;
using scenarios::InputError;

constexpr std::array<Duration, 5> grid_steps{1min, 5min, 15min, 30min, 1h};
constexpr std::size_t generation = 64;
constexpr std::size_t largest_batch = 256;
constexpr std::size_t most_parents = 16;
// Without a new plan for this many tries, there are none left nearby.
constexpr std::size_t tries_for_a_generation = 20 * generation;

struct Candidate {
    Score score;
    double severity;
    Plan plan;
};

class Search {
public:
    Search(Pool& pool, const Case& about, const StressOptions& options, const scenarios::Trace& trace,
           std::span<const Target> targets)
        : pool_{pool},
          about_{about},
          trace_{trace},
          targets_{targets},
          moves_{trace, targets, options.budget},
          own_faults_{pool.study(about)->scenario().world.faults.size()},
          stress_{options, about.seed} {
        const bool of_drivers = scenarios::is_among(
            options.metric, "energy_delivered_kwh drivers_served_share drivers_stranded worst_shortfall_kwh fairness");
        job_ = {{options.controller, {options.metric, 0, low_is_worse(options.metric)}},
                of_drivers ? Guide::lateness : Guide::unmanaged_load,
                options.replication};
    }

    Stress run() && {
        const std::uint64_t runs = stress_.options.runs;
        pool_.progress().expected = pool_.progress().done + runs;
        const std::optional<Candidate> calm = try_out({Plan{}}).front();
        if (!calm) {
            throw engine::RunFailure{"the run fails even without an outage: " + stress_.failed.failures.front().reason};
        }
        if (stress_.options.random_only) {
            explore(runs, [&] { return moves_.scattered(); });
        } else {
            begin(runs);
            breed(runs);
        }
        pool_.progress().stage = "shrinking";
        const Candidate worst = best_.front().score[0] > calm->score[0] ? shrink(best_.front()) : *calm;
        const double sign = job_.question.event.below ? -1 : 1;
        stress_.baseline = sign * calm->severity;
        stress_.value = sign * worst.severity;
        stress_.faults = faults_of(worst.plan);
        stress_.source = source_of(worst.plan);
        return std::move(stress_);
    }

private:
    [[nodiscard]] std::vector<Stress::Fault> faults_of(Plan plan) const {
        static constexpr std::array kinds{"chargers", "gateways", "coordinator"};
        std::ranges::stable_sort(plan, {}, &Cut::from_us);
        std::vector<Stress::Fault> faults(plan.size());
        std::ranges::transform(plan, faults.begin(), [&](const Cut& cut) {
            const Target& target = targets_[cut.target];
            return Stress::Fault{kinds.at(static_cast<std::size_t>(target.kind)), target.name,
                                 trace_.clock.format(Time{Duration{cut.from_us}}),
                                 trace_.clock.format(Time{Duration{cut.to_us}})};
        });
        return faults;
    }

    [[nodiscard]] Source source_of(const Plan& plan) const {
        std::vector<std::string> overrides;
        for (const Stress::Fault& fault : faults_of(plan)) {
            overrides.push_back(fmt::format(
                R"(comms.faults[{}]={{target: {}, {}from: "{}", to: "{}"}})", own_faults_ + overrides.size(),
                fault.target, fault.name.empty() ? "" : "only: [" + scenarios::yaml_text(fault.name) + "], ",
                fault.from, fault.to));
        }
        return about_.source.with(overrides);
    }

    /// A plan under which the run fails gives nothing.
    std::vector<std::optional<Candidate>> try_out(std::vector<Plan> plans) {
        job_.plans = std::move(plans);
        std::vector<std::optional<Candidate>> candidates;
        pool_.run<Trial>(about_, job_, job_.plans.size(), [&](const Trial& trial) {
            const Plan& plan = job_.plans[candidates.size()];
            ++pool_.progress().done;
            ++stress_.runs;
            stress_.remarks.add(trial.remarks);
            candidates.emplace_back();
            if (!trial.failure) {
                note(candidates.back().emplace(Candidate{trial.scores.front(), trial.severity, plan}));
            } else if (stress_.failed.failed_runs++ < Notebook::kept) {
                stress_.failed.failures.push_back(
                    {job_.replication, 0, *trial.failure,
                     source_of(plan).replay_command(job_.question.controller, job_.replication)});
            }
            return true;
        });
        return candidates;
    }

    void note(const Candidate& candidate) {
        // The newer of equals takes the older one's place, so that the search can drift across a plateau.
        const auto place = std::ranges::lower_bound(best_, candidate.score, std::greater{}, &Candidate::score);
        if (place != best_.end() && place->score == candidate.score) {
            *place = candidate;
        } else {
            best_.insert(place, candidate);
            best_.resize(std::min(best_.size(), most_parents));
        }
    }

    /// Tries new plans until `runs` have been spent in all.
    template <typename Make>
    void explore(std::uint64_t runs, Make make) {
        for (bool fresh = true; fresh && stress_.runs < runs;) {
            std::vector<Plan> plans;
            const std::size_t wanted = std::min<std::uint64_t>(generation, runs - stress_.runs);
            for (std::size_t tries = 0; tries < tries_for_a_generation && plans.size() < wanted; ++tries) {
                if (Plan plan = make(); seen_.insert(key_of(plan)).second) {
                    plans.push_back(std::move(plan));
                }
            }
            fresh = !plans.empty();
            try_out(std::move(plans));
        }
    }

    static std::uint64_t key_of(const Plan& plan) {
        std::uint64_t key = 0;
        for (const Cut& cut : plan) {
            for (const std::int64_t part : {std::int64_t{cut.target}, cut.from_us, cut.to_us}) {
                key = scenarios::chain_hash(key, part);
            }
        }
        return key;
    }

    void begin(std::uint64_t runs) {
        pool_.progress().stage = "surveying";
        const auto* step = std::ranges::find_if(
            grid_steps, [&](Duration one) { return moves_.count(one) <= 0.8 * static_cast<double>(runs); });
        if (step != grid_steps.end()) {
            stress_.grid = *step;
            const std::vector<Plan> plans = moves_.enumerate(*step);
            for (std::size_t first = 1; first < plans.size(); first += largest_batch) {
                const auto batch = std::span{plans}.subspan(first, std::min(largest_batch, plans.size() - first));
                try_out({batch.begin(), batch.end()});
            }
            return;
        }
        const Time start = trace_.measured().from;
        double place = 0;
        explore(stress_.runs + runs / 5, [&] {
            // Steps of the golden ratio cover the run evenly, however many are taken.
            place = std::fmod(place + 0.6180339887498949, 1);
            return moves_.concerted(start +
                                    engine::from_seconds(place * engine::in_seconds(moves_.latest_start() - start)));
        });
        explore(stress_.runs + runs / 20, [&] { return moves_.scattered(); });
    }

    void breed(std::uint64_t runs) {
        pool_.progress().stage = "searching";
        std::size_t turn = 0;
        explore(runs, [&] {
            // The field narrows as the runs are used up.
            const std::size_t parents =
                1 + (most_parents - 1) * (runs - stress_.runs) * (runs - stress_.runs) / runs / runs;
            return moves_.changed(best_[turn++ % std::min(parents, best_.size())].plan);
        });
    }

    Candidate shrink(Candidate worst) {
        const double harm = worst.score[0];
        const auto still_harms = [&](const Plan& plan) {
            const std::optional<Candidate> lesser = try_out({plan}).front();
            if (lesser && lesser->score[0] >= harm) {
                worst = *lesser;
                return true;
            }
            return false;
        };
        for (std::size_t before = 0; before != worst.plan.size();) {
            before = worst.plan.size();
            for (std::size_t i = before; i-- > 0;) {
                Plan fewer = worst.plan;
                fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(i));
                still_harms(fewer);
            }
        }
        for (std::size_t i = 0; i < worst.plan.size(); ++i) {
            for (auto minutes =
                     static_cast<std::int64_t>(std::bit_floor<std::uint64_t>(stress_.options.budget.length / 1min));
                 minutes > 0; minutes /= 2) {
                const std::int64_t trim_us = Duration{minutes * 1min}.count();
                for (const auto& [later, earlier] : {std::pair{std::int64_t{}, trim_us}, {trim_us, 0}}) {
                    Plan shorter = worst.plan;
                    shorter[i].from_us += later;
                    shorter[i].to_us -= earlier;
                    if (shorter[i].from_us < shorter[i].to_us) {
                        still_harms(shorter);
                    }
                }
            }
        }
        return worst;
    }

    Pool& pool_;
    const Case& about_;
    const scenarios::Trace& trace_;
    std::span<const Target> targets_;
    Moves moves_;
    std::size_t own_faults_;
    Stress stress_;
    CutJob job_;
    std::vector<Candidate> best_;  // the worst harm first
    std::set<std::uint64_t> seen_;
};

}  // namespace

std::string Stress::caveat() const {
    return "This is the worst outage found, not a proven worst." +
           (grid ? " Every choice of full-length outages that begin at multiples of " +
                       scenarios::format_duration(*grid) + " was tried."
                 : "");
}

Stress stress(Pool& pool, const Case& about, const StressOptions& options) {
    const auto study = pool.study(about);
    const scenarios::Trace trace = study->trace(replication_named(*study, options.replication));
    const std::vector<Target> targets = targets_of(*study, trace);
    StressOptions within = options;
    within.budget.chargers = std::min<std::uint64_t>(options.budget.chargers, trace.chargers.size());
    within.budget.links = std::min<std::uint64_t>(options.budget.links, targets.size() - trace.chargers.size());
    if (within.budget.chargers + within.budget.links == 0) {
        throw InputError{{}, "the budget allows no outage. Give --chargers or --links."};
    }
    if (within.budget.chargers + within.budget.links > max_stress_cuts) {
        throw InputError{
            {}, fmt::format("the budget has more than {} outages. Cut gateways, with --links.", max_stress_cuts)};
    }
    check_measurable(*study, options.metric);
    return Search{pool, about, within, trace, targets}.run();
}

}  // namespace plugsim::studies
