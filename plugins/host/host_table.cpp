// The functions of plugsim_host.
#include "plugins/host/calls.hpp"

namespace plugsim::host {

struct HostTable : Calls {
    static plugsim_time now(plugsim_agent* agent) {
        const auto& self = *static_cast<Instance*>(agent);
        return (self.calendar_.now() + self.clock_error_).time_since_epoch().count();
    }
    static void wake_at(plugsim_agent* agent, plugsim_time time) {
        guarded(agent, [&](Instance& self) {
            self.timer_.set(time >= PLUGSIM_NEVER ? engine::never : time_of(time) - self.clock_error_);
        });
    }
    static double random(plugsim_agent* agent) {
        auto& self = *static_cast<Instance*>(agent);
        if (!self.random_) {
            // Keyed by the plugin too, so that a strategy and its fallback draw independently.
            self.random_.emplace(self.identity_.replication, engine::key_of(self.identity_.name),
                                 engine::key_of(self.strategy_.name()) + self.identity_.restarts);
        }
        return self.random_->next();
    }
    static plugsim_time next_time_of_day(plugsim_agent* agent, std::int64_t time_of_day, plugsim_time from) {
        return guarded(agent, [&](Instance& self) {
            if (time_of_day < 0 || Duration{time_of_day} > std::chrono::days{1}) {
                throw std::domain_error{"it gave a time of day outside 00:00 to 24:00"};
            }
            return self.services_.next_time_of_day(Duration{time_of_day}, time_of(from)).time_since_epoch().count();
        });
    }
    static double price(plugsim_agent* agent, plugsim_time time, plugsim_time* until) {
        return guarded(agent, [&](Instance& self) {
            return step(until, [&](Time& end) { return self.services_.price(time_of(time), end); });
        });
    }
    static void send(plugsim_agent* agent, std::uint32_t to, const char* topic, const std::uint8_t* bytes,
                     std::size_t count) {
        guarded(agent, [&](Instance& self) {
            if (topic == nullptr || (bytes == nullptr && count > 0) || count > max_message_bytes) {
                throw std::length_error{
                    fmt::format("it sent a message without a topic, or of more than {} bytes", max_message_bytes)};
            }
            const bool addressed = self.coordinator_ != nullptr && to != PLUGSIM_BROADCAST;
            self.services_.send(addressed ? checked(self, to) : to, topic, {bytes, count});
        });
    }
    static double nominal_hz(plugsim_agent* agent) { return static_cast<Instance*>(agent)->services_.nominal_hz(); }
    static void refuse(plugsim_agent* agent, const char* reason) {
        guarded(agent, [&](Instance& self) { self.refusal_ = reason != nullptr ? reason : "it gives no reason."; });
    }

    static const plugsim_status* status(plugsim_agent* agent) {
        static constexpr plugsim_status blank{.size = sizeof(plugsim_status)};
        const auto* found = guarded(agent, [](Instance& self) { return &charger(self).status(); });
        return found != nullptr ? found : &blank;
    }
    static void set_power_kw(plugsim_agent* agent, double power_kw) {
        guarded(agent, [&](Instance& self) { charger(self).set_power_kw(self, finite(power_kw)); });
    }
    static double voltage_pu(plugsim_agent* agent) {
        return guarded(agent, [](Instance& self) { return charger(self).voltage_pu(); });
    }
    static double frequency_hz(plugsim_agent* agent) {
        return guarded(agent, [](Instance& self) { return charger(self).frequency_hz(); });
    }

    static void wake_outside(plugsim_agent* agent, std::uint32_t quantity, double low, double high) {
        guarded(agent, [&](Instance& self) {
            if (quantity > PLUGSIM_FREQUENCY || std::isnan(low) || std::isnan(high)) {
                throw std::domain_error{"it asked to watch an unknown quantity, or a band with NaN for an edge"};
            }
            charger(self).wake_outside(self, quantity, low, high);
        });
    }

    static std::int64_t sample_period(plugsim_agent* agent) {
        return guarded(agent, [](Instance& self) { return charger(self).sample_period().count(); });
    }
    static void watch_samples(plugsim_agent* agent, bool on) {
        guarded(agent, [&](Instance& self) { charger(self).watch_samples(self, on); });
    }

