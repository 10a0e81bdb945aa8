// Stand-ins for the host, which test a plugin through its C interface with no simulator. They need no test framework.
//
//     plugsim::testing::StandInCharger charger{plugsim_entry(), {{"gentle_for", 600}}};
//     charger.plug_in({.needed_kwh = 20, .max_power_kw = 10, .stay = std::chrono::hours{8}});
//     charger.advance(std::chrono::minutes{10});
//
// The clock starts at midnight UTC. What the agent knows is in public members, for a test to set. Both stand-ins have
//
//     now(), advance(span)      the clock; the plugin's timer rings whenever it is due
//     deliver(topic, bytes)     a message, and for a coordinator also the charger that it is from
//     handle(kind)              any event of abi.h
//     sent                      the plugin's messages, each with its charger, topic and bytes
//     draw, price_per_kwh, nominal_hz      what `random`, `price` and `nominal_hz` give
//
// There are no extensions. A bad setting, a plugin's failure or refusal, a set-point that is not finite and a call
// that belongs to the other role throw std::runtime_error.
#pragma once

#include <plugsim/detail/stand_in.hpp>

namespace plugsim::testing {

/// An 11 kW charger. Its car draws the set-point at once, within the limits in `status`, until it needs no more.
class StandInCharger : public detail::StandIn {
public:
    explicit StandInCharger(const plugsim_plugin* plugin, const Settings& settings = {})
        : StandIn{plugin, plugin->charger, settings} {
        host().status = [](plugsim_agent* agent) -> const Status* { return &self(agent).status; };
        host().set_power_kw = [](plugsim_agent* agent, double power_kw) {
            if (Status& known = self(agent).status; self(agent).check_finite(power_kw) && self(agent).in_charge_) {
                known.power_kw = drawn_kw(known, power_kw);
            }
        };
        host().voltage_pu = [](plugsim_agent* agent) { return self(agent).voltage_pu_; };
        host().frequency_hz = [](plugsim_agent* agent) {
            return self(agent).frequency_hz_.value_or(self(agent).nominal_hz);
        };
        host().wake_outside = [](plugsim_agent* agent, std::uint32_t quantity, double low, double high) {
            self(agent).bands_[quantity] = {low, high};
        };
        host().sample_period = [](plugsim_agent*) { return Duration{std::chrono::minutes{1}}.count(); };
        host().watch_samples = [](plugsim_agent* agent, bool on) { self(agent).sampling_ = on; };
    }

    void plug_in(const Car& car = {}) { begin(car, PLUGSIM_PLUG_IN); }
    /// As a fallback is put in charge of a car that is already there.
    void take_over(const Car& car = {}) { begin(car, PLUGSIM_TAKE_OVER); }
    void unplug() {
        status = emptied(status);
        end(PLUGSIM_UNPLUG);
    }
    /// The car stays, and draws nothing.
    void hand_over() {
        end(PLUGSIM_HAND_OVER);
        status.power_kw = 0;
    }
    /// A new sample, with the events that the plugin has asked for. Until the first, both are nominal.
    void measure(double voltage_pu, double frequency_hz) {
        voltage_pu_ = voltage_pu;
        frequency_hz_ = frequency_hz;
        if (sampling_) {
            handle(PLUGSIM_SAMPLE);
        }
        if (std::ranges::any_of(bands_, [&](const auto& band) {
                const double value = band.first == PLUGSIM_VOLTAGE ? voltage_pu : frequency_hz;
                return value < band.second.first || value > band.second.second;
            })) {
            bands_.clear();
            handle(PLUGSIM_THRESHOLD);
        }
    }

    [[nodiscard]] double power_kw() const { return status.power_kw; }
    [[nodiscard]] double ceiling_kw() const { return ceiling_of(status); }

    Status status = vacant();

private:
    static StandInCharger& self(plugsim_agent* agent) { return of<StandInCharger>(agent); }
    void begin(const Car& car, std::uint32_t kind) {
        status = status_of(car, status);
        status.power_kw = 0;
        in_charge_ = true;
        handle(kind);
    }
    void end(std::uint32_t kind) {
        if (std::exchange(in_charge_, false)) {
            handle(kind);
        }
        cancel_timer();
        bands_.clear();
        sampling_ = false;
    }
    void flow(Hours span) override {
        const double energy_kwh = std::min(status.power_kw * span.count(), status.needed_kwh);
        status.time = to_abi(now());
        status.delivered_kwh += energy_kwh;
        status.needed_kwh -= energy_kwh;
        status.state_of_charge += status.capacity_kwh > 0 ? energy_kwh / status.capacity_kwh : 0;
        if (status.needed_kwh <= 0 && status.power_kw > 0) {
            status.power_kw = status.accepted_kw = 0;
        }
    }

