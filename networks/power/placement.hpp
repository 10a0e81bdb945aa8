// Finds the nodes for cars, homes and other loads: on the buses that they name, or spread over the circuit's loads.
//
// Spreading uses the low-voltage loads if there are any, and visits them in an order that covers the feeder evenly
// at every count, so that adding a car moves no other. Whatever is put beside a load on one phase shares its phase,
// and whatever is put beside loads between phases is connected as they are. Behind an ungrounded
// winding, all is connected between phases.
#pragma once

#include <map>
#include <span>

#include "networks/power/bus_index.hpp"
#include "networks/power/topology.hpp"
#include "scenarios/trace.hpp"

namespace plugsim::power {

/// Two nodes between which a part of the power flows.
struct Tap {
    NodeId from;
    NodeId to;
    double nominal_v;
};

struct Place {
    std::uint32_t bus;
    std::vector<Tap> taps;  ///< each takes an equal part
};

class Placer {
public:
    /// `where` is named in errors.
    Placer(const Circuit& circuit, const Topology& topology, scenarios::Location where);

    struct Wish {
        std::string_view bus;     ///< empty for any
        std::uint32_t phase = 0;  ///< from 1; 0 for any
        std::uint32_t phase_count = 3;
        /// How many of its kind were placed before it. It picks the load, and the phase.
        std::size_t turn = 0;
        std::string_view who;
    };
    [[nodiscard]] Place place(const Wish& wish) const;
    [[nodiscard]] std::vector<Place> place_chargers(std::span<const scenarios::ChargerSpec> chargers) const;
    /// Every load that is spread over, with its share of their power.
    [[nodiscard]] std::vector<std::pair<Place, double>> everywhere(std::uint32_t phase, std::string_view who) const;

private:
    struct Spot {
        Place place;
        double power_kw = 0;
    };
    void find_spots(const Topology& topology);
    [[nodiscard]] std::vector<Tap> taps_at(std::uint32_t bus) const;
    [[nodiscard]] std::uint32_t find_bus(std::string_view name, std::string_view who) const;

    const Circuit& circuit_;
    scenarios::Location where_;
    BusIndex buses_;
    std::map<std::uint32_t, std::vector<Tap>> delta_taps_;  // of the buses on which all lies between phases
    std::vector<Spot> spots_;
    std::size_t stride_ = 1;
};

}  // namespace plugsim::power
