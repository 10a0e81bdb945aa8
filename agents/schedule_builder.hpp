// The coordinator in the operator's office. It knows the grid's topology and impedances, and has no meter.
#pragma once

#include "agents/coordinator.hpp"

namespace plugsim::agents {

class ScheduleBuilder final : public Coordinator, private host::TopologyServices {
public:
    ScheduleBuilder(Site& site, Post& post, const Control& control)
        : Coordinator{site, post, control, 0, "the schedule builder"} {}

private:
    [[nodiscard]] const host::TopologyServices* topology() const override { return this; }
    [[nodiscard]] std::uint32_t transformer(std::uint32_t charger) const override {
        return site().grid().attachment(link_of(charger)).site;
    }
    [[nodiscard]] double impedance_ohm(std::uint32_t charger) const override {
        return site().grid().attachment(link_of(charger)).impedance_ohm;
    }
};

}  // namespace plugsim::agents
