// What a Python controller holds of its agent. It leads to the same table of host functions that a plugin gets.
#pragma once

#include <plugsim/abi.h>

#include <stdexcept>
#include <vector>

namespace plugsim::python {

/// It leads to the host only during a call of its own controller.
struct Agent {
    const plugsim_host* table = nullptr;
    plugsim_agent* handle = nullptr;

    [[nodiscard]] const plugsim_host& host() const {
        if (table == nullptr) {
            throw std::runtime_error{"an agent can be used only while its own controller handles an event"};
        }
        return *table;
    }
    /// Calls a host function.
    template <typename Function, typename... Arguments>
    auto operator()(Function plugsim_host::*function, Arguments... arguments) const {
        return (host().*function)(handle, arguments...);
    }
    template <typename Table>
    [[nodiscard]] const Table& extension(const char* name) const {
        const void* found = host().extension(handle, name);
        if (found == nullptr) {
            throw std::runtime_error{"only a schedule builder knows the grid. Set runs_on = \"schedule builder\"."};
        }
        return *static_cast<const Table*>(found);
    }
};

/// A copy that owns what the original points to.
struct Peer : plugsim_peer {
    explicit Peer(const plugsim_peer& peer)
        : plugsim_peer{peer},
          own_status{*peer.status},
          own_bookings{peer.bookings, peer.bookings + peer.booking_count} {}
    plugsim_status own_status;
    std::vector<plugsim_booking> own_bookings;
};

struct Charger : Agent {};
struct Coordinator : Agent {};

}  // namespace plugsim::python
