#include "studies/risk/capacity.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <numeric>

#include "scenarios/reading/text.hpp"

namespace plugsim::studies {
namespace {

constexpr double events_at_the_limit = 100;
// A size is looked at whenever its runs double, and left once it is settled this surely.
constexpr std::uint64_t first_look = 32;
constexpr double early_tail = 1e-4;
constexpr double early_standard_errors = 5;
// A kind of day that comes this often in a number of runs is still missed by all of them, once in 40 times.
constexpr double unseen_days = 3.7;
// Below this risk, plain runs judge only the service and the sizes that are far too large.
constexpr double rare_risk = 0.002;
constexpr std::uint64_t runs_before_splitting = 2000;
constexpr double rare_precision = 0.3;

/// The groups whose counts vary.
class Fleet {
public:
    Fleet(const Study& study, const std::string& only) {
        std::vector<std::string> names;
        for (const scenarios::Group& group : study.scenario().world.fleet) {
            if (only.empty() || group.name == only) {
                groups_.push_back(names.size());
                weights_.push_back(group.usual_cars());
            }
            names.push_back(group.name);
        }
        if (names.empty()) {
            throw scenarios::InputError{{}, "the scenario has no fleet to scale. Add one."};
        }
        if (groups_.empty()) {
            throw scenarios::InputError{{},
                                        fmt::format("the fleet has no group {}. {}", scenarios::in_quotes(only),
                                                    scenarios::suggest(only, names))};
        }
        if (usual() == 0) {
            std::ranges::fill(weights_, 1);
        }
    }

    [[nodiscard]] std::uint64_t usual() const {
        return static_cast<std::uint64_t>(std::accumulate(weights_.begin(), weights_.end(), 0.0));
    }
    [[nodiscard]] std::vector<std::string> overrides(std::uint64_t cars) const {
        std::vector<std::string> overrides(groups_.size());
        std::ranges::transform(groups_, apportion(cars, weights_), overrides.begin(),
                               [](auto group, auto count) { return fmt::format("fleet[{}].count={}", group, count); });
        return overrides;
    }

private:
    std::vector<std::size_t> groups_;
    std::vector<double> weights_;
};

/// The plain runs of one size.
struct Sample {
    std::uint64_t events = 0;
    std::uint64_t trials = 0;
    Moments served;
    bool random = true;

    [[nodiscard]] bool settles(const CapacityOptions& options, bool risk_comes_later) const {
        if (!random || trials < first_look || !std::has_single_bit(trials)) {
            return !random;
        }
        const Estimate risk = probability(events, trials, 0, early_tail);
        const double doubt = early_standard_errors * served.standard_error();
        // The spread so far says nothing of a rare day that strands everyone.
        const double unseen = unseen_days / static_cast<double>(trials);
        return risk.low > options.risk || served.mean() + doubt < options.served ||
               (!risk_comes_later && risk.high <= options.risk && served.mean() - doubt - unseen >= options.served);
    }
};

class Search {
public:
    Search(Pool& pool, const Case& about, const CapacityOptions& options, const Fleet& fleet, const std::string& name)
        : pool_{pool}, about_{about}, options_{options}, fleet_{fleet}, question_{name, options.event} {}

    Hosting find() && {
        const auto holds = [&](auto risk_end, auto served_end) {
            return [=, this](std::uint64_t cars) {
                const FleetSize& size = tried(cars);
                return size.refusal.empty() && size.probability.*risk_end <= options_.risk &&
                       size.served.*served_end >= options_.served;
            };
        };
        const std::uint64_t usual = std::clamp<std::uint64_t>(fleet_.usual(), 1, options_.max_cars);
        Hosting hosting{question_.controller};
        hosting.cars = last_of(holds(&Estimate::mean, &Estimate::mean), usual, (usual + 1) / 2);
        hosting.low = std::min(hosting.cars, last_of(holds(&Estimate::high, &Estimate::low), hosting.cars, 1));
        hosting.high = std::max(hosting.cars, last_of(holds(&Estimate::low, &Estimate::high), hosting.cars, 1));
        hosting.limited_by = hosting.cars == options_.max_cars ? "max_cars" : limit_of(tried(hosting.cars + 1));
        for (auto& [cars, size] : sizes_) {
            hosting.remarks.add(cars <= hosting.cars + 1 ? size.remarks : Remarks{});
            hosting.sizes.push_back(std::move(size));
        }
        return hosting;
    }

private:
    /// The most cars for which it holds, looking outwards from `start` in strides that double. It holds for none.
    template <typename Holds>
    std::uint64_t last_of(Holds holds, std::uint64_t start, std::uint64_t stride) {
        std::uint64_t good = 0;
        std::uint64_t bad = options_.max_cars + 1;
        if (start == 0 || holds(start)) {
            for (good = start; good + 1 < bad; stride *= 2) {
                const std::uint64_t next = std::min(good + stride, options_.max_cars);
                if (!holds(next)) {
                    bad = next;
                    break;
                }
                good = next;
            }
        } else {
            for (bad = start; bad > stride && good == 0; stride *= 2) {
                const std::uint64_t next = bad - stride;
                (holds(next) ? good : bad) = next;
            }
        }
        while (good + 1 < bad) {
            const std::uint64_t middle = std::midpoint(good, bad);
            (holds(middle) ? good : bad) = middle;
        }
        return good;
    }

