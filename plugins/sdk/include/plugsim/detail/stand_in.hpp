// What the stand-ins for the two roles have in common: the clock, the timer, and the host functions of both roles.
#pragma once

#include <plugsim/detail/hardware.hpp>
#include <plugsim/detail/stand_in_params.hpp>

#include <utility>

namespace plugsim::testing {

struct Car {
    double needed_kwh = 20;
    double max_power_kw = 10;
    Duration stay = std::chrono::hours{10};
};

struct SentMessage {
    std::uint32_t charger;
    std::string topic;
    std::vector<std::uint8_t> bytes;
};

namespace detail {

class StandIn {
public:
    StandIn(const StandIn&) = delete;
    StandIn& operator=(const StandIn&) = delete;

    [[nodiscard]] Time now() const { return now_; }
    /// Moves the clock, and rings the plugin's timer whenever it is due.
    void advance(Duration span) {
        const Time end = now_ + span;
        for (int at_once = 0; wake_ <= end; at_once = wake_ > now_ ? 0 : at_once + 1) {
            if (at_once > 1000) {
                throw std::runtime_error{"the plugin keeps waking itself in one instant"};
            }
            pass_to(std::exchange(wake_, never));
            handle(PLUGSIM_WAKE);
        }
        pass_to(end);
    }
    /// Any event of abi.h. `charger` matters only to a coordinator.
    void handle(std::uint32_t kind, std::uint32_t charger = 0) {
        dispatch({sizeof(plugsim_event), kind, charger, nullptr, nullptr, 0});
    }
    void deliver(const char* topic, std::span<const std::uint8_t> bytes, std::uint32_t charger = 0) {
        dispatch({sizeof(plugsim_event), PLUGSIM_MESSAGE, charger, topic, bytes.data(), bytes.size()});
    }

    double draw = 0.5;  ///< what `random` gives
    double price_per_kwh = 0;
    double nominal_hz = 50;
    std::vector<SentMessage> sent;

protected:
    StandIn(const plugsim_plugin* plugin, const plugsim_role* role, const Settings& settings) : role_{role} {
        if (role == nullptr) {
            throw std::runtime_error{std::string{plugin->name} + " does not have this role"};
        }
        fill_host();
        const CheckedParams checked{*plugin, settings};
        const plugsim_params params = checked.params();
        if (const char* reason = role->create(&params, &instance_)) {
            throw std::runtime_error{reason};
        }
    }
    virtual ~StandIn() { role_->destroy(instance_); }

    template <typename Derived = StandIn>
    static Derived& of(plugsim_agent* agent) {
        return static_cast<Derived&>(*reinterpret_cast<StandIn*>(agent));
    }
    static double steady(double value, plugsim_time* until) {
        if (until != nullptr) {
            *until = PLUGSIM_NEVER;
        }
        return value;
    }
    [[nodiscard]] Status status_of(const Car& car, Status status) {
        status.session = ++sessions_;
        status.time = status.arrival = to_abi(now_);
        status.stated_departure = to_abi(now_ + car.stay);
        status.needed_kwh = car.needed_kwh;
        status.max_power_kw = status.accepted_kw = std::min(car.max_power_kw, status.rating_kw);
        return status;
    }
    static Status vacant() {
        Status status{};
        status.size = sizeof status;
        status.rating_kw = 11;
        status.phases = 1;
        status.online = true;
        return status;
    }

    /// The same charger, without its car.
    [[nodiscard]] Status emptied(const Status& status) const {
        Status empty = vacant();
        empty.time = to_abi(now_);
        empty.rating_kw = status.rating_kw;
        empty.discharge_rating_kw = status.discharge_rating_kw;
        empty.min_power_kw = status.min_power_kw;
        empty.step_kw = status.step_kw;
        empty.ramp_kw_per_s = status.ramp_kw_per_s;
        empty.response_delay = status.response_delay;
        empty.phases = status.phases;
        empty.unmanaged = status.unmanaged;
        empty.online = status.online;
        empty.fallback_kw = status.fallback_kw;
        return empty;
    }
    /// What a charger makes of a set-point.
    static double drawn_kw(const Status& status, double set_point_kw) {
        const double most_kw = set_point_kw > 0 ? status.accepted_kw : status.max_discharge_kw;
        const double size_kw =
            set_point_kw + plugsim::detail::rounding >= status.max_power_kw
                ? set_point_kw
                : plugsim::detail::level_below_kw(std::abs(set_point_kw), status.min_power_kw, status.step_kw);
        return set_point_kw < 0 ? 0 - std::min(size_kw, most_kw) : std::min(size_kw, most_kw);
    }

