// Wakes a charger's controller when its voltage or frequency leaves a band, so that it need not poll.
#pragma once

#include "agents/site.hpp"

namespace plugsim::agents {

class Sensors final : private Site::Listener {
public:
    Sensors(Site& site, std::uint32_t charger, std::function<void()> on_crossing);
    Sensors(const Sensors&) = delete;
    Sensors& operator=(const Sensors&) = delete;
    ~Sensors() override { clear(); }

    /// Replaces the band of PLUGSIM_VOLTAGE or PLUGSIM_FREQUENCY. One crossing ends both watches.
    void watch(std::uint32_t quantity, double low, double high);
    void clear();

private:
    void on_solved() override { alarm_.set(site_.now()); }
    void read();

    Site& site_;
    std::uint32_t charger_;
    std::function<void()> on_crossing_;
    std::optional<power::VoltageLimits> voltage_;
    std::optional<power::FrequencyBand> frequency_;
    engine::Alarm alarm_;
};

}  // namespace plugsim::agents