    [[nodiscard]] std::string limit_of(const FleetSize& size) const {
        if (!size.refusal.empty()) {
            return "scenario";
        }
        if (size.probability.mean <= options_.risk) {
            return "service";
        }
        const double failed = static_cast<double>(size.noted.failed_runs) / static_cast<double>(size.runs);
        return failed > size.probability.mean / 2 ? "failures" : "risk";
    }

    const FleetSize& tried(std::uint64_t cars) {
        if (!sizes_.contains(cars)) {
            sizes_[cars] = try_out(cars);
            sizes_[cars].overrides = fleet_.overrides(cars);
        }
        return sizes_[cars];
    }

    FleetSize try_out(std::uint64_t cars) {
        Case sized;
        try {
            sized = pool_.open(about_.source.with(fleet_.overrides(cars)));
        } catch (const scenarios::InputError& error) {
            if (cars <= fleet_.usual()) {
                throw scenarios::InputError{
                    {},
                    fmt::format("the search needs a fleet of {}, and then the scenario does not hold: {}",
                                scenarios::counted(cars, "car"), error.what())};
            }
            return {.cars = cars, .refusal = error.what()};
        }
        pool_.progress().stage = fmt::format("{} with {} cars", question_.controller, cars);
        pool_.progress().expected = 0;
        const bool rare = options_.risk < rare_risk && !options_.runs;
        const std::uint64_t runs = options_.runs.value_or(
            rare ? runs_before_splitting : static_cast<std::uint64_t>(std::ceil(events_at_the_limit / options_.risk)));
        Notebook notebook{options_.event.measure(), options_.event.below};
        Sample sample;
        Remarks remarks;
        bool settled = false;
        pool_.run<Trial>(sized, TrialJob{question_}, runs, [&](const Trial& trial) {
            ++pool_.progress().done;
            ++sample.trials;
            sample.events += trial.happened || trial.failure ? 1 : 0;
            sample.random = trial.random;
            if (!trial.failure) {
                sample.served.add(trial.served_share);
            }
            notebook.add(trial, options_.event);
            remarks.add(trial.remarks);
            settled = sample.settles(options_, rare);
            return !settled;
        });

        FleetSize size{cars,
                       sample.trials,
                       probability(sample.events, sample.trials),
                       sample.served.estimate(),
                       notebook.runs(sized.source, question_.controller),
                       remarks};
        size.served = {size.served.mean, std::max(size.served.low, 0.0), std::min(size.served.high, 1.0)};
        if (!sample.random) {
            size.probability.low = size.probability.high = size.probability.mean;
        } else if (rare && !settled && size.probability.low <= options_.risk) {
            const Risk found = risk(pool_, sized, {question_, rare_precision, {}, false, options_.risk / 100});
            size.runs += found.runs;
            size.probability = found.probability;
            size.noted = found.noted;
        }
        return size;
    }

    Pool& pool_;
    const Case& about_;
    const CapacityOptions& options_;
    const Fleet& fleet_;
    Question question_;
    std::map<std::uint64_t, FleetSize> sizes_;
};

}  // namespace

const FleetSize* Hosting::size(std::uint64_t count) const {
    const auto found = std::ranges::find(sizes, count, &FleetSize::cars);
    return found != sizes.end() ? &*found : nullptr;
}

std::vector<std::uint64_t> apportion(std::uint64_t cars, std::span<const double> weights) {
    std::vector<std::uint64_t> counts(weights.size());
    std::vector<double> claims(weights.begin(), weights.end());
    for (std::uint64_t car = 0; car < cars; ++car) {
        const auto group = std::ranges::max_element(claims) - claims.begin();
        claims[group] = weights[group] / static_cast<double>(2 * ++counts[group] + 1);
    }
    return counts;
}

Capacity capacity(Pool& pool, const Case& about, const CapacityOptions& options) {
    const Fleet fleet{*pool.study(about), options.group};
    Capacity capacity{options, about.seed};
    for (const std::string& name : about.controllers) {
        capacity.controllers.push_back(Search{pool, about, options, fleet, name}.find());
        for (const FleetSize& size : capacity.controllers.back().sizes) {
            capacity.runs += size.runs;
        }
    }
    return capacity;
}

}  // namespace plugsim::studies
