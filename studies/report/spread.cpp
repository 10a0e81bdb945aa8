#include "studies/report/spread.hpp"

#include <algorithm>
#include <set>

#include "schema/plots.pb.h"
#include "studies/files/format.hpp"
#include "studies/statistics/curve.hpp"
#include "studies/work/profile.hpp"

namespace plugsim::studies {
namespace {

/// Those that have a better and a worse end, and that planners choose by.
constexpr std::string_view ranked_metrics =
    "peak_kw overload_minutes overload_kwh loss_of_life_hours generator_overload_minutes min_voltage_pu "
    "voltage_violation_minutes min_frequency_hz violation_index congestion_j losses_kwh drivers_served_share "
    "worst_shortfall_kwh fairness cost tracking_error_kw regulation_hours frequency_deviation_hz battery_wear";
constexpr double rounding_allowance = 1e-6;

double badness(const std::string& metric) { return low_is_worse(metric) ? -1 : 1; }

/// Evenly spaced in the middle, and ever closer towards both ends.
std::set<std::uint64_t> plotted_ranks(std::uint64_t runs) {
    constexpr std::uint64_t even = 100;
    std::set<std::uint64_t> ranks;
    for (std::uint64_t step = 1; step <= even; ++step) {
        ranks.insert((step * runs + even - 1) / even);
    }
    for (std::uint64_t rank = 1; rank <= runs / 8; rank += 1 + rank / 4) {
        ranks.insert({rank, runs + 1 - rank});
    }
    return ranks;
}

void fill_bands(schema::Spread& spread, const std::vector<std::vector<float>>& profiles_kw) {
    spread.set_band_runs(count(profiles_kw.size()));
    std::vector<float> loads_kw(profiles_kw.size());
    const auto quantile = [&](std::size_t percent) {
        return rounded_to(6, loads_kw[std::max<std::size_t>(1, (percent * loads_kw.size() + 99) / 100) - 1]);
    };
    for (std::size_t bin = 0; bin < profiles_kw.front().size(); ++bin) {
        std::ranges::transform(profiles_kw, loads_kw.begin(), [bin](const auto& profile) { return profile[bin]; });
        std::ranges::sort(loads_kw);
        spread.add_lowest_kw(quantile(0));
        spread.add_p5_kw(quantile(5));
        spread.add_p50_kw(quantile(50));
        spread.add_p95_kw(quantile(95));
        spread.add_highest_kw(quantile(100));
    }
}

}  // namespace

Spreads::Spreads(const std::vector<std::string>& controllers) : columns_(controllers.size()) {
    for (std::size_t i = 0; i < controllers.size(); ++i) {
        columns_[i].name = controllers[i];
    }
}

void Spreads::learn(std::span<const std::string> metrics) {
    ranked_ = {"overloaded"};
    for (std::size_t i = 0; i < metrics.size(); ++i) {
        if (scenarios::is_among(metrics[i], ranked_metrics)) {
            ranked_.push_back(metrics[i]);
            places_.push_back(i);
        }
    }
    for (Column& column : columns_) {
        column.means.resize(ranked_.size());
        column.quantiles.resize(ranked_.size());
    }
    duels_.resize(columns_.size() * (columns_.size() - 1) / 2 * ranked_.size());
}

Spreads::Duel& Spreads::duel(std::size_t later, std::size_t earlier, std::size_t metric) {
    return duels_[(later * (later - 1) / 2 + earlier) * ranked_.size() + metric];
}

void Spreads::add(const ComparedRun& run) {
    if (run.controller >= columns_.size()) {
        return;
    }
    Column& column = columns_[run.controller];
    column.latest.clear();
    if (run.result.failure) {
        column.failed = true;
        return;
    }
    if (ranked_.empty()) {
        learn(run.metrics);
    }
    if (const std::vector<float>& profile_kw = run.result.profile_kw;
        !profile_kw.empty() && (column.profiles_kw.empty() || profile_kw.size() == column.profiles_kw.front().size())) {
        column.profiles_kw.push_back(profile_kw);
    }
    for (std::size_t metric = 0; metric < ranked_.size(); ++metric) {
        const double value = metric == 0 ? (run.result.overloaded ? 1 : 0) : run.result.values.at(places_[metric - 1]);
        column.latest.push_back(value);
        column.means[metric].add(value);
        column.quantiles[metric].add(value);
        const double sign = badness(ranked_[metric]);
        for (std::size_t earlier = 0; earlier < run.controller; ++earlier) {
            if (const std::vector<double>& other = columns_[earlier].latest; !other.empty()) {
                Duel& pair = duel(run.controller, earlier, metric);
                const double worse_by = sign * (value - other[metric]);
                const double slack = 1e-12 + rounding_allowance * std::abs(value);
                pair.worse_by.add(worse_by);
                pair.worse_runs += static_cast<std::uint64_t>(worse_by > slack);
                pair.better_runs += static_cast<std::uint64_t>(worse_by < -slack);
            }
        }
    }
}

void Spreads::fill(schema::Plots& plots) {
    for (Column& column : columns_) {
        if (!ranked_.empty() && column.means.front().count() > 1) {
            schema::Spread& spread = *plots.add_spreads();
            spread.set_bin_s(engine::in_seconds(profile_bin(engine::from_seconds(plots.length_s()))));
            fill(spread, column);
        }
    }
    for (std::size_t metric = 0; metric < ranked_.size(); ++metric) {
        fill(*plots.add_standings(), metric);
    }
}

void Spreads::fill(schema::Spread& spread, Column& column) const {
    spread.set_controller(valid(column.name));
    if (!column.profiles_kw.empty()) {
        fill_bands(spread, column.profiles_kw);
    }
    for (std::size_t metric = 1; metric < ranked_.size(); ++metric) {
        Quantiles& quantiles = column.quantiles[metric];
        if (quantiles.count() == 0) {
            continue;
        }
        auto& ranks = (*spread.mutable_ranks())[ranked_[metric]];
        for (const std::uint64_t rank : plotted_ranks(quantiles.count())) {
            // Of equal values, only the last rank counts.
            const double value = rounded_to(6, quantiles.at_rank(rank));
            if (const int last = ranks.value_size() - 1; last >= 0 && ranks.value(last) == value) {
                ranks.set_rank(last, static_cast<double>(rank));
            } else {
                ranks.add_value(value);
                ranks.add_rank(static_cast<double>(rank));
            }
        }
    }
}

void Spreads::fill(schema::Standing& standing, std::size_t metric) {
    standing.set_metric(ranked_[metric]);
    // The runs that failed may be a controller's worst, so its mean cannot be ranked.
    std::vector<std::size_t> order;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
        if (!columns_[i].failed) {
            order.push_back(i);
        }
    }
    const double sign = badness(ranked_[metric]);
    std::ranges::stable_sort(order, {}, [&](std::size_t i) { return sign * columns_[i].means[metric].mean(); });
    for (const std::size_t i : order) {
        const std::size_t best = order.front();
        auto& place = *standing.add_places();
        place.set_controller(valid(columns_[i].name));
        place.set_mean(columns_[i].means[metric].mean());
        place.set_level(true);
        if (i == best) {
            continue;
        }
        Duel pair = duel(std::max(i, best), std::min(i, best), metric);
        Estimate behind = pair.worse_by.estimate();
        if (i < best) {
            std::swap(pair.worse_runs, pair.better_runs);
            behind = {-behind.mean, -behind.high, -behind.low};
        }
        const std::uint64_t differing = pair.worse_runs + pair.better_runs;
        place.set_behind(behind.mean);
        place.set_behind_low(behind.low);
        place.set_behind_high(behind.high);
        place.set_worse_runs(count(pair.worse_runs));
        place.set_better_runs(count(pair.better_runs));
        place.set_level(differing == 0);
        // Whether a run is overloaded is a yes or a no, for which the sign test is exact.
        place.set_surely_behind(differing > 0 && pair.worse_by.count() > 1 &&
                                (metric == 0 ? probability(pair.worse_runs, differing).low > 0.5 : behind.low > 0));
    }
}

}  // namespace plugsim::studies