    static std::uint32_t charger_count(plugsim_agent* agent) {
        return guarded(agent, [](Instance& self) { return coordinator(self).charger_count(); });
    }
    static const char* charger_name(plugsim_agent* agent, std::uint32_t index) {
        const char* name =
            guarded(agent, [&](Instance& self) { return coordinator(self).charger_name(checked(self, index)); });
        return name != nullptr ? name : "";
    }
    static const plugsim_peer* peer(plugsim_agent* agent, std::uint32_t index) {
        static constexpr plugsim_status blank_status{.size = sizeof(plugsim_status)};
        static constexpr plugsim_peer blank{.size = sizeof(plugsim_peer), .status = &blank_status};
        const auto* found =
            guarded(agent, [&](Instance& self) { return &coordinator(self).peer(checked(self, index)); });
        return found != nullptr ? found : &blank;
    }
    static void send_profile(plugsim_agent* agent, std::uint32_t to, const plugsim_period* first, std::uint32_t count,
                             plugsim_time expires) {
        guarded(agent, [&](Instance& self) {
            if (first == nullptr || count == 0 || count > max_periods) {
                throw std::length_error{fmt::format("it sent a profile that has not 1 to {} periods", max_periods)};
            }
            const std::span periods{first, count};
            for (const plugsim_period& period : periods) {
                finite(period.power_kw);
            }
            if (!std::ranges::is_sorted(periods, {}, &plugsim_period::from)) {
                throw std::domain_error{"it sent a profile whose periods are not in order of time"};
            }
            coordinator(self).send_profile(self, checked(self, to), periods, time_of(expires));
        });
    }
    static double rating_kva(plugsim_agent* agent) {
        return guarded(agent, [](Instance& self) { return coordinator(self).rating_kva(); });
    }
    static double forecast_kw(plugsim_agent* agent, plugsim_time time, plugsim_time* until) {
        return guarded(agent, [&](Instance& self) {
            return step(until, [&](Time& end) { return coordinator(self).forecast_kw(time_of(time), end); });
        });
    }
    static double phase_rating_kva(plugsim_agent* agent) {
        return guarded(agent, [](Instance& self) { return coordinator(self).phase_rating_kva(); });
    }
    static double phase_forecast_kw(plugsim_agent* agent, std::uint32_t phase, plugsim_time time, plugsim_time* until) {
        return guarded(agent, [&](Instance& self) {
            if (phase > 2) {
                throw std::out_of_range{"it named a phase other than 0, 1 and 2"};
            }
            return step(until,
                        [&](Time& end) { return coordinator(self).phase_forecast_kw(phase, time_of(time), end); });
        });
    }
    static const plugsim_meter* meter(plugsim_agent* agent) {
        return guarded(agent, [](Instance& self) { return coordinator(self).meter(); });
    }
    static void watch_meter(plugsim_agent* agent, bool on) {
        guarded(agent, [&](Instance& self) { coordinator(self).watch_meter(self, on); });
    }

    static constexpr plugsim_host table{
        .size = sizeof(plugsim_host),
        .now = now,
        .wake_at = wake_at,
        .random = random,
        .next_time_of_day = next_time_of_day,
        .price = price,
        .send = send,
        .nominal_hz = nominal_hz,
        .refuse = refuse,
        .extension = find_extension,
        .status = status,
        .set_power_kw = set_power_kw,
        .voltage_pu = voltage_pu,
        .frequency_hz = frequency_hz,
        .wake_outside = wake_outside,
        .sample_period = sample_period,
        .watch_samples = watch_samples,
        .charger_count = charger_count,
        .charger_name = charger_name,
        .peer = peer,
        .send_profile = send_profile,
        .rating_kva = rating_kva,
        .forecast_kw = forecast_kw,
        .phase_rating_kva = phase_rating_kva,
        .phase_forecast_kw = phase_forecast_kw,
        .meter = meter,
        .watch_meter = watch_meter,
    };
};

constinit const plugsim_host host_table = HostTable::table;

}  // namespace plugsim::host
