// The classes that a strategy derives from. A controller is made from `const Params&`, or from nothing, and may
// throw: the host reports the message under the plugin's name.
#pragma once

#include <plugsim/agents.hpp>

namespace plugsim {

/// Runs on one charger. It gets timers and car events only while it is in charge of a car.
class ChargerController {
public:
    virtual ~ChargerController() = default;

    virtual void on_start(Charger& /*charger*/) {}
    virtual void on_plug_in(Charger& /*charger*/) {}
    virtual void on_unplug(Charger& /*charger*/) {}
    /// It is put in charge of a car that is already there, as a fallback is.
    virtual void on_take_over(Charger& charger) { on_plug_in(charger); }
    /// It is relieved of a car that stays.
    virtual void on_hand_over(Charger& charger) { on_unplug(charger); }
    /// `status().command_kw` has changed, or the profile has expired or been renewed.
    virtual void on_command(Charger& /*charger*/) {}
    /// These two come only if it has asked for them.
    virtual void on_threshold(Charger& /*charger*/) {}
    virtual void on_sample(Charger& /*charger*/) {}
    /// The driver has changed the stated energy or departure.
    virtual void on_revision(Charger& /*charger*/) {}
    virtual void on_wake(Charger& /*charger*/) {}
    /// It comes whether or not the controller is in charge, and may be another plugin's: check the topic.
    virtual void on_message(Charger& /*charger*/, const Message& /*message*/) {}

    /// The most that it would draw if it took over now. The coordinator gets it as `fallback_kw`, and can leave room.
    [[nodiscard]] virtual double ceiling_kw(const Status& status) const noexcept { return status.rating_kw; }
};

/// Runs on a concentrator or a schedule builder.
class CoordinatorController {
public:
    virtual ~CoordinatorController() = default;

    virtual void on_start(Coordinator& /*coordinator*/) {}
    /// A status has arrived from `charger`, or it has fallen silent, or a profile for it is overdue.
    virtual void on_peer(Coordinator& /*coordinator*/, std::uint32_t /*charger*/) {}
    /// It comes only while the controller watches the meter.
    virtual void on_meter(Coordinator& /*coordinator*/) {}
    virtual void on_wake(Coordinator& /*coordinator*/) {}
    virtual void on_message(Coordinator& /*coordinator*/, std::uint32_t /*charger*/, const Message& /*message*/) {}
};

}  // namespace plugsim
