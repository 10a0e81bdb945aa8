// Max-min fair sharing: every car gets the same power, and what one cannot use goes to the others.
#pragma once

#include <plugsim/load_manager.hpp>

namespace equal_share {

/// When the room is less than the chargers' minimum currents, the earliest arrivals are served and the others wait.
/// Taking turns would be fairer, but it switches cars on and off.
inline void share_equally(std::span<plugsim::Claim> claims, double room_kw) {
    using plugsim::Claim;
    std::ranges::sort(claims, {}, [](const Claim& claim) { return std::pair{claim.status->arrival, claim.charger}; });
    std::size_t admitted = 0;
    double unclaimed_kw = room_kw;
    for (Claim& claim : claims) {
        claim.power_kw = 0;
        if (claim.least_kw() <= unclaimed_kw + 1e-9) {
            unclaimed_kw -= claim.least_kw();
            std::swap(claim, claims[admitted++]);
        }
    }
    const auto served = claims.first(admitted);

    // Each car draws the common level, held between its least and its most. The total is piecewise linear in the
    // level: walk up its corners until the room is used.
    std::vector<std::pair<double, int>> corners;
    corners.reserve(2 * admitted);
    for (const Claim& claim : served) {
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
    for (Claim& claim : served) {
        claim.power_kw = claim.usable_kw(std::max(level_kw, claim.least_kw()));
        room_kw -= claim.power_kw;
    }

    // Whole amperes leave a remainder, which goes out a step at a time.
    for (Claim& claim : served) {
        const double raised_kw = claim.usable_kw(claim.power_kw + claim.status->step_kw);
        if (raised_kw - claim.power_kw <= room_kw + 1e-9) {
            room_kw -= raised_kw - claim.power_kw;
            claim.power_kw = raised_kw;
        }
    }
}

}  // namespace equal_share
