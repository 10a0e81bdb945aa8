// Max-min fair sharing: every car gets the same power, and what one cannot use goes to the others.
#pragma once

#include <plugsim/room.hpp>

#include <vector>

namespace plugsim::equal_share {

inline constexpr double rounding_kw = 1e-9;

/// Gives each car a common level, held between its least and its most and rounded down to its step. Returns the room
/// that is left. The total is piecewise linear in the level: walk up its corners until the room is used.
inline double fill_to_level(std::span<Claim> claims, double room_kw) {
    std::vector<std::pair<double, int>> corners;
    corners.reserve(2 * claims.size());
    double unclaimed_kw = room_kw;
    for (const Claim& claim : claims) {
        unclaimed_kw -= claim.least_kw();
        corners.emplace_back(claim.least_kw(), 1);
        corners.emplace_back(claim.status->accepted_kw, -1);
    }
    std::ranges::sort(corners);
    double level_kw = 0;
    int rising = 0;
    for (const auto& [corner_kw, change] : corners) {
        if (rising > 0 && (corner_kw - level_kw) * rising >= unclaimed_kw) {
            level_kw += std::max(0.0, unclaimed_kw) / rising;
            break;
        }
        unclaimed_kw -= (corner_kw - level_kw) * rising;
        level_kw = corner_kw;
        rising += change;
    }
    for (Claim& claim : claims) {
        claim.power_kw = claim.usable_kw(std::max(level_kw, claim.least_kw()));
        room_kw -= claim.power_kw;
    }
    return room_kw;
}

/// Hands out room a step at a time, always to the car that has least, if that is under `below_kw`. Returns the rest.
inline double raise_by_steps(std::span<Claim> claims, double room_kw, double below_kw) {
    const auto rank = [](const Claim& claim) {
        return std::tuple{claim.power_kw, claim.status->arrival, claim.charger};
    };
    std::ranges::make_heap(claims, std::greater{}, rank);
    while (!claims.empty()) {
        std::ranges::pop_heap(claims, std::greater{}, rank);
        Claim& lowest = claims.back();
        const double raised_kw = lowest.usable_kw(lowest.power_kw + lowest.status->step_kw);
        const double rise_kw = raised_kw - lowest.power_kw;
        if (lowest.power_kw < below_kw && rise_kw > 0 && rise_kw <= room_kw + rounding_kw) {
            room_kw -= rise_kw;
            lowest.power_kw = raised_kw;
            std::ranges::push_heap(claims, std::greater{}, rank);
        } else {
            claims = claims.first(claims.size() - 1);
        }
    }
    return room_kw;
}

/// When the room is less than the chargers' minimum currents, the earliest arrivals are served and the others wait.
/// Taking turns would be fairer, but it switches cars on and off.
inline void share_equally(std::span<Claim> claims, double room_kw) {
    std::ranges::sort(claims, {}, [](const Claim& claim) { return std::pair{claim.status->arrival, claim.charger}; });
    std::size_t admitted = 0;
    double unclaimed_kw = room_kw;
    for (Claim& claim : claims) {
        claim.power_kw = 0;
        if (claim.least_kw() <= unclaimed_kw + rounding_kw) {
            unclaimed_kw -= claim.least_kw();
            std::swap(claim, claims[admitted++]);
        }
    }
    const auto served = claims.first(admitted);
    double left_kw = fill_to_level(served, room_kw);

    // Whole amperes leave a remainder. It goes first to the cars below the level that it would bring the chargers
    // without steps to, then to those chargers, and last to any car that can take another step.
    const std::span<Claim> stepped{
        std::ranges::partition(served, [](const Claim& claim) { return claim.status->step_kw == 0; })};
    if (stepped.empty()) {
        return;
    }
    const auto continuous = served.first(served.size() - stepped.size());
    double continuous_kw = 0;
    for (const Claim& claim : continuous) {
        continuous_kw += claim.power_kw;
    }
    fill_to_level(continuous, continuous_kw + left_kw);
    double lowest_kw = unlimited;
    for (const Claim& claim : continuous) {
        if (claim.power_kw < claim.status->accepted_kw) {
            lowest_kw = std::min(lowest_kw, claim.power_kw);
        }
    }
    left_kw = raise_by_steps(stepped, left_kw, lowest_kw);
    left_kw = fill_to_level(continuous, continuous_kw + left_kw);
    raise_by_steps(stepped, left_kw, unlimited);
}

}  // namespace plugsim::equal_share
