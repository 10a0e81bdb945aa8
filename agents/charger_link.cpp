#include "agents/charger_link.hpp"

namespace plugsim::agents {

ChargerLink::ChargerLink(Site& site, Post& post, comms::LinkId link, Owner& owner)
    : LinkEnd{site, post, link, comms::Direction::down},
      owner_{owner},
      retry_alarm_{site.calendar(), engine::Phase::agents, this, engine::calls<&ChargerLink::on_retry>} {}

void ChargerLink::report() {
    if (answering_) {
        return;  // the answer carries the change, and the coordinator asks again if it is lost
    }
    unacknowledged_ = sent_ + 1;
    retries_.reset();
    on_retry();
}

void ChargerLink::halt() {
    unacknowledged_ = 0;
    retry_alarm_.cancel();
}

void ChargerLink::reconnect() {
    send({0, Handshake{protocol().reconnection->handshake_bytes}});
    report();
}

void ChargerLink::on_retry() {
    if (online() || !retries_.exhausted(protocol())) {
        send_status(true);
        retry_alarm_.set_after(retries_.attempt(protocol()));
    }
}

void ChargerLink::send_status(bool wants_acknowledgement) {
    StatusReport report = owner_.make_report();
    report.answers = received_;
    report.wants_acknowledgement = wants_acknowledgement;
    send({++sent_, report});
}

void ChargerLink::on_message(const Message& message) {
    if (std::holds_alternative<Acknowledgement>(message.body)) {
        if (message.sequence >= unacknowledged_) {
            unacknowledged_ = 0;
            retry_alarm_.cancel();
        }
    } else if (const auto* data = std::get_if<PluginData>(&message.body)) {
        owner_.on_data(*data);
    } else if (message.sequence >= received_) {  // else a later one has overtaken it
        if (message.sequence > received_) {
            const auto* profile = std::get_if<Profile>(&message.body);
            answering_ = true;
            profile != nullptr ? owner_.on_profile(*profile) : owner_.on_poll();
            answering_ = false;
        }
        received_ = message.sequence;
        send_status(false);
    }
}

void ChargerLink::on_link_change() {
    const std::uint32_t before = sent_;
    owner_.on_link_change();
    if (online() && unacknowledged_ != 0 && sent_ == before) {
        report();
    }
}

}  // namespace plugsim::agents
