// A trace: everything in one replication that no controller can influence, drawn before the run.
#pragma once

#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "engine/random.hpp"
#include "scenarios/reading/clock.hpp"
#include "scenarios/series.hpp"

namespace plugsim::scenarios {

inline constexpr std::size_t max_chargers = 1'000'000;
inline constexpr std::size_t max_sessions = 20'000'000;
inline constexpr std::size_t max_outages = 20'000'000;
inline constexpr Duration max_run = std::chrono::days{100 * 366};

struct ChargerSpec {
    std::string name;
    std::string bus;  ///< empty leaves it to the grid
    double rating_kw = 0;
    double min_power_kw = 0;
    double step_kw = 0;  ///< 0 if set-points are continuous
    double discharge_kw = 0;
    std::uint32_t phase_count = 1;
    std::uint32_t phase = 0;  ///< its first, from 1; 0 leaves it to the grid

    /// A positive power, rounded down to the charger's steps.
    [[nodiscard]] double stepped(double power_kw) const {
        return step_kw > 0 ? std::min(power_kw, std::floor(power_kw / step_kw + 1e-9) * step_kw) : power_kw;
    }
};

struct BatterySpec {
    double capacity_kwh = 0;  ///< 0 if the car has no battery model
    double arrival_soc = 0;
    double min_soc = 0;
    double taper_soc = 1;  ///< 1 for an ideal battery
    double efficiency = 1;
    double discharge_efficiency = 1;
};

/// One stay of a car at a charger. Energy is measured at the charger's meter.
struct Session {
    std::uint64_t charger = 0;
    Time arrival;
    Time departure;
    double energy_kwh = 0;
    Time stated_departure;
    double stated_energy_kwh = 0;
    double car_kw = 0;
    BatterySpec battery;
};

struct Outage {
    static constexpr std::uint64_t coordinator = std::numeric_limits<std::uint64_t>::max();
    std::uint64_t charger = coordinator;
    engine::Interval during;
};

struct Placement {
    std::vector<std::string> buses;  ///< none spreads it over the grid's loads
    std::uint32_t phase = 0;         ///< from 1; 0 for all, or for each in turn
};

/// Load or generation other than the cars.
struct Demand {
    std::string name;
    Series power_kw;  ///< in all, and positive for generation too
    double kvar_per_kw = 0;
    bool generation = false;
    /// The number of equal single-phase parts, such as homes; 0 if it is spread evenly.
    std::uint32_t count = 0;
    Placement placement;

    [[nodiscard]] double sign() const { return generation ? -1 : 1; }
};

/// What happens around the cars.
struct Background {
    std::vector<Demand> demands;
    Series forecast_factor{1.0};  ///< the coordinators' forecast over the truth
    Series price_per_kwh;
    Series ambient_c{20.0};
    std::optional<Series> frequency_hz;
    Series lost_generation_kw;
    /// By name, for those of an island's generators that trip: 1 while it runs, else 0.
    std::vector<std::pair<std::string, Series>> generators;
};

struct Trace {
    engine::Replication replication;
    engine::Interval period;
    Clock clock;
    std::vector<ChargerSpec> chargers;
    /// In order of arrival, which lies within the period. Those of one charger do not overlap.
    std::vector<Session> sessions;
    Background background;
    std::vector<Outage> outages;

    /// What all the sessions need.
    [[nodiscard]] double energy_kwh() const;
};

std::uint64_t hash_of(const Trace& trace);
/// The hash of a sequence of traces, from that of its beginning and that of the next trace.
std::uint64_t chain_hash(std::uint64_t so_far, std::uint64_t next);
std::string format_hash(std::uint64_t hash);

}  // namespace plugsim::scenarios
