// The power that is free for cars, and cars' claims on it.
#pragma once

#include <plugsim/detail/hardware.hpp>
#include <plugsim/params.hpp>

#include <array>
#include <bit>
#include <tuple>

namespace plugsim {

/// Under the transformer's rating as a whole, and on each of its phases.
struct Room {
    double total_kw = 0;
    std::array<double, 3> phase_kw{unlimited, unlimited, unlimited};

    /// Whether any phase has a limit.
    [[nodiscard]] bool by_phase() const {
        return phase_kw[0] < unlimited || phase_kw[1] < unlimited || phase_kw[2] < unlimited;
    }
    /// The most that a charger could draw from it; negative if something is overdrawn.
    [[nodiscard]] double available_kw(const Status& charger) const {
        if (!by_phase()) {
            return total_kw;
        }
        double most_kw = total_kw;
        for (std::uint32_t phase = 0; phase < 3; ++phase) {
            if ((charger.phases >> phase & 1U) != 0) {
                most_kw = std::min(most_kw, phase_kw[phase] * std::popcount(charger.phases));
            }
        }
        return most_kw;
    }
    void take(const Status& charger, double power_kw) {
        total_kw -= power_kw;
        if (!by_phase()) {
            return;
        }
        for (std::uint32_t phase = 0; phase < 3; ++phase) {
            phase_kw[phase] -= detail::phase_part_kw(charger.phases, phase, power_kw);
        }
    }
    [[nodiscard]] Room without_overdraft() const {
        return {std::max(0.0, total_kw),
                {std::max(0.0, phase_kw[0]), std::max(0.0, phase_kw[1]), std::max(0.0, phase_kw[2])}};
    }
    /// What is left under the tightest of its limits.
    [[nodiscard]] double least_kw() const { return std::min(total_kw, std::ranges::min(phase_kw)); }
};

/// A car that wants power. `power_kw` is the strategy's answer.
struct Claim {
    std::uint32_t charger;
    const Status* status;
    double power_kw = 0;

    /// The energy still needed at `now`, which is later than the status.
    [[nodiscard]] double needed_kwh(Time now) const {
        return std::max(0.0, status->needed_kwh - status->power_kw * Hours{now - to_time(status->time)}.count());
    }
    /// The least that it can be given, other than nothing.
    [[nodiscard]] double least_kw() const {
        return std::min(status->accepted_kw, detail::level_above_kw(0, status->min_power_kw, status->step_kw));
    }
    /// The most that the car would draw within `offer_kw`, given its charger's steps and minimum.
    [[nodiscard]] double usable_kw(double offer_kw) const {
        return offer_kw + detail::rounding >= status->accepted_kw
                   ? status->accepted_kw
                   : detail::level_below_kw(offer_kw, status->min_power_kw, status->step_kw);
    }
};

/// Gives each claim all that it can use, in rising order of `rank(claim)`. Ties go to the earlier arrival.
template <typename Rank>
void serve_in_order(std::span<Claim> claims, Room room, Rank rank) {
    for (Claim& claim : claims) {
        claim.power_kw = rank(claim);  // borrowed as the sorting key
    }
    std::ranges::sort(claims, [](const Claim& left, const Claim& right) {
        return left.power_kw != right.power_kw
                   ? left.power_kw < right.power_kw
                   : std::tie(left.status->arrival, left.charger) < std::tie(right.status->arrival, right.charger);
    });
    for (Claim& claim : claims) {
        claim.power_kw = claim.usable_kw(room.available_kw(*claim.status));
        room.take(*claim.status, claim.power_kw);
    }
}

}  // namespace plugsim
