#include "sharing.hpp"

#include <numeric>

namespace plugsim::v2g_fleet {

std::vector<Shares> share_by_headroom(std::span<const Headroom> headrooms, double total) {
    Headroom sum;
    for (const Headroom& one : headrooms) {
        sum.in_kw += one.in_kw;
        sum.out_kw += one.out_kw;
    }
    std::vector<Shares> shares(headrooms.size());
    std::ranges::transform(headrooms, shares.begin(), [&](const Headroom& one) {
        return Shares{sum.in_kw > 0 ? total * one.in_kw / sum.in_kw : 0,
                      sum.out_kw > 0 ? total * one.out_kw / sum.out_kw : 0};
    });
    return shares;
}

Headroom around(Headroom headroom, double baseline_kw) {
    return {std::max(0.0, headroom.in_kw - baseline_kw), std::max(0.0, headroom.out_kw + baseline_kw)};
}

std::vector<double> plan_solar_kw(std::span<const SolarNeed> needs, std::vector<double> surplus_kw, Hours present,
                                  Hours slot) {
    std::vector<std::size_t> order(needs.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater{}, [&](std::size_t car) { return needs[car].slots; });
    std::vector<double> left_kwh(needs.size());
    for (const std::size_t car : order) {
        left_kwh[car] = needs[car].energy_kwh;
        for (std::size_t at = std::min(needs[car].slots, surplus_kw.size()); at > 1 && left_kwh[car] > 0; --at) {
            const double power_kw =
                std::clamp(surplus_kw[at - 1], 0.0, std::min(needs[car].max_power_kw, left_kwh[car] / slot.count()));
            surplus_kw[at - 1] -= power_kw;
            left_kwh[car] -= power_kw * slot.count();
        }
    }
    // The present goes first to those who leave soonest.
    constexpr double rounding_kwh = 1e-9;
    std::vector<double> powers_kw(needs.size());
    for (auto car = order.rbegin(); car != order.rend() && !surplus_kw.empty(); ++car) {
        if (left_kwh[*car] > rounding_kwh) {
            powers_kw[*car] = std::clamp(surplus_kw.front(), 0.0,
                                         std::min(needs[*car].max_power_kw, left_kwh[*car] / present.count()));
            surplus_kw.front() -= powers_kw[*car];
        }
    }
    return powers_kw;
}

}  // namespace plugsim::v2g_fleet
