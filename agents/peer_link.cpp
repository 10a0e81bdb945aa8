#include "agents/peer_link.hpp"

#include <algorithm>
#include <utility>

namespace plugsim::agents {

PeerLink::PeerLink(Site& site, Post& post, comms::LinkId link, std::uint32_t number, const plugsim_status& installed,
                   Owner& owner)
    : LinkEnd{site, post, link, comms::Direction::up},
      owner_{owner},
      number_{number},
      installed_{installed},
      status_{installed},
      alarm_{site.calendar(), engine::Phase::agents, this, engine::calls<&PeerLink::on_alarm>} {}

void PeerLink::send_profile(std::span<const plugsim_period> periods, Time expires) {
    if (status_.unmanaged) {
        return;
    }
    profile_ = Profile{status_.session, expires, {periods.begin(), periods.end()}};
    // What applies at once does so whatever the charger's clock shows.
    if (plugsim_period& first = profile_->periods.front(); first.from <= site().now().time_since_epoch().count()) {
        first.from = -PLUGSIM_NEVER;
    }
    renews_ = expires >= engine::never && protocol().command_lifetime;
    polling_ = doubtful_ = false;
    begin_request();
}

void PeerLink::forget() {
    status_ = installed_;
    peer_ = {sizeof(plugsim_peer), false, false, false, 0, &status_};
    bookings_.reset();
    profile_.reset();
    renews_ = polling_ = refused_ = doubtful_ = recalled_ = false;
    acknowledged_peak_kw_ = unacknowledged_peak_kw_ = 0;
    alarm_.cancel();
}

void PeerLink::restart() {
    begin_again();
    polling_ = true;
    begin_request();
}

// Makes the next message a new one, with a full lifetime if it is a profile.
void PeerLink::renew() {
    ++sent_;
    refused_ = false;
    if (polling_) {
        return;
    }
    renew_at_ = engine::never;
    if (renews_) {
        profile_->expires = site().now() + *protocol().command_lifetime;
        renew_at_ = site().now() + protocol().command_renewal.value_or(*protocol().command_lifetime / 2);
    }
    unacknowledged_peak_kw_ = std::max(unacknowledged_peak_kw_, profile_->peak_kw(site().now()));
}

void PeerLink::begin_request() {
    renew();
    const Time earlier_deadline = peer_.pending && !peer_.overdue ? alarm_.due() : engine::never;
    peer_.pending = true;
    retries_.reset();
    transmit();
    // A stream of new profiles must not hide that none of them is being answered.
    alarm_.set_by(earlier_deadline);
    update_ceiling();
}

void PeerLink::transmit() {
    send(polling_ ? Message{sent_, Poll{}} : Message{sent_, *profile_});
    alarm_.set(online() ? site().now() + retries_.attempt(protocol()) : engine::never);
}

void PeerLink::on_alarm() {
    if (!peer_.pending) {
        polling_ = recalled_ = !profile_;
        doubtful_ = false;
        begin_request();
        return;
    }
    if (refused_) {
        renew();
    }
    transmit();
    if (!peer_.overdue) {
        peer_.overdue = true;
        update_ceiling();
        owner_.on_peer_change(number_, nullptr);
    }
}

void PeerLink::on_message(const Message& message) {
    if (const auto* data = std::get_if<PluginData>(&message.body)) {
        owner_.on_data(number_, *data);
        return;
    }
    const auto& report = std::get<StatusReport>(message.body);
    if (report.wants_acknowledgement) {
        send({message.sequence, Acknowledgement{}});
    }
    if (message.sequence > received_) {
        received_ = message.sequence;
        on_status(report);
    }
}

void PeerLink::on_status(const StatusReport& report) {
    status_ = report.status;
    recalled_ = recalled_ && status_.in_fallback;
    bookings_ = report.bookings;
    peer_.bookings = bookings_ ? bookings_->data() : nullptr;
    peer_.booking_count = bookings_ ? bookings_->size() : 0;
    peer_.reachable = true;
    acknowledged_peak_kw_ = report.profile_peak_kw;
    // Sending it again at once would never end with a charger for which every profile has already expired.
    refused_ = report.answers >= sent_ && peer_.pending && !polling_ && !status_.has_profile && profile_matters() &&
               (renews_ || site().now() < profile_->expires);
    if (report.answers >= sent_ && !refused_) {
        if (std::exchange(peer_.pending, false)) {
            alarm_.cancel();
        }
        peer_.overdue = polling_ = false;
        unacknowledged_peak_kw_ = 0;
        plan_resend();
    }
    update_ceiling();
    owner_.on_peer_change(number_, &report);
}

bool PeerLink::profile_matters() const {
    return profile_ && profile_->session == status_.session && status_.session != 0 &&
           (status_.accepted_kw > 0 || status_.max_discharge_kw > 0);
}

// A strategy that has nothing new to say still gets its charger back from the fallback, with its last profile. If a
// crash has wiped that out, a poll serves a strategy whose chargers need none. A profile that may never have arrived
// is sent only to end a fallback, since the strategy may have moved on and be content with what the charger does.
void PeerLink::plan_resend() {
    if (!profile_ && status_.in_fallback && status_.commanded && !recalled_) {
        alarm_.set_by(site().now() + protocol().retry_wait);
    } else if (!profile_matters() || (doubtful_ && !status_.in_fallback)) {
        alarm_.cancel();
    } else if (status_.has_profile) {
        alarm_.set(renew_at_);
    } else {
        const Time time = site().now() + protocol().retry_wait;
        alarm_.set(renews_ || time < profile_->expires ? time : engine::never);
    }
}

void PeerLink::on_link_change() {
    if (!online()) {
        peer_.reachable = false;
        alarm_.cancel();
        owner_.on_peer_change(number_, nullptr);
    } else if (!peer_.reachable || (peer_.pending && !alarm_.pending())) {
        // The poll also makes the charger ignore any older profile that is still on its way.
        doubtful_ = doubtful_ || (peer_.pending && !polling_);
        polling_ = true;
        begin_request();
    }
}

void PeerLink::update_ceiling() {
    const bool may_fall_back = status_.in_fallback || (peer_.overdue && renews_);
    const double allowed_kw =
        std::max({acknowledged_peak_kw_, unacknowledged_peak_kw_, may_fall_back ? status_.fallback_kw : 0});
    peer_.ceiling_kw = std::max(status_.power_kw, std::min(allowed_kw, status_.accepted_kw));
}

}  // namespace plugsim::agents
