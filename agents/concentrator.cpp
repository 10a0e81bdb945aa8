#include "agents/concentrator.hpp"

#include <algorithm>

namespace plugsim::agents {

Concentrator::Concentrator(Site& site, Post& post, const Control& control)
    : Coordinator{site, post, control, "the concentrator"},

      next_reading_{site.now()},
      alarm_{site.calendar(), engine::Phase::sense, this, engine::calls<&Concentrator::on_reading>} {
    site.probes().grid.connect([this](const GridChange& change) {
        catch_up();
        load_kw_ = change.state.power_kw;
        load_kvar_ = change.state.reactive_kvar;
    });
}

const plugsim_meter* Concentrator::meter() {
    catch_up();
    return reading_ ? &*reading_ : nullptr;
}

void Concentrator::watch_meter(host::Instance& instance, bool on) {
    if (on == (std::ranges::count(watchers_, &instance) > 0)) {
        return;
    }
    std::erase(watchers_, &instance);
    if (on) {
        watchers_.push_back(&instance);
    }
    catch_up();
    alarm_.set(watchers_.empty() ? engine::never : next_reading_);
}

void Concentrator::catch_up() {
    if (next_reading_ <= site().calendar().sensed_until()) {
        read(site().last_reading());
    }
}

void Concentrator::read(Time time) {
    next_reading_ = time + site().meter_every();
    reading_ = {sizeof(plugsim_meter),
                time.time_since_epoch().count(),
                next_reading_.time_since_epoch().count(),
                load_kw_,
                load_kvar_,
                load_kw_ - reported_kw_};
}

void Concentrator::on_reading() {
    read(site().now());
    alarm_.set(next_reading_);
    told_ = watchers_;
    for (host::Instance* instance : told_) {
        instance->handle(PLUGSIM_METER);
    }
}

void Concentrator::note(std::uint32_t charger, const StatusReport* report) {
    if (report == nullptr && peer(charger).reachable) {
        return;
    }
    catch_up();
    accounts_.resize(std::max<std::size_t>(accounts_.size(), charger + 1));
    Account& account = accounts_[charger];
    const double power_kw = report != nullptr ? report->status.power_kw : 0;
    if (reading_) {
        const Time read_at{Duration{reading_->time}};
        const double believed_kw = account.reading == reading_->time ? account.at_reading_kw : account.power_kw;
        const double at_reading_kw =
            report != nullptr && report->reading == read_at ? report->power_at_reading_kw : power_kw;
        reading_->other_kw -= at_reading_kw - believed_kw;
        account.at_reading_kw = at_reading_kw;
        account.reading = reading_->time;
    }
    reported_kw_ += power_kw - account.power_kw;
    account.power_kw = power_kw;
}

}  // namespace plugsim::agents
