// A controller's view of the agent that runs it: a thin layer over the host's table. abi.h has the full contracts.
#pragma once

#include <plugsim/abi.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

namespace plugsim {

using Duration = std::chrono::microseconds;
using Time = std::chrono::sys_time<Duration>;
using Hours = std::chrono::duration<double, std::ratio<3600>>;

using Status = plugsim_status;
using Peer = plugsim_peer;
using Meter = plugsim_meter;
using Period = plugsim_period;
using Booking = plugsim_booking;
using Cell = plugsim_cell;

constexpr Time to_time(plugsim_time time) { return Time{Duration{time}}; }
constexpr plugsim_time to_abi(Time time) { return time.time_since_epoch().count(); }
inline constexpr Time never = to_time(PLUGSIM_NEVER);

/// The nearest microsecond to any span. Endless and undefined spans become longer than any run.
template <typename Rep, typename Ratio>
Duration rounded(std::chrono::duration<Rep, Ratio> span) {
    constexpr auto longest = static_cast<double>(PLUGSIM_NEVER);
    const double count = std::chrono::duration<double, std::micro>{span}.count();
    const double bounded = count < longest ? std::max(count, -longest) : longest;
    return std::chrono::round<Duration>(std::chrono::duration<double, std::micro>{bounded});
}

/// A value of a series, and the time of its next change.
struct Step {
    double value;
    Time until;
};

/// Thrown by a controller that finds the scenario unfit for it. The study ends as bad input, with this message.
struct Refusal : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Valid until the controller's call returns.
inline std::span<const Booking> bookings_of(const Peer& peer) { return {peer.bookings, peer.booking_count}; }

/// Valid until `on_message` returns.
struct Message {
    std::string_view topic;
    std::span<const std::uint8_t> bytes;
};

/// What both roles can do. An agent is valid only until the call that it is passed to returns, so keep no copy.
class Agent {
public:
    Agent(const plugsim_host* host, plugsim_agent* agent) : host_{host}, agent_{agent} {}

    [[nodiscard]] Time now() const { return to_time(host_->now(agent_)); }
    /// A controller has one timer, and these replace it.
    void wake_at(Time time) { host_->wake_at(agent_, to_abi(time)); }
    template <typename Rep, typename Ratio>
    void wake_after(std::chrono::duration<Rep, Ratio> delay) {
        wake_at(now() + rounded(delay));
    }
    void cancel_wake() { wake_at(never); }

    /// Uniform between 0 and 1, and the same for the same seed and replication.
    double random() { return host_->random(agent_); }
    /// The first instant from `from` on at which the local clock shows `time_of_day`.
    [[nodiscard]] Time next_time_of_day(Duration time_of_day, Time from) const {
        return to_time(host_->next_time_of_day(agent_, time_of_day.count(), to_abi(from)));
    }
    [[nodiscard]] Step price(Time time) const { return step(host_->price, time); }

    [[nodiscard]] double nominal_hz() const { return host_->nominal_hz(agent_); }

    /// Sets one of this agent's values in the results. A charger's values last until its car leaves.
    void publish(const char* name, double value) {
        if (const plugsim_record* table = record()) {
            table->publish(agent_, name, value);
        }
    }
    /// Adds a row to a table in the results: `add_row("particles", {{"x", x}, {"y", y}})`.
    void add_row(const char* name, std::span<const Cell> cells) {
        if (const plugsim_record* table = record()) {
            table->add_row(agent_, name, cells.data(), static_cast<std::uint32_t>(cells.size()));
        }
    }
    void add_row(const char* name, std::initializer_list<Cell> cells) {
        add_row(name, std::span{cells.begin(), cells.size()});
    }
    void warn(const std::string& text) {
        if (const plugsim_record* table = record()) {
            table->warn(agent_, text.c_str());
        }
    }
    /// False if nothing keeps them. A controller can then spare itself working them out.
    [[nodiscard]] bool values_wanted() const { return record() != nullptr && record()->values_wanted(agent_); }
    [[nodiscard]] bool rows_wanted() const { return record() != nullptr && record()->rows_wanted(agent_); }

