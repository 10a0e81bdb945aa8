#include "flattest_plan.hpp"

#include <plugsim/detail/hardware.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace plugsim::valley_fill {
namespace {

using detail::rounding;

/// The load over the intervals that are open so far, in rising order. Filling keeps that order.
class Valley {
public:
    Valley(std::span<const double> hours, std::span<double> load_kw) : hours_{hours}, load_kw_{load_kw} {
        rising_.reserve(hours.size());
    }

    std::vector<double> fill(const Need& need) {
        while (rising_.size() < need.intervals) {
            const std::size_t next = rising_.size();
            rising_.insert(std::ranges::upper_bound(rising_, load_kw_[next], {}, Load{load_kw_}), next);
        }
        std::vector<double> power_kw(need.intervals);
        if (need.energy_kwh <= 0) {
            return power_kw;
        }
        const double level_kw = level_for(need);
        for (std::size_t t = 0; t < need.intervals; ++t) {
            power_kw[t] = std::clamp(level_kw - load_kw_[t], 0.0, need.max_kw);
        }
        const bool coarse = need.min_kw > 0 || need.step_kw > 0;
        if (coarse) {
            fit_to_charger(need, power_kw);
        }
        for (std::size_t t = 0; t < need.intervals; ++t) {
            load_kw_[t] += power_kw[t];
        }
        if (coarse) {
            std::ranges::stable_sort(rising_, {}, Load{load_kw_});
        }
        return power_kw;
    }

private:
    struct Load {
        std::span<const double> kw;
        double operator()(std::size_t interval) const { return kw[interval]; }
    };

    // The energy is piecewise linear in the level. Its slope is the time that is under the level, but not by `max_kw`.
    [[nodiscard]] double level_for(const Need& need) const {
        constexpr double endless = std::numeric_limits<double>::infinity();
        double level_kw = 0;
        double left_kwh = need.energy_kwh;
        double slope_h = 0;
        for (std::size_t reached = 0, full = 0; full < rising_.size();) {
            const double opens_kw = reached < rising_.size() ? load_kw_[rising_[reached]] : endless;
            const double fills_kw = load_kw_[rising_[full]] + need.max_kw;
            const double next_kw = std::min(opens_kw, fills_kw);
            if (full < reached) {
                const double gain_kwh = slope_h * (next_kw - level_kw);
                if (gain_kwh >= left_kwh) {
                    return level_kw + left_kwh / slope_h;
                }
                left_kwh -= gain_kwh;
            }
            level_kw = next_kw;
            slope_h += opens_kw <= fills_kw ? hours_[rising_[reached++]] : -hours_[rising_[full++]];
        }
        return endless;
    }

    void fit_to_charger(const Need& need, std::vector<double>& power_kw) const {
        const auto round_up = [&](double kw) {
            return std::min(need.max_kw, detail::level_above_kw(kw, need.min_kw, need.step_kw));
        };
        struct Raise {
            double load_kw;
            std::size_t interval;
            double power_kw;
        };
        std::vector<Raise> raises;
        double missing_kwh = need.energy_kwh;
        for (std::size_t t = 0; t < power_kw.size(); ++t) {
            const double above_kw = power_kw[t] > rounding ? round_up(power_kw[t]) : 0;
            if (above_kw > power_kw[t] + rounding) {
                power_kw[t] = detail::level_below_kw(power_kw[t], need.min_kw, need.step_kw);
                raises.push_back({load_kw_[t] + above_kw, t, above_kw});
            } else {
                power_kw[t] = above_kw;
            }
            missing_kwh -= power_kw[t] * hours_[t];
        }
        std::ranges::stable_sort(raises, {}, &Raise::load_kw);
        for (const Raise& raise : raises) {
            if (missing_kwh > rounding) {
                missing_kwh -= (raise.power_kw - power_kw[raise.interval]) * hours_[raise.interval];
                power_kw[raise.interval] = raise.power_kw;
            }
        }
    }

    std::span<const double> hours_;
    std::span<double> load_kw_;
    std::vector<std::size_t> rising_;
};

}  // namespace

std::vector<std::vector<double>> flattest_plan(std::span<const double> hours, std::span<double> load_kw,
                                               std::span<const Need> needs) {
    std::vector<std::size_t> order(needs.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t car) { return needs[car].intervals; });
    Valley valley{hours, load_kw};
    std::vector<std::vector<double>> plan(needs.size());
    for (const std::size_t car : order) {
        plan[car] = valley.fill(needs[car]);
    }
    return plan;
}

}  // namespace plugsim::valley_fill
