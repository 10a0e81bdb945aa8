// The charger agent. It decides who sets its power: the strategy's charger role, the coordinator's profile, or the
// fallback. The fallback takes over when the link has been silent or the profile has expired. A charger that follows
// profiles goes back only on a fresh one, since the one that it held may no longer be safe.
#pragma once

#include <memory>

#include "agents/charger_link.hpp"
#include "agents/control.hpp"
#include "agents/outlet.hpp"
#include "agents/sensors.hpp"

namespace plugsim::agents {

class Charger final : private PublicKnowledge<host::ChargerServices>, private ChargerLink::Owner {
public:
    /// `post` is null under a local strategy.
    Charger(Site& site, std::uint32_t number, const Control& control, Post* post);

    void start();
    void plug_in(const scenarios::Session& session);
    /// Closes the session of a car that is still there.
    void end_run();
    StatusReport make_report() override;

private:
    /// What the coordinator is told of whenever it changes.
    struct Reported {
        std::uint32_t session = 0;
        std::uint32_t power_changes = 0;
        bool in_fallback = false;
        bool has_profile = false;
        bool online = true;
        bool operator==(const Reported&) const = default;
    };

    void wake(host::Instance& instance) override;
    void send(std::uint32_t charger, std::string_view topic, std::span<const std::uint8_t> bytes) override;
    const plugsim_status& status() override;
    void set_power_kw(host::Instance& instance, double power_kw) override;
    [[nodiscard]] double voltage_pu() const override { return site_.grid().voltage_pu(number_); }
    [[nodiscard]] double frequency_hz() const override { return site_.frequency_hz(); }
    void wake_outside(host::Instance& instance, std::uint32_t quantity, double low, double high) override;

    void on_profile(const Profile& profile) override;
    void on_data(const PluginData& data) override;
    void on_link_change() override;

    void unplug();
    void on_car_alarm();
    void on_profile_alarm();
    void follow_profile(Cause cause);
    [[nodiscard]] bool online() const { return !link_ || link_->online(); }
    [[nodiscard]] bool in_fallback() const { return fallback_ && in_charge_ == &*fallback_; }
    [[nodiscard]] bool wants_fallback() const;
    void choose_controller(std::uint32_t leaving_event, std::uint32_t entering_event);
    void update(Cause cause);

    Site& site_;
    std::uint32_t number_;
    const Control& control_;
    Outlet outlet_;
    std::unique_ptr<ChargerLink> link_;
    std::unique_ptr<Sensors> sensors_;  // made when first asked for
    std::optional<host::Instance> main_;
    std::optional<host::Instance> fallback_;
    host::Instance* in_charge_ = nullptr;  // null without a car, or while the charger follows profiles itself
    double set_point_kw_ = 0;              // of the instance in charge

    Profile profile_;
    enum class Command : std::uint8_t { awaited, valid, lapsed } command_ = Command::awaited;
    double command_kw_ = 0;

    plugsim_status status_{};
    Reported reported_;
    engine::Alarm car_alarm_;
    engine::Alarm profile_alarm_;
};

}  // namespace plugsim::agents
