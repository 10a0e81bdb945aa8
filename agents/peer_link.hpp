// A coordinator's side of the protocol with one charger: it keeps the charger's last status, sends profiles until
// they are acknowledged, renews them before they expire, and asks for a status when a silence ends. A profile that
// the charger answers but does not put in force counts as unacknowledged.
#pragma once

#include <optional>
#include <span>

#include "agents/link_end.hpp"

namespace plugsim::agents {

class PeerLink final : public LinkEnd {
public:
    class Owner {
    public:
        virtual ~Owner() = default;
        /// `report` is null unless a status has just arrived.
        virtual void on_peer_change(std::uint32_t number, const StatusReport* report) = 0;
        virtual void on_data(std::uint32_t number, const PluginData& data) = 0;
    };

    /// `number` is the charger's among the owner's. `installed` is its status when it was commissioned.
    PeerLink(Site& site, Post& post, comms::LinkId link, std::uint32_t number, const plugsim_status& installed,
             Owner& owner);

    [[nodiscard]] const plugsim_peer& peer() const { return peer_; }
    void send_profile(std::span<const plugsim_period> periods, Time expires);
    void send_data(PluginData data) { send({0, std::move(data)}); }
    /// The coordinator crashes, and knows only what it knew at commissioning. Sequence numbers carry on.
    void forget();
    /// It is back, and asks for a status.
    void restart();

private:
    void on_message(const Message& message) override;
    void on_link_change() override;
    void on_status(const StatusReport& report);
    void on_alarm();
    void begin_request();
    void renew();
    [[nodiscard]] bool profile_matters() const;
    void transmit();
    void plan_resend();
    void update_ceiling();

    Owner& owner_;
    std::uint32_t number_;
    plugsim_status installed_;
    plugsim_status status_;
    plugsim_peer peer_{sizeof(plugsim_peer), true, false, false, 0, &status_};
    std::shared_ptr<const std::vector<plugsim_booking>> bookings_;
    std::uint32_t sent_ = 0;
    std::uint32_t received_ = 0;

    std::optional<Profile> profile_;  // the last one
    bool doubtful_ = false;           // the link failed before it was acknowledged
    bool renews_ = false;
    bool polling_ = false;
    bool refused_ = false;
    bool recalled_ = false;  // polled since its fallback began
    Time renew_at_ = engine::never;
    double acknowledged_peak_kw_ = 0;
    double unacknowledged_peak_kw_ = 0;
    Retries retries_;
    engine::Alarm alarm_;
};

}  // namespace plugsim::agents
