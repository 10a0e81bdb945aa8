// One controller's run of one replication, in detail.
#pragma once

#include "studies/run/overload.hpp"

namespace plugsim::studies {

struct Replay {
    std::string controller;
    engine::Replication replication;
    std::uint64_t trace_hash = 0;
    scenarios::Clock clock;
    Outcome outcome;
    std::optional<Overload> overload;
};

}  // namespace plugsim::studies
