#include "agents/charger.hpp"

#include <algorithm>
#include <utility>

namespace plugsim::agents {
namespace {

// Observers hear of these even if they change nothing.
bool always_told(Cause cause) {
    constexpr std::array causes{Cause::revision, Cause::warmed_up, Cause::reboot,
                                Cause::restart,  Cause::fault,     Cause::repair};
    return std::ranges::find(causes, cause) != causes.end();
}

}  // namespace

Charger::Charger(Site& site, std::uint32_t number, const Control& control, Post* post)
    : PublicKnowledge{site},
      site_{site},
      number_{number},
      control_{control},
      outlet_{site, number},
      tell_of_sensors_{[this](std::uint32_t event) { on_sensors(event); }},
      recorder_{site, {outlet_.spec().name, number}},
      car_alarm_{site.calendar(), engine::Phase::world, this, engine::calls<&Charger::on_car_alarm>},
      profile_alarm_{site.calendar(), engine::Phase::agents, this, engine::calls<&Charger::on_profile_alarm>},
      response_alarm_{site.calendar(), engine::Phase::agents, this, engine::calls<&Charger::on_response_alarm>},
      report_alarm_{site.calendar(), engine::Phase::sense, this, engine::calls<&Charger::send_report>} {
    make_instances();
    if (post != nullptr) {
        link_ = std::make_unique<ChargerLink>(site, *post, number, static_cast<ChargerLink::Owner&>(*this));
    }
}

void Charger::make_instances() {
    const host::Identity identity{site_.trace().replication, outlet_.spec().name, restarts_};
    host::ChargerServices& services = *this;
    const auto unmanaged = outlet_.spec().unmanaged;
    if (unmanaged) {
        main_.emplace(*control_.unmanaged.at(*unmanaged), site_.calendar(), identity, services);
    } else if (control_.strategy->descriptor().charger != nullptr) {
        main_.emplace(*control_.strategy, site_.calendar(), identity, services);
    }
    // A strategy that does not know stationary batteries would never call one back from a fallback.
    if (control_.fallback != nullptr && !unmanaged && !outlet_.spec().stationary) {
        fallback_.emplace(*control_.fallback, site_.calendar(), identity, services);
    }
}

void Charger::start() {
    each_instance([&](host::Instance& instance) { instance.handle(PLUGSIM_START); });
}

void Charger::plug_in(const scenarios::Session& session) {
    if (outlet_.vehicle() != nullptr) {
        unplug();  // the last car leaves in this same instant
    }
    outlet_.plug_in(session);
    booked_as_ = diary_.redeem(session.arrival);
    begin_stay();
    choose_controller(PLUGSIM_UNPLUG, PLUGSIM_PLUG_IN);
    update(Cause::plug_in);
}

// From no power and no command.
void Charger::begin_stay() {
    const scenarios::ChargerSpec& spec = outlet_.spec();
    if (spec.response_delay > Duration{0} || spec.ramp_kw_per_s > 0 || faults_.may_slow) {
        response_ = std::make_unique<Response>(spec);
        response_->set_delay(spec.response_delay + faults_.delay);
    }
    command_ = online() || !fallback_ ? Command::awaited : Command::lapsed;
}

void Charger::suffer(const scenarios::Malfunction& fault, bool begins) {
    const ChargerFaults before = faults_;
    faults_.note(fault, begins);
    latched_ = latched_ && faults_.stuck > 0;
    if (response_) {
        response_->set_delay(outlet_.spec().response_delay + faults_.delay);
    }
    if (faults_.down() != before.down()) {
        faults_.down() ? shut_down() : restart();
        return;
    }
    set_clock();
    if (outlet_.vehicle() == nullptr) {
        return;
    }
    const Cause cause = begins ? Cause::fault : Cause::repair;
    if (command_ == Command::valid && faults_.clock_error != before.clock_error) {
        follow_profile(cause);
    } else {
        update(cause);
    }
}

void Charger::shut_down() {
    relieve();
    in_charge_ = nullptr;
    main_.reset();
    fallback_.reset();
    recorder_.withdraw_all();
    if (sensors_) {
        sensors_->end_stay();
    }
    if (link_) {
        link_->halt();
    }
    latched_ = false;
    profile_ = {};
    command_ = Command::awaited;
    command_kw_ = 0;
    profile_alarm_.cancel();
    response_alarm_.cancel();
    report_alarm_.cancel();
    response_.reset();
    update(Cause::reboot);
}

void Charger::restart() {
    ++restarts_;
    make_instances();
    set_clock();
    if (link_) {
        link_->restart();
    }
    start();
    if (outlet_.vehicle() != nullptr) {
        begin_stay();
    }
    has_news_ = true;
    update(Cause::restart);
}

void Charger::set_clock() {
    each_instance([&](host::Instance& instance) { instance.set_clock_error(faults_.clock_error); });
}

void Charger::unplug() {
    outlet_.unplug(false);
    command_ = Command::awaited;
    command_kw_ = 0;
    booked_as_ = revisions_ = 0;
    profile_alarm_.cancel();
    response_alarm_.cancel();
    response_.reset();
    choose_controller(PLUGSIM_UNPLUG, PLUGSIM_PLUG_IN);
    recorder_.withdraw_all();
    if (sensors_) {
        sensors_->end_stay();
    }
    update(Cause::unplug);
}

void Charger::book(const scenarios::Booking& booking) {
    diary_.add(booking, outlet_.spec().stepped(outlet_.spec().rating_kw));
    send_report();
}

void Charger::revise(const scenarios::Revision& revision) {
    const scenarios::Session& session = outlet_.vehicle()->session();
    const bool announced = revision.stated_departure != session.stated_departure ||
                           revision.stated_energy_kwh != session.stated_energy_kwh;
    const bool was_full = outlet_.vehicle()->full();
    outlet_.revise(revision);
    revisions_ += announced ? 1 : 0;
    has_news_ = announced || was_full != outlet_.vehicle()->full();
    if (announced && in_charge_ != nullptr) {
        in_charge_->handle(PLUGSIM_REVISION);
    }
    if (was_full && online() && (command_ == Command::lapsed || local_now() >= profile_.expires)) {
        command_ = Command::awaited;  // nobody renews the command of a full car
    }
    // A full car has stopped following its profile.
    if (command_ == Command::valid && !profile_alarm_.pending() && was_full) {
        follow_profile(Cause::revision);
    } else {
        update(Cause::revision);
    }
}

void Charger::end_warm_up() {
    if (!online()) {
        site_.probes().link.emit({site_.now(), number_, false, false});
    }
    if (outlet_.vehicle() != nullptr) {
        update(Cause::warmed_up);
    }
    recorder_.repeat();
}

void Charger::end_run() {
    if (const Vehicle* vehicle = outlet_.vehicle()) {
        outlet_.unplug(vehicle->session().departure > site_.now());
    }
}

void Charger::on_car_alarm() {
    if (outlet_.vehicle()->session().departure <= site_.now()) {
        unplug();
    } else {
        update(outlet_.reach_change());
    }
}

void Charger::on_profile(const Profile& profile) {
    if (outlet_.vehicle() != nullptr && profile.session == outlet_.session() && !latched_) {
        profile_ = profile;
        command_ = Command::valid;
        follow_profile(Cause::command);
    }
}

void Charger::on_profile_alarm() { follow_profile(Cause::profile_step); }

void Charger::follow_profile(Cause cause) {
    if (local_now() >= profile_.expires) {
        command_ = Command::lapsed;
        cause = Cause::command_expired;
        profile_alarm_.cancel();
    } else {
        Time until;
        command_kw_ = profile_.power_kw(local_now(), until);
        until = std::min(until, profile_.expires);
        profile_alarm_.set(until < engine::never ? until - faults_.clock_error : until);
    }
    choose_controller(PLUGSIM_HAND_OVER, PLUGSIM_TAKE_OVER);
    if (in_charge_ != nullptr) {
        in_charge_->handle(PLUGSIM_COMMAND);
    }
    update(cause);
}

void Charger::on_data(const PluginData& data) {
    each_instance([&](host::Instance& instance) { instance.deliver(0, data.topic, data.bytes); });
    update(Cause::message);
}

// A strategy with a charger role may need no profile to carry on, once its coordinator is known to be there.
bool Charger::resume_without_profile() {
    const bool resumes = main_ && command_ == Command::lapsed;
    command_ = resumes ? Command::awaited : command_;
    return resumes;
}

void Charger::on_poll() {
    if (resume_without_profile()) {
        update(Cause::link_restored);
    }
}

void Charger::on_link_change() {
    if (outlet_.vehicle() == nullptr) {
        return;
    }
    if (!online() && fallback_ && !rides_through()) {
        command_ = Command::lapsed;
        profile_alarm_.cancel();
    } else if (online()) {
        resume_without_profile();
    }
    update(online() ? Cause::link_restored : Cause::link_lost);
}

bool Charger::wants_fallback() const {
    const bool unsteered =
        command_ == Command::lapsed || (command_ == Command::awaited && control_.fallback_before_first_command);
    // A strategy may have no command for a full car, which must not keep it under a fallback that discharges.
    return fallback_ && (latched_ || (!online() && !rides_through()) || (unsteered && !outlet_.vehicle()->full()));
}

// Undoes what the instance in charge has asked of the charger.
void Charger::relieve() {
    if (sensors_) {
        sensors_->clear();
    }
    outlet_.pass_target(false);
    baseline_kw_.reset();
    reports_at_readings_ = false;
}

void Charger::choose_controller(std::uint32_t leaving_event, std::uint32_t entering_event) {
    host::Instance* wanted = nullptr;
    if (outlet_.vehicle() != nullptr) {
        wanted = wants_fallback() ? &*fallback_ : main_ ? &*main_ : nullptr;
        latched_ = latched_ || (faults_.stuck > 0 && command_ == Command::lapsed && wants_fallback());
    }
    if (wanted == in_charge_) {
        return;
    }
    if (host::Instance* leaving = std::exchange(in_charge_, wanted)) {
        leaving->handle(leaving_event);
        leaving->cancel_timer();
        relieve();
    }
    set_point_kw_ = 0;
    if (wanted != nullptr) {
        wanted->handle(entering_event);
    }
}

Limit Charger::drive(double set_point_kw) {
    if (faults_.down()) {
        outlet_.apply(0);
        return Limit::down;
    }
    if (faults_.ignoring == 0 || !link_ || in_fallback() || outlet_.spec().unmanaged) {
        return respond(set_point_kw);
    }
    const Limit limit = respond(outlet_.spec().rating_kw);
    return outlet_.power_kw() > set_point_kw ? Limit::ignored : limit;
}

Limit Charger::respond(double set_point_kw) {
    if (!response_) {
        return outlet_.apply(set_point_kw);
    }
    const double due_kw = response_->follow(outlet_.within_ratings(set_point_kw), site_.now());
    if (response_alarm_.due() != response_->next_change()) {
        response_alarm_.set(response_->next_change());
    }
    if (response_->settled()) {
        return outlet_.apply(set_point_kw);
    }
    outlet_.apply(due_kw);
    return Limit::response;
}

// Every stimulus ends here: the hardware follows whoever is in charge, and observers and the coordinator are told.
void Charger::update(Cause cause) {
    choose_controller(PLUGSIM_HAND_OVER, PLUGSIM_TAKE_OVER);
    const bool has_profile = command_ == Command::valid;
    const double set_point_kw = in_charge_ != nullptr ? set_point_kw_ : has_profile ? command_kw_ : 0;
    const Limit limit = drive(set_point_kw);
    if (!outlet_.active()) {
        profile_alarm_.cancel();
    }
    const Vehicle* vehicle = outlet_.vehicle();
    car_alarm_.set(vehicle != nullptr ? std::min(vehicle->session().departure, outlet_.next_change()) : engine::never);

    const Reported now{outlet_.session(), in_fallback(), has_profile, vehicle == nullptr || online()};
    const bool moved = outlet_.power_changes() != published_changes_;
    const bool changed = now != reported_ || cause == Cause::taper;
    // A set-point that the hardware refuses changes nothing, but it is why the car is not charging.
    const bool refused = limit == Limit::minimum_current || (limit == Limit::ignored && cause == Cause::command);
    if (moved || changed || refused || baseline_kw_ != published_baseline_kw_ ||
        (vehicle != nullptr && always_told(cause))) {
        const host::Strategy* source = in_charge_ != nullptr ? &in_charge_->strategy()
                                       : has_profile         ? control_.strategy
                                                             : nullptr;
        site_.probes().power.emit({site_.now(), number_, cause, outlet_.power_kw(), set_point_kw, limit,
                                   source != nullptr ? std::string_view{source->name()} : "", in_fallback(), vehicle,
                                   baseline_kw_});
    }
    reported_ = now;
    published_changes_ = outlet_.power_changes();
    published_baseline_kw_ = baseline_kw_;
    if (changed || has_news_ || (moved && !reports_at_readings_)) {
        send_report();
    } else if (moved && link_ && !report_alarm_.pending()) {
        report_alarm_.set(site_.last_reading() + site_.meter_every());
    }
}

void Charger::send_report() {
    has_news_ = false;
    if (link_ && !faults_.down()) {
        link_->report();
    }
}

StatusReport Charger::make_report() {
    status();
    const double peak_kw = status_.has_profile ? profile_.peak_kw(local_now()) : 0;
    const auto& alone = fallback_ ? fallback_ : main_;
    status_.fallback_kw = alone ? alone->ceiling_kw(status_) : std::min(peak_kw, status_.rating_kw);
    if (fallback_ && rides_through()) {
        const double kept_kw = std::min(peak_kw, status_.rating_kw);
        status_.fallback_kw = profile_.expires < engine::never ? std::max(kept_kw, status_.fallback_kw) : kept_kw;
    }
    // The coordinator dates what it hears by its own clock.
    plugsim_status dated = status_;
    dated.time -= faults_.clock_error.count();
    dated.arrival -= dated.session != 0 ? faults_.clock_error.count() : 0;
    return {.status = dated,
            .reading = site_.last_reading(),
            .power_at_reading_kw = outlet_.power_at_reading_kw(),
            .profile_peak_kw = peak_kw,
            .bookings = diary_.next()};
}

}  // namespace plugsim::agents
