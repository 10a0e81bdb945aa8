// The power through transformers, beside their ratings.
#pragma once

#include <algorithm>

#include "networks/power/model/circuit.hpp"

namespace plugsim::power {

/// The power through a transformer, towards the load.
struct Loading {
    Complex power_kva;
    double rating_kva = unrated;
    std::array<Complex, 3> phase_kva{};
    double phase_rating_kva = unrated;
    std::uint32_t site = 0;  ///< that a rated transformer feeds
};

inline double apparent_kva(Complex power_kva) { return std::sqrt(std::norm(power_kva)); }

/// Allows a part in a million for rounding.
inline bool exceeds(double load, double rating) { return load > rating * (1 + 1e-6); }

/// How hard some rated transformers work.
struct Strain {
    double loading = 0;             ///< the highest, as a share of its rating
    double excess_kva = 0;          ///< the sum over those that exceed their ratings
    std::uint32_t most_loaded = 0;  ///< its number among the grid's
    bool phase_overloaded = false;
};

inline Strain strain_of(const Loading& transformer, std::uint32_t number) {
    const double load_kva = apparent_kva(transformer.power_kva);
    const auto too_high = [&](Complex power_kva) {
        return exceeds(apparent_kva(power_kva), transformer.phase_rating_kva);
    };
    return {load_kva / transformer.rating_kva,
            exceeds(load_kva, transformer.rating_kva) ? load_kva - transformer.rating_kva : 0, number,
            transformer.phase_rating_kva != unrated && std::ranges::any_of(transformer.phase_kva, too_high)};
}

inline Strain combined(const Strain& left, const Strain& right) {
    return {std::max(left.loading, right.loading), left.excess_kva + right.excess_kva,
            right.loading > left.loading ? right.most_loaded : left.most_loaded,
            left.phase_overloaded || right.phase_overloaded};
}

}  // namespace plugsim::power
