// A circuit with its solution, looked up by name.
#pragma once

#include <gtest/gtest.h>

#include "networks/power/bus_index.hpp"
#include "networks/power/solver/power_flow.hpp"

namespace plugsim::tests {

struct SolvedGrid {
    explicit SolvedGrid(const power::Circuit& given)
        : circuit{std::make_shared<const power::Circuit>(given)}, flow{circuit, {.tolerance_pu = 1e-10}} {
        EXPECT_TRUE(flow.solve()) << flow.failure();
    }

    power::Complex voltage_pu(const power::Bus& bus, std::size_t phase = 0) {
        return flow.voltage(bus.phases[phase]) / bus.base_v;
    }
    power::Complex voltage_pu(const std::string& bus, std::size_t phase = 0) {
        return voltage_pu(circuit->buses[power::BusIndex{*circuit}.find({bus})], phase);
    }
    double magnitude_pu(const std::string& bus, std::size_t phase = 0) { return std::abs(voltage_pu(bus, phase)); }

    std::shared_ptr<const power::Circuit> circuit;
    power::PowerFlow flow;
};

/// `text` with the first `old_part` replaced.
inline std::string edited(std::string text, std::string_view old_part, std::string_view new_part) {
    return text.replace(text.find(old_part), old_part.size(), new_part);
}

}  // namespace plugsim::tests
