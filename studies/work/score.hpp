// How near a run came to an event that it may not have reached. The search for rare events climbs a score. A poor one
// makes the search slow, but not wrong, so there are several guides and a pilot picks one.
//
// A score has three parts. The first is the event's metric, if it has one. The other two are the guide's:
//   load            the highest loading that lasted for limits.overload_for, and then how long it lasted
//   unmanaged_load  the same, with half weight for chargers that obey a coordinator. A load manager holds the
//                   transformer at its rating, however near it is to losing control.
//   outages         the hours of link outage, summed over chargers
//   lateness        how far into its stay the last car became full; above 1 if one never did
#pragma once

#include "studies/run/study.hpp"
#include "studies/work/jobs.hpp"

namespace plugsim::studies {

/// The score of a run in which the event happened, or that failed.
inline constexpr Score top_score{std::numeric_limits<double>::infinity(), 0, 0};

class Scorer {
public:
    virtual ~Scorer() = default;
    /// The guide's two parts, once the run has ended.
    virtual std::array<double, 2> parts() = 0;
};

/// Connects to a run that is about to begin.
std::unique_ptr<Scorer> watch(Guide guide, const Controller& controller, const Observed& observed);

std::string_view name_of(Guide guide);

}  // namespace plugsim::studies
