// The part of a checked scenario from which traces are drawn.
#pragma once

#include <functional>
#include <optional>
#include <span>

#include "scenarios/comms_settings.hpp"
#include "scenarios/distribution.hpp"
#include "scenarios/reading/preferences.hpp"
#include "scenarios/resampling.hpp"
#include "scenarios/trace.hpp"
#include "scenarios/wander.hpp"

namespace plugsim::scenarios {

/// Strategies plan past the end of the run, so what is known of the following days is kept.
inline constexpr std::chrono::days horizon{2};

/// A time that comes back every day.
struct DailyTime {
    enum class Form {
        time_of_day,  ///< seconds past midnight
        elapsed,      ///< seconds after the start of the run's day
        dated,        ///< seconds of wall time since 1970, on the first day
    };
    Form form = Form::time_of_day;
    Distribution seconds;
    double median_s = 0;
};

struct BatteryModel {
    Distribution capacity_kwh;
    std::optional<Distribution> arrival_soc;
    Distribution target_soc = 1;
    std::optional<Distribution> soc_change;  ///< in place of the target
    Distribution min_soc = 0.2;
    Distribution taper_soc = 1;
    Distribution efficiency = 1;
    Distribution discharge_efficiency = 1;
    Distribution max_soc = BatterySpec{}.max_soc;
    Distribution max_c_rate = BatterySpec{}.max_c_rate;
    Distribution usable_kwh = BatterySpec{}.usable_kwh;
};

struct SensorModel {
    SensorSpec common;           ///< without offset and bias
    std::uint32_t instants = 0;  ///< the number of offsets that there can be; 0 for any
    Distribution voltage_bias_pu;
    Distribution frequency_bias_hz;
};

struct BookingModel {
    double probability = 1;
    Distribution ahead_s;
    Distribution arrival_error_s;
};

struct ChangeModel {
    double probability = 1;
    Distribution share_of_stay;
    Distribution energy_factor = 1;
    Distribution earlier_s;
    bool announced = true;
};

/// Cars that come back every day, each to its own charger.
struct Habit {
    DailyTime arrival;
    std::optional<DailyTime> departure;
    Distribution stay_s;  ///< if there is no departure
    std::optional<Distribution> energy_kwh;
};

struct Behaviour;

/// A log's rows, on chargers of which only the names and buses are known.
struct Recording {
    std::vector<ChargerSpec> chargers;
    std::vector<Session> sessions;
    std::vector<Preferences> preferences;  ///< by session; empty if the log has none
};

/// A recording, cut into days for copies of its chargers to draw from.
struct RecordedDays {
    struct Stay {
        Duration offset;  ///< of its arrival, from the beginning of its day
        std::size_t session;
    };
    std::vector<std::vector<Stay>> days;
    DayPool pool;
    bool keeps_first_copy = false;  ///< as it was recorded
};

struct Group {
    std::string name;
    std::optional<Distribution> count;  ///< a log may have none
    /// A group has one of these three.
    std::optional<Habit> habit;
    std::shared_ptr<const Behaviour> model;
    Recording recording;
    std::optional<RecordedDays> recorded_days;

    Distribution charger_kw;
    std::optional<Distribution> car_kw;
    Distribution discharge_kw;
    std::optional<std::uint32_t> phase_count;
    Placement placement;
    bool whole_amperes = false;
    Distribution min_current_a;
    std::optional<BatteryModel> battery;
    Distribution stated_departure_error_s;
    Distribution stated_energy_factor = 1;
    Distribution response_delay_s;
    Distribution ramp_kw_per_s;
    std::optional<std::uint32_t> unmanaged;  ///< the place of its plugin in `World::unmanaged`
    double unmanaged_share = 1;
    std::optional<SensorModel> sensors;
    std::optional<BookingModel> bookings;
    std::optional<ChangeModel> changes;

