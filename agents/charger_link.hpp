// A charger's side of the protocol: it reports its status until that is acknowledged, and answers the coordinator.
#pragma once

#include "agents/link_end.hpp"

namespace plugsim::agents {

class ChargerLink final : public LinkEnd {
public:
    class Owner {
    public:
        virtual ~Owner() = default;
        virtual StatusReport make_report() = 0;
        virtual void on_profile(const Profile& profile) = 0;
        virtual void on_poll() = 0;
        virtual void on_data(const PluginData& data) = 0;
        virtual void on_link_change() = 0;
    };

    ChargerLink(Site& site, Post& post, comms::LinkId link, Owner& owner);

    /// The status has changed.
    void report();
    void send_data(PluginData data) { send({0, std::move(data)}); }
    /// The charger goes down, and comes up again. Sequence numbers carry on, as if they opened with a count of boots.
    void halt();
    void restart() { begin_again(); }

private:
    void reconnect() override;
    void on_message(const Message& message) override;
    void on_link_change() override;
    void on_retry();
    void send_status(bool wants_acknowledgement);

    Owner& owner_;
    std::uint32_t sent_ = 0;
    std::uint32_t received_ = 0;
    std::uint32_t unacknowledged_ = 0;  // the first status that carried the latest change; 0 if it is acknowledged
    bool answering_ = false;
    Retries retries_;
    engine::Alarm retry_alarm_;
};

}  // namespace plugsim::agents
