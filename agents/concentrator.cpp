#include "agents/concentrator.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace plugsim::agents {
namespace {

void book(double& total_kw, std::span<double, 3> phase_kw, std::uint32_t phases, double power_kw) {
    total_kw += power_kw;
    for (std::uint32_t phase = 0; phase < 3; ++phase) {
        phase_kw[phase] += (phases >> phase & 1U) != 0 ? power_kw / std::popcount(phases) : 0;
    }
}

}  // namespace

Concentrator::Concentrator(Site& site, Post& post, const Control& control, const power::Attachment& place,
                           const MeterFaults& faults)
    : Coordinator{site, post, control, place.site, "concentrator " + std::to_string(place.site)},
      faults_{faults},
      next_reading_{site.now()},
      alarm_{site.calendar(), engine::Phase::sense, this, engine::calls<&Concentrator::on_reading>} {
    site.solving(place.site, place.part).connect([this](Time /*now*/) { catch_up(); });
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

void Concentrator::forget() {
    catch_up();
    reading_.reset();
    accounts_.clear();
    reported_kw_ = 0;
    phase_reported_kw_ = {};
    watchers_.clear();
    alarm_.cancel();
}

bool Concentrator::read(Time time) {
    // Nothing has changed since the first reading that is due.
    const Time due = std::exchange(next_reading_, time + site().meter_every());
    if (!shown_ || faults_.last_true(time) >= due) {
        shown_ = loading();
    }
    const Time taken = faults_.last_given(time);
    if (taken < due) {
        return false;
    }
    const power::Loading& load = *shown_;
    reading_ = {.size = sizeof(plugsim_meter),
                .lossy = site().grid().lossy(),
                .time = taken.time_since_epoch().count(),
                .next_time = (taken + site().meter_every()).time_since_epoch().count(),
                .power_kw = load.power_kva.real(),
                .reactive_kvar = load.power_kva.imag(),
                .other_kw = load.power_kva.real() - reported_kw_};
    for (std::size_t phase = 0; phase < 3; ++phase) {
        reading_->phase_power_kw[phase] = load.phase_kva[phase].real();
        reading_->phase_reactive_kvar[phase] = load.phase_kva[phase].imag();
        reading_->phase_other_kw[phase] = load.phase_kva[phase].real() - phase_reported_kw_[phase];
    }
    return true;
}

void Concentrator::on_reading() {
    const bool fresh = read(site().now());
    alarm_.set(next_reading_);
    if (!fresh) {
        return;
    }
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
    const std::uint32_t phases = peer(charger).status->phases;
    const double power_kw = report != nullptr ? report->status.power_kw : 0;
    if (reading_) {
        const Time read_at{Duration{reading_->time}};
        const double believed_kw = account.reading == reading_->time ? account.at_reading_kw : account.power_kw;
        double at_reading_kw = power_kw;
        if (report != nullptr && report->reading >= read_at) {
            // A later reading than the last one here means that the meter has died.
            at_reading_kw = report->reading == read_at ? report->power_at_reading_kw : believed_kw;
        }
        book(reading_->other_kw, reading_->phase_other_kw, phases, believed_kw - at_reading_kw);
        account.at_reading_kw = at_reading_kw;
        account.reading = reading_->time;
    }
    book(reported_kw_, phase_reported_kw_, phases, power_kw - account.power_kw);
    account.power_kw = power_kw;
}

}  // namespace plugsim::agents