    /// One of the optional tables of abi.h, or null: `extension<plugsim_topology>(PLUGSIM_TOPOLOGY)`.
    template <typename Table>
    [[nodiscard]] const Table* extension(const char* name) const {
        return static_cast<const Table*>(host_->extension(agent_, name));
    }
    /// The handle that an extension's functions take.
    [[nodiscard]] plugsim_agent* handle() const { return agent_; }

protected:
    [[nodiscard]] const plugsim_host& host() const { return *host_; }
    [[nodiscard]] Step step(decltype(plugsim_host::price) series, Time time) const {
        plugsim_time until = PLUGSIM_NEVER;
        const double value = series(agent_, to_abi(time), &until);
        return {value, to_time(until)};
    }

private:
    [[nodiscard]] const plugsim_record* record() const { return extension<plugsim_record>(PLUGSIM_RECORD); }

    const plugsim_host* host_;
    plugsim_agent* agent_;
};

class Charger : public Agent {
public:
    using Agent::Agent;

    [[nodiscard]] const Status& status() const { return *host().status(handle()); }
    [[nodiscard]] double max_power_kw() const { return status().max_power_kw; }
    [[nodiscard]] double needed_kwh() const { return status().needed_kwh; }
    [[nodiscard]] Time stated_departure() const { return to_time(status().stated_departure); }
    [[nodiscard]] double voltage_pu() const { return host().voltage_pu(handle()); }
    [[nodiscard]] double frequency_hz() const { return host().frequency_hz(handle()); }

    [[nodiscard]] Duration sample_period() const { return Duration{host().sample_period(handle())}; }
    /// Calls `on_sample` at each of the sensors' samples, until the controller loses charge of the car.
    void watch_samples(bool on) { host().watch_samples(handle(), on); }

    /// Calls `on_threshold` once, as soon as the measurement is outside the band. That ends both watches.
    void wake_if_voltage_outside(double low_pu, double high_pu) {
        host().wake_outside(handle(), PLUGSIM_VOLTAGE, low_pu, high_pu);
    }
    void wake_if_frequency_outside(double low_hz, double high_hz) {
        host().wake_outside(handle(), PLUGSIM_FREQUENCY, low_hz, high_hz);
    }

    /// Negative power discharges the car.
    void set_power_kw(double power_kw) { host().set_power_kw(handle(), power_kw); }
    void send(const char* topic, std::span<const std::uint8_t> bytes) {
        host().send(handle(), 0, topic, bytes.data(), bytes.size());
    }
};

class Coordinator : public Agent {
public:
    using Agent::Agent;

    [[nodiscard]] std::uint32_t charger_count() const { return host().charger_count(handle()); }
    [[nodiscard]] const char* charger_name(std::uint32_t charger) const {
        return host().charger_name(handle(), charger);
    }
    /// It and its status stay at their address, and up to date, for the life of the controller.
    [[nodiscard]] const Peer& peer(std::uint32_t charger) const { return *host().peer(handle(), charger); }
    [[nodiscard]] double rating_kva() const { return host().rating_kva(handle()); }
    [[nodiscard]] Step forecast_kw(Time time) const { return step(host().forecast_kw, time); }
    [[nodiscard]] double phase_rating_kva() const { return host().phase_rating_kva(handle()); }
    [[nodiscard]] Step phase_forecast_kw(std::uint32_t phase, Time time) const {
        plugsim_time until = PLUGSIM_NEVER;
        const double value = host().phase_forecast_kw(handle(), phase, to_abi(time), &until);
        return {value, to_time(until)};
    }
    /// Null before the first reading, and for a schedule builder.
    [[nodiscard]] const Meter* meter() const { return host().meter(handle()); }
    /// Calls `on_meter` at each reading.
    void watch_meter(bool on) { host().watch_meter(handle(), on); }

    void send_profile(std::uint32_t charger, std::span<const Period> periods, Time expires = never) {
        host().send_profile(handle(), charger, periods.data(), static_cast<std::uint32_t>(periods.size()),
                            to_abi(expires));
    }
    /// A profile of one power from now on.
    void send_power_kw(std::uint32_t charger, double power_kw) {
        const Period period{to_abi(now()), power_kw};
        send_profile(charger, {&period, 1});
    }
    void send(std::uint32_t charger, const char* topic, std::span<const std::uint8_t> bytes) {
        host().send(handle(), charger, topic, bytes.data(), bytes.size());
    }
    void broadcast(const char* topic, std::span<const std::uint8_t> bytes) { send(PLUGSIM_BROADCAST, topic, bytes); }
};

}  // namespace plugsim
