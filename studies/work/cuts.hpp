// The outages that a stress test may impose, and a worker's part in it.
#pragma once

#include "studies/work/runner.hpp"

namespace plugsim::studies {

/// Something whose link can be cut.
struct Target {
    enum class Kind : std::uint8_t { charger, gateway, coordinator };
    Kind kind = Kind::charger;
    std::string name;
    std::vector<std::uint64_t> cuts_off;  ///< as an Outage names them
};

/// The chargers in their order, then the gateways, then the coordinator.
std::vector<Target> targets_of(const Study& study, const scenarios::Trace& trace);

/// Keeps the trace from one item of a job to the next.
class Cutter {
public:
    Trial perform(const CutJob& job, Runner& runner);

private:
    std::optional<scenarios::Trace> trace_;
    std::size_t own_outages_ = 0;
    std::vector<Target> targets_;
};

}  // namespace plugsim::studies
