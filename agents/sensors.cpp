#include "agents/sensors.hpp"

#include <plugsim/abi.h>

namespace plugsim::agents {
namespace {

// Any change of load voids a predicted crossing, so it does not pay to look far.
constexpr std::chrono::minutes look_ahead{1};

}  // namespace

Sensors::Sensors(Site& site, std::uint32_t charger, std::function<void()> on_crossing)
    : site_{site},
      charger_{charger},
      on_crossing_{std::move(on_crossing)},
      alarm_{site.calendar(), engine::Phase::sense, this, engine::calls<&Sensors::read>} {}

void Sensors::watch(std::uint32_t quantity, double low, double high) {
    if (!voltage_ && !frequency_) {
        site_.listen(*this, true);
    }
    if (quantity == PLUGSIM_VOLTAGE) {
        voltage_ = {low, high};
    } else {
        frequency_ = {low, high};
    }
    alarm_.set(site_.now());
}

void Sensors::clear() {
    if (voltage_ || frequency_) {
        site_.listen(*this, false);
    }
    voltage_.reset();
    frequency_.reset();
    alarm_.cancel();
}

void Sensors::read() {
    const double voltage_pu = voltage_ ? site_.grid().voltage_pu(charger_) : 0;
    if ((voltage_ && (voltage_pu < voltage_->min_pu || voltage_pu > voltage_->max_pu)) ||
        (frequency_ && frequency_->excludes(site_.frequency_hz()))) {
        clear();
        on_crossing_();
    } else if (const power::FrequencyModel* model = site_.frequency_model(); frequency_ && model != nullptr) {
        const Time horizon = site_.now() + look_ahead;
        alarm_.set(std::min(horizon, model->first_outside(*frequency_, site_.now() + Duration{1}, horizon)));
    }
}

}  // namespace plugsim::agents
