// A car's demand, and its schedule: power as a step function of time.
#pragma once

#include "plugins/common/slots.hpp"

#include <vector>

namespace plugsim::sph {

inline double hours(Duration span) { return Hours{span}.count(); }

/// Energy below this is rounding.
inline constexpr double crumb_kwh = 1e-9;

/// What is to be scheduled for one car (eqs. 10 and 11). The energy fits the window at `max_kw`.
struct Demand {
    Time from;
    Time to;
    double energy_kwh = 0;
    double max_kw = 0;
    double min_kw = 0;   ///< the charger draws nothing below this
    double step_kw = 0;  ///< ... and only multiples of this, unless it is 0
    std::uint32_t charger = 0;
};

class Schedule {
public:
    Schedule() = default;
    /// `power_kw[i]` holds from `edges[i]` to `edges[i + 1]`.
    Schedule(std::span<const Time> edges, std::span<const double> power_kw);

    /// Adds a stretch that begins no earlier than the end of all others.
    void append(Time from, Time to, double power_kw);

    /// In order of time. The last has no power.
    [[nodiscard]] const std::vector<Period>& periods() const { return periods_; }
    [[nodiscard]] bool empty() const { return periods_.empty(); }
    [[nodiscard]] double power_kw(Time time) const;
    [[nodiscard]] Time next_change(Time time) const;
    [[nodiscard]] double energy_kwh(Time from = Time::min(), Time to = never) const;
    /// The part within a window, ending early once it has delivered `most_kwh`.
    [[nodiscard]] Schedule part(Time from, Time to, double most_kwh = std::numeric_limits<double>::infinity()) const;

    /// Calls `visit(from, to, power_kw)` for each stretch with power.
    template <typename Visit>
    void for_each(Visit visit) const {
        for (std::size_t i = 0; i + 1 < periods_.size(); ++i) {
            if (periods_[i].power_kw > 0) {
                visit(to_time(periods_[i].from), to_time(periods_[i + 1].from), periods_[i].power_kw);
            }
        }
    }

private:
    std::vector<Period> periods_;
};

/// Whether a schedule has the demand's energy within its window, but for rounding.
bool meets(const Schedule& schedule, const Demand& demand);
/// The highest power up to `power_kw` that the charger can draw.
double level_below(const Demand& demand, double power_kw);

/// The two ends of a window, and the multiples of `slot` between them.
std::vector<Time> slot_edges(Time from, Time to, Duration slot);
/// Adds the times within the window at which a schedule changes. `sort_edges` then puts them in order.
void add_edges(std::vector<Time>& edges, const Schedule& schedule, Time from, Time to);
void sort_edges(std::vector<Time>& edges);

/// The energy that would have to be added or taken away to turn one schedule into the other, from `from` on.
double difference_kwh(const Schedule& one, const Schedule& other, Time from);
/// The sum of two schedules, cut off at `max_kw`.
Schedule sum(const Schedule& one, const Schedule& other, double max_kw);
/// What is due within `delay` of `from` comes that much later, on top of what is due then, as far as `max_kw` allows.
Schedule delayed(const Schedule& schedule, Time from, Duration delay, double max_kw);

/// Moves what exceeds `max_kw` to the nearest slots that have room. The energy stays the same if it fits at all.
void spill_over(std::span<const Time> edges, std::span<double> power_kw, double max_kw);
/// The nearest schedule that the charger's minimum and steps allow, with the same energy. Rounding errors are carried
/// on in time, from a start that differs between chargers, so that equal cars do not switch together.
Schedule for_hardware(const Schedule& schedule, const Demand& demand, Duration slot);
/// Makes a schedule meet a demand that has changed: it is cut to the window, and then ends early or is raised
/// in proportion to the room that it leaves.
Schedule mended(const Schedule& schedule, const Demand& demand, Duration slot);

/// The fractional parts of the multiples of the golden ratio: any run of them is spread evenly from 0 to 1.
inline double scattered(std::size_t index) {
    return static_cast<double>(static_cast<std::uint32_t>(index + 1) * 2654435769U) / 4294967296.0;
}

}  // namespace plugsim::sph
