// All that a plugin can learn from its agent, or make it do. These interfaces are the information barrier.
#pragma once

#include <plugsim/abi.h>

#include <limits>
#include <optional>
#include <span>
#include <string_view>

#include "engine/time.hpp"

namespace plugsim::host {

class Instance;

/// A plugin's own message may hold this many bytes, and a profile this many periods.
inline constexpr std::size_t max_message_bytes = 1 << 20;
inline constexpr std::uint32_t max_periods = 100'000;

/// A name in a plugin's results may have this many bytes, an agent this many values, and a row this many cells.
inline constexpr std::size_t max_name_bytes = 64;
inline constexpr std::size_t max_values = 64;
inline constexpr std::uint32_t max_cells = 64;

class RecordServices {
public:
    virtual ~RecordServices() = default;
    [[nodiscard]] virtual bool values_wanted() const = 0;
    [[nodiscard]] virtual bool rows_wanted() const = 0;
    virtual void publish(std::string_view name, double value) = 0;
    virtual void add_row(std::string_view table, std::span<const plugsim_cell> cells) = 0;
    virtual void warn(std::string_view plugin, std::string_view text) = 0;
};

/// For either role.
class AgentServices {
public:
    virtual ~AgentServices() = default;
    virtual void wake(Instance& instance) = 0;
    [[nodiscard]] virtual Time next_time_of_day(Duration time_of_day, Time from) const = 0;
    virtual double price(Time time, Time& until) const = 0;
    virtual void send(std::uint32_t charger, std::string_view topic, std::span<const std::uint8_t> bytes) = 0;
    [[nodiscard]] virtual double nominal_hz() const { return 50; }
    virtual RecordServices* record() { return nullptr; }
    [[nodiscard]] virtual std::optional<plugsim_terms> terms() const { return std::nullopt; }
};

class ChargerServices : public AgentServices {
public:
    virtual const plugsim_status& status() = 0;
    virtual void set_power_kw(Instance& instance, double power_kw) = 0;
    [[nodiscard]] virtual double voltage_pu() const = 0;
    [[nodiscard]] virtual double frequency_hz() const = 0;
    virtual void wake_outside(Instance& /*instance*/, std::uint32_t /*quantity*/, double /*low*/, double /*high*/) {}
    [[nodiscard]] virtual Duration sample_period() const { return std::chrono::minutes{1}; }
    virtual void watch_samples(Instance& /*instance*/, bool /*on*/) {}
    virtual void pass_target(Instance& /*instance*/, bool /*on*/) {}
    virtual void set_baseline_kw(Instance& /*instance*/, double /*power_kw*/) {}
    virtual void report_at_readings(Instance& /*instance*/, bool /*on*/) {}
    virtual void report() {}
};

class TopologyServices {
public:
    virtual ~TopologyServices() = default;
    [[nodiscard]] virtual std::uint32_t transformer(std::uint32_t charger) const = 0;
    [[nodiscard]] virtual double impedance_ohm(std::uint32_t charger) const = 0;
    /// `drop_pu` is one longer than `charger_kw`.
    virtual bool solve(Time /*time*/, std::span<const double> /*charger_kw*/, std::span<double> /*drop_pu*/,
                       double& /*source_pu*/, Time& /*until*/) const {
        return false;
    }
};

class CoordinatorServices : public AgentServices {
public:
    [[nodiscard]] virtual std::uint32_t charger_count() const = 0;
    [[nodiscard]] virtual const char* charger_name(std::uint32_t /*charger*/) const { return ""; }
    [[nodiscard]] virtual const plugsim_peer& peer(std::uint32_t charger) const = 0;
    virtual void send_profile(Instance& instance, std::uint32_t charger, std::span<const plugsim_period> periods,
                              Time expires) = 0;
    [[nodiscard]] virtual double rating_kva() const = 0;
    virtual double forecast_kw(Time time, Time& until) const = 0;
    [[nodiscard]] virtual double phase_rating_kva() const { return std::numeric_limits<double>::infinity(); }
    virtual double phase_forecast_kw(std::uint32_t /*phase*/, Time time, Time& until) const {
        return forecast_kw(time, until) / 3;
    }
    virtual const plugsim_meter* meter() { return nullptr; }
    virtual void watch_meter(Instance& /*instance*/, bool /*on*/) {}
    virtual double signal_kw(Time& /*until*/) const { return 0; }
    [[nodiscard]] virtual const TopologyServices* topology() const { return nullptr; }
};

}  // namespace plugsim::host
