#include "car.hpp"

namespace plugsim::sph {
namespace {

/// A schedule's last power holds this much longer, for what rounding and the delay of messages have left over.
constexpr Duration run_on = std::chrono::minutes{1};

/// A stay that needs longer than this at full power is planned in parts.
constexpr Duration longest_window = std::chrono::days{7};

}  // namespace

void Car::book(const Booking& booking, const Settings& settings) {
    stated = booking;
    deadline =
        std::min(to_time(booking.departure) - settings.finish_early, to_time(booking.arrival) + settings.horizon);
}

void Car::restate(const Status& status, const Settings& settings) {
    session = status.session;
    revision = status.revision;
    book({0, status.time, status.stated_departure, status.needed_kwh, status.max_power_kw}, settings);
    shortfall_reported = false;
    tapers = false;
    if (status.accepted_kw > 0) {
        // The fluid may leave all of a charge to the end of its window, so the taper must fit in after full power.
        const Duration lag = rounded(charging_time(status, status.max_power_kw, settings.taper_from) -
                                     Hours{status.needed_kwh / status.accepted_kw});
        tapers = lag > run_on;
        deadline =
            tapers ? std::min(deadline, to_time(status.stated_departure) - settings.finish_early - lag) : deadline;
    }
}

double Car::needed_kwh(const Status& status, Time now) const {
    if (session == 0) {
        return stated.energy_kwh;
    }
    const Time then = to_time(status.time);
    const double drawn_kwh =
        status.has_profile ? held.energy_kwh(std::max(then, paused_until), now) : status.power_kw * hours(now - then);
    return std::max(0.0, status.needed_kwh - std::min(drawn_kwh, status.accepted_kw * hours(now - then)));
}

Demand Car::demand(const Status& status, Time now, Time earliest) const {
    const Time departure = to_time(stated.departure);
    Demand demand{.from = std::max({now, earliest, paused_until, to_time(stated.arrival)}),
                  .max_kw = session != 0 ? status.accepted_kw : stated.max_power_kw,
                  .min_kw = status.min_power_kw,
                  .step_kw = status.step_kw,
                  .charger = charger};
    demand.to = demand.from;
    const bool overstays = session != 0 && demand.from >= departure;
    const double energy_kwh = needed_kwh(status, now);
    if (demand.max_kw <= 0 || energy_kwh < 1e-6 || (demand.from >= departure && !overstays)) {
        return demand;
    }
    const Duration shortest = std::clamp(rounded(Hours{energy_kwh / demand.max_kw}), Duration{1}, longest_window);
    demand.to = overstays ? demand.from + shortest : std::min(departure, std::max(deadline, demand.from + shortest));
    demand.energy_kwh = std::min(energy_kwh, demand.max_kw * hours(demand.to - demand.from));
    return demand;
}

std::vector<Period> Car::profile(const Status& status, Time now) const {
    std::vector<Period> periods = schedule->part(now, never).periods();
    for (Period& period : periods) {
        period.power_kw = period.power_kw > 0 ? set_point_for_kw(status, period.power_kw) : 0;
    }
    if (periods.empty()) {
        periods.push_back({to_abi(now), 0});
    } else if (tapers) {
        periods.back().power_kw = status.max_power_kw;
    } else {
        periods.back().from += run_on.count();
    }
    // A car that outstays its stated departure, and still takes power, may leave at any moment.
    const plugsim_time late = std::max(stated.departure + run_on.count(), periods.back().from);
    if (late == periods.back().from) {
        periods.pop_back();
    }
    if (late < PLUGSIM_NEVER) {
        periods.push_back({late, status.max_power_kw});
    }
    return periods;
}

}  // namespace plugsim::sph
