// Explains a run's worst overload: when it was, how much of it was other load, and who drew the rest.
#pragma once

#include "studies/run/study.hpp"

namespace plugsim::studies {

struct Overload {
    struct Draw {
        std::string charger;
        double power_kw = 0;
        std::string set_by;  ///< a plugin
        bool in_fallback = false;
        bool link_down = false;  ///< in truth, whatever either end believes
    };

    engine::Interval during;
    double excess_kwh = 0;
    std::uint64_t episodes = 0;  ///< in the whole run

    // At its peak.
    Time peak_at;
    std::string transformer;  ///< empty for the one at the head of the grid
    double load_kva = 0;
    double rating_kva = 0;
    double charging_kw = 0;
    double other_kw = 0;      ///< base load and losses, less generation
    std::vector<Draw> draws;  ///< the largest first
};

/// Connects to a run that is about to begin. When the run ends, `worst` holds the stretch of overload with the most
/// energy above the rating, preferring those that outlast `limits.overload_for`.
void explain_overload(const Observed& observed, std::optional<Overload>& worst);

}  // namespace plugsim::studies
