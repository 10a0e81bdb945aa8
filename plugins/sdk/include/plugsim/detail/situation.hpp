// The part of what a coordinator knows of a charger that calls for a new plan when it changes.
#pragma once

#include <plugsim/agents.hpp>

namespace plugsim::detail {

struct Situation {
    std::uint32_t session = 0;
    std::uint32_t revision = 0;
    double accepted_kw = 0;
    double unsteered_kw = 0;  ///< what it draws whatever it is told
    bool reachable = true;
    bool in_fallback = false;

    static Situation of(const Peer& peer) {
        const Status& status = *peer.status;
        return {status.session, status.revision,   status.accepted_kw, status.unmanaged ? status.power_kw : 0,
                peer.reachable, status.in_fallback};
    }
    bool operator==(const Situation&) const = default;
};

}  // namespace plugsim::detail