    /// Fails the event in hand, once the plugin's call has returned, unless the power is finite.
    bool check_finite(double power_kw) {
        if (!std::isfinite(power_kw)) {
            failure_ = "the plugin gave a set-point that is not a finite number";
        }
        return std::isfinite(power_kw);
    }
    plugsim_host& host() { return host_; }
    void cancel_timer() { wake_ = never; }
    /// The clock has just moved on by that much.
    virtual void flow(Hours /*span*/) {}
    [[nodiscard]] double ceiling_of(const Status& status) const {
        return role_->ceiling_kw != nullptr ? role_->ceiling_kw(instance_, &status) : status.rating_kw;
    }

private:
    // Until a role takes them over, its functions report their misuse.
    template <typename Result, typename... Arguments>
    static void forbid(Result (*&function)(plugsim_agent*, Arguments...)) {
        function = [](plugsim_agent* agent, Arguments...) -> Result {
            of(agent).failure_ = "the plugin called a function of the other role";
            if constexpr (std::is_same_v<Result, const Status*>) {
                static const Status status = vacant();
                return &status;
            } else if constexpr (std::is_same_v<Result, const Peer*>) {
                static const Status status = vacant();
                static const Peer peer{sizeof(Peer), false, false, false, 0, &status, nullptr, 0};
                return &peer;
            } else {
                return Result();
            }
        };
    }

    void fill_host() {
        [](auto&... functions) { (forbid(functions), ...); }(
            host_.status, host_.set_power_kw, host_.voltage_pu, host_.frequency_hz, host_.wake_outside,
            host_.sample_period, host_.watch_samples, host_.charger_count, host_.charger_name, host_.peer,
            host_.send_profile, host_.rating_kva, host_.forecast_kw, host_.phase_rating_kva, host_.phase_forecast_kw,
            host_.meter, host_.watch_meter);
        host_.size = sizeof host_;
        host_.now = [](plugsim_agent* agent) { return to_abi(of(agent).now_); };
        host_.wake_at = [](plugsim_agent* agent, plugsim_time time) {
            of(agent).wake_ = std::max(to_time(time), of(agent).now_);
        };
        host_.random = [](plugsim_agent* agent) { return of(agent).draw; };
        host_.next_time_of_day = [](plugsim_agent*, plugsim_duration time_of_day, plugsim_time from) {
            constexpr std::int64_t day = Duration{std::chrono::days{1}}.count();
            return from + ((time_of_day - from) % day + day) % day;
        };
        host_.price = [](plugsim_agent* agent, plugsim_time, plugsim_time* until) {
            return steady(of(agent).price_per_kwh, until);
        };
        host_.send = [](plugsim_agent* agent, std::uint32_t charger, const char* topic, const std::uint8_t* bytes,
                        std::size_t count) {
            of(agent).sent.push_back({charger, topic, {bytes, bytes + count}});
        };
        host_.nominal_hz = [](plugsim_agent* agent) { return of(agent).nominal_hz; };
        host_.refuse = [](plugsim_agent* agent, const char* reason) { of(agent).failure_ = reason; };
        host_.extension = [](plugsim_agent*, const char*) -> const void* { return nullptr; };
    }

    void pass_to(Time time) { flow(time - std::exchange(now_, time)); }

    // START comes just before the first event, so that a test can set the agent up first.
    void dispatch(const plugsim_event& event) {
        if (!std::exchange(started_, true) && event.kind != PLUGSIM_START) {
            handle(PLUGSIM_START);
        }
        const char* reason = role_->handle(instance_, &event, &host_, reinterpret_cast<plugsim_agent*>(this));
        if (reason != nullptr || !failure_.empty()) {
            throw std::runtime_error{failure_.empty() ? reason : std::exchange(failure_, {})};
        }
    }

    const plugsim_role* role_;
    plugsim_host host_{};
    void* instance_ = nullptr;
    Time now_{};
    Time wake_ = never;
    bool started_ = false;
    std::uint32_t sessions_ = 0;
    std::string failure_;
};

}  // namespace detail
}  // namespace plugsim::testing
