// A coordinator's stationary batteries. They take what the site would export, and give what it would import.
#pragma once

#include "plugins/common/battery_plan.hpp"

#include <vector>

namespace plugsim {

/// Whether both ends of the link hear each other. A charger that is only heard says that it is offline.
inline bool in_touch(const Peer& peer) { return peer.reachable && peer.status->online; }

/// Sends a set-point unless the charger has it already.
inline void command_kw(Coordinator& coordinator, std::uint32_t charger, double power_kw) {
    const Peer& peer = coordinator.peer(charger);
    const bool holds =
        peer.status->has_profile ? peer.status->command_kw == power_kw : !peer.status->commanded && power_kw == 0;
    if (peer.pending || !holds) {
        coordinator.send_power_kw(charger, power_kw);
    }
}

class Storage {
public:
    void find(const Coordinator& coordinator) {
        for (std::uint32_t charger = 0; charger < coordinator.charger_count(); ++charger) {
            if (coordinator.peer(charger).status->stationary) {
                batteries_.push_back(charger);
            }
        }
    }

    /// Shares `surplus_kw`, which is negative for a deficit, by the power that each battery can take or give.
    void balance(Coordinator& coordinator, double surplus_kw) const {
        const auto room_kw = [&](std::uint32_t charger) {
            const Peer& peer = coordinator.peer(charger);
            const Status& status = *peer.status;
            if (!in_touch(peer) || status.session == 0) {
                return 0.0;
            }
            return surplus_kw > 0 ? status.accepted_kw : status.max_discharge_kw;
        };
        double total_kw = 0;
        for (const std::uint32_t charger : batteries_) {
            total_kw += room_kw(charger);
        }
        const double share = total_kw > 0 ? std::clamp(surplus_kw / total_kw, -1.0, 1.0) : 0;
        for (const std::uint32_t charger : batteries_) {
            if (coordinator.peer(charger).reachable && coordinator.peer(charger).status->session != 0) {
                command_kw(coordinator, charger, share * room_kw(charger));
            }
        }
    }

private:
    std::vector<std::uint32_t> batteries_;
};

}  // namespace plugsim