    double voltage_pu_ = 1;
    std::optional<double> frequency_hz_;
    bool in_charge_ = false;
    std::map<std::uint32_t, std::pair<double, double>> bands_;
    bool sampling_ = false;
};

/// A concentrator of 11 kW chargers, which obey and answer a profile only when the test says so.
class StandInCoordinator : public detail::StandIn {
public:
    struct Link {
        std::string name;
        Status status = vacant();
        Peer peer{sizeof(Peer), true, false, false, 0, &status, nullptr, 0};
        std::vector<Period> profile;  ///< the last that the plugin sent
    };

    StandInCoordinator(const plugsim_plugin* plugin, std::uint32_t charger_count, const Settings& settings = {})
        : StandIn{plugin, plugin->coordinator, settings}, chargers(charger_count) {
        for (std::uint32_t charger = 0; charger < charger_count; ++charger) {
            chargers[charger].name = std::to_string(charger);
        }
        host().charger_count = [](plugsim_agent* agent) {
            return static_cast<std::uint32_t>(self(agent).chargers.size());
        };
        host().charger_name = [](plugsim_agent* agent, std::uint32_t charger) {
            return self(agent).chargers.at(charger).name.c_str();
        };
        host().peer = [](plugsim_agent* agent, std::uint32_t charger) -> const Peer* {
            return &self(agent).chargers.at(charger).peer;
        };
        host().send_profile = [](plugsim_agent* agent, std::uint32_t charger, const Period* periods,
                                 std::uint32_t count, plugsim_time) {
            Link& link = self(agent).chargers.at(charger);
            link.profile.assign(periods, periods + count);
            for (const Period& period : link.profile) {
                self(agent).check_finite(period.power_kw);
            }
            link.peer.pending = true;
            link.peer.ceiling_kw = std::max(link.peer.ceiling_kw, self(agent).obeyed_kw(charger));
        };
        host().rating_kva = [](plugsim_agent* agent) { return self(agent).rating_kva; };
        host().forecast_kw = [](plugsim_agent* agent, plugsim_time, plugsim_time* until) {
            return steady(self(agent).forecast_kw, until);
        };
        host().phase_rating_kva = [](plugsim_agent*) { return unlimited; };
        host().phase_forecast_kw = [](plugsim_agent* agent, std::uint32_t, plugsim_time, plugsim_time* until) {
            return steady(self(agent).forecast_kw / 3, until);
        };
        host().meter = [](plugsim_agent* agent) -> const Meter* {
            return self(agent).meter_.size > 0 ? &self(agent).meter_ : nullptr;
        };
        host().watch_meter = [](plugsim_agent* agent, bool on) { self(agent).watching_ = on; };
    }

    void plug_in(std::uint32_t charger, const Car& car = {}) {
        chargers.at(charger).status = status_of(car, chargers.at(charger).status);
        report(charger);
    }
    void unplug(std::uint32_t charger) {
        chargers.at(charger).status = emptied(chargers.at(charger).status);
        chargers.at(charger).profile.clear();
        acknowledge(charger);
    }
    /// The charger follows its last profile, and says so.
    void acknowledge(std::uint32_t charger) {
        Link& link = chargers.at(charger);
        link.status.time = to_abi(now());
        link.status.commanded = link.status.has_profile = !link.profile.empty();
        link.status.command_kw = commanded_kw(charger);
        link.status.power_kw = link.peer.ceiling_kw = obeyed_kw(charger);
        link.peer.pending = link.peer.overdue = false;
        report(charger);
    }
    void set_reachable(std::uint32_t charger, bool reachable) {
        chargers.at(charger).peer.reachable = reachable;
        report(charger);
    }
    /// A reading of this load, beside what the chargers have said they draw. The next is due in a minute.
    void read_meter(double other_kw) {
        meter_ = {};
        meter_.size = sizeof meter_;
        meter_.time = to_abi(now());
        meter_.next_time = to_abi(now() + std::chrono::minutes{1});
        meter_.power_kw = meter_.other_kw = other_kw;
        for (const Link& link : chargers) {
            meter_.power_kw += link.status.power_kw;
        }
        if (watching_) {
            handle(PLUGSIM_METER);
            advance({});
        }
    }

    /// What the last profile asks for now.
    [[nodiscard]] double commanded_kw(std::uint32_t charger) const {
        double power_kw = 0;
        for (const Period& period : chargers.at(charger).profile) {
            power_kw = period.from <= to_abi(now()) ? period.power_kw : power_kw;
        }
        return power_kw;
    }

    std::deque<Link> chargers;
    double rating_kva = unlimited;
    double forecast_kw = 0;

private:
    static StandInCoordinator& self(plugsim_agent* agent) { return of<StandInCoordinator>(agent); }
    [[nodiscard]] double obeyed_kw(std::uint32_t charger) const {
        return drawn_kw(chargers[charger].status, commanded_kw(charger));
    }
    void report(std::uint32_t charger) {
        handle(PLUGSIM_PEER, charger);
        advance({});  // a plugin may put off its answer to the end of the instant
    }

    Meter meter_{};
    bool watching_ = false;
};

}  // namespace plugsim::testing