    /// Unless the scenario says otherwise, a charger of more than 32 A at 240 V has three phases.
    [[nodiscard]] std::uint32_t phases_at(double rating_kw) const {
        return phase_count.value_or(rating_kw > 7.7 ? 3 : 1);
    }
    /// The highest count that a replication is likely to draw.
    [[nodiscard]] double most_cars() const { return cars_at(1 - 1e-9); }
    /// Its cars as the scenario is written. A log has one for each of its chargers.
    [[nodiscard]] double usual_cars() const { return cars_at(0.5); }
    [[nodiscard]] double cars_at(double probability) const {
        return count ? std::round(count->quantile(probability)) : static_cast<double>(recording.chargers.size());
    }
    [[nodiscard]] bool logged() const { return !habit && !model; }
    /// The name of a charger that has none of its own. `index` counts from 0.
    [[nodiscard]] std::string charger_name(std::size_t index) const { return name + '-' + std::to_string(index + 1); }
};

struct Fault {
    enum class Target : std::uint8_t { chargers, gateways, coordinator };  ///< the last has the meter too
    /// A row of an outage log.
    struct Logged {
        std::string name;  ///< empty for all targets
        engine::Interval during;
    };

    Target target = Target::chargers;
    std::optional<Malfunction::Kind> kind;  ///< none for an outage in both directions
    Distribution amount_s;
    engine::Interval during;
    std::vector<std::string> only;  ///< sorted names of chargers, groups or gateways; empty for all
    std::optional<double> share;
    std::optional<double> probability;
    std::optional<OnOff> intermittent;
    double correlation = 0;
    std::vector<Logged> log;  ///< sorted by name
};

/// Chargers that are dealt out in turn among some of the gateways.
struct Homing {
    std::vector<std::string> names;  ///< sorted, of chargers or groups; empty for all that no other names
    std::uint32_t first_gateway = 0;
    std::uint32_t gateway_count = 1;
    bool by_site = false;  ///< each goes to the gateway of its site instead
};

/// What a feeder's transformers feed. Site 0 lies behind none of them.
struct Sites {
    std::vector<std::string> transformers;  ///< of the sites from 1 on
    std::function<std::vector<std::uint32_t>(std::span<const ChargerSpec>)> of_chargers;
};

/// How one of the background's demands differs between replications.
struct LoadVariation {
    std::size_t demand = 0;
    /// One of these is added to it on each day. Their times count from the epoch, which stands for the day's beginning.
    std::vector<std::vector<Series::Step>> days;
    DayPool pool;
    std::optional<Wander> noise;    ///< multiplies it
    std::optional<Series> running;  ///< 0 while it is tripped
};

struct StationaryBattery {
    ChargerSpec charger;
    BatterySpec battery;
};

struct World {
    engine::Interval period;  ///< all that is simulated
    Duration warm_up{};       ///< the first part of it
    Clock clock;
    double phase_voltage_v = 230;
    std::vector<Group> fleet;
    Background background;  ///< with an exact forecast
    std::optional<Wander> wandering_frequency;
    double forecast_error = 0;
    double forecast_bias = 0;
    std::vector<Gateway> gateways;
    std::vector<Homing> homings;
    Sites sites;  ///< empty unless gateways go by them
    std::vector<Fault> faults;
    std::vector<StrategyChoice> unmanaged;
    std::vector<StationaryBattery> storage;
    std::vector<LoadVariation> variations;
    /// A generated regulation signal, for a capacity of 1.
    std::optional<Wander> wandering_signal;
    double signal_capacity_kw = 0;

    /// The end of the warm-up.
    [[nodiscard]] Time start() const { return period.from + warm_up; }
    /// The days that the warm-up and the run touch. Day 0 begins at `start`. The second of the pair is past the end.
    [[nodiscard]] std::pair<std::chrono::days, std::chrono::days> day_range() const;
    /// Whether a run without cars differs between replications.
    [[nodiscard]] bool background_varies() const {
        return wandering_frequency || wandering_signal || !variations.empty();
    }
};

Trace draw_trace(const World& world, const engine::Replication& replication);

}  // namespace plugsim::scenarios
