// Works out the room for cars: the limit less the load that cannot be steered. That load is the larger of
//   - the meter's reading less the reachable chargers, and
//   - the forecast, corrected by the meter, plus what is reserved for the chargers out of reach,
// plus any rise that is forecast before the next reading. The same is worked out for each phase that has a limit.
#pragma once

#include <plugsim/room.hpp>

namespace plugsim::detail {

class RoomFinder {
public:
    explicit RoomFinder(const Params& params)
        : limit_kva_{params.optional_number("limit_kva")},
          margin_kw_{params.number("margin_kw")},
          look_ahead_{params.flag("look_ahead")} {}

    [[nodiscard]] double limit_kva(const Coordinator& coordinator) const {
        return limit_kva_.value_or(coordinator.rating_kva());
    }
    [[nodiscard]] double margin_kw() const { return margin_kw_; }

    /// `debt` is what is reserved, as an overdraft on an empty room.
    Room find(const Coordinator& coordinator, const Meter& meter, const Room& debt) {
        Room room{room_under(
            {limit_kva(coordinator), margin_kw_, meter.power_kw, meter.reactive_kvar, meter.other_kw, -debt.total_kw},
            meter, [&](Time time) { return coordinator.forecast_kw(time); }, total_miss_kw_)};
        const double phase_limit_kva = coordinator.phase_rating_kva();
        for (std::uint32_t phase = 0; phase < 3 && phase_limit_kva < unlimited; ++phase) {
            room.phase_kw[phase] = room_under(
                {phase_limit_kva, margin_kw_ / 3, meter.phase_power_kw[phase], meter.phase_reactive_kvar[phase],
                 meter.phase_other_kw[phase], -debt.phase_kw[phase]},
                meter, [&](Time time) { return coordinator.phase_forecast_kw(phase, time); }, phase_miss_kw_[phase]);
        }
        return room;
    }

private:
    // A feeder's losses grow with the load. So only this share of the limit is used on one,
    static constexpr double lossy_limit_share = 0.99;
    // and each reading gives out this share of the room that it shows.
    static constexpr double lossy_rise_share = 0.8;

    /// One limit, of the transformer or of a phase, and what is known of its load.
    struct Gauge {
        double limit_kva;
        double margin_kw;
        double power_kw;
        double reactive_kvar;
        double other_kw;
        double reserve_kw;
    };

    template <typename Forecast>
    double room_under(const Gauge& gauge, const Meter& meter, Forecast forecast_at, double& forecast_miss_kw) const {
        Step forecast = forecast_at(to_time(meter.time));
        const double forecast_then_kw = forecast.value;
        double highest_kw = forecast.value;
        // A rise at the very instant of the next reading counts, since the cuts take time to arrive.
        while (look_ahead_ && forecast.until <= to_time(meter.next_time)) {
            forecast = forecast_at(forecast.until);
            highest_kw = std::max(highest_kw, forecast.value);
        }
        const double miss_kw = gauge.other_kw - forecast_then_kw;
        if (gauge.reserve_kw == 0) {
            forecast_miss_kw = miss_kw;
        }
        const double other_kw = highest_kw + std::max(miss_kw, forecast_miss_kw + gauge.reserve_kw);
        // A forecast rise is taken to have the power factor of the load that is there.
        const double kvar = std::abs(gauge.reactive_kvar);
        const double other_kvar =
            kvar > 0 ? kvar * (1 + (highest_kw - forecast_then_kw) / std::max(forecast_then_kw, kvar)) : 0;
        const double limit_kva = gauge.limit_kva * (meter.lossy ? lossy_limit_share : 1);
        double room_kw =
            std::sqrt(std::max(0.0, limit_kva * limit_kva - other_kvar * other_kvar)) - gauge.margin_kw - other_kw;
        if (const double charging_kw = gauge.power_kw - gauge.other_kw; meter.lossy && room_kw > charging_kw) {
            room_kw = charging_kw + lossy_rise_share * (room_kw - charging_kw);
        }
        return std::max(0.0, room_kw);
    }

    std::optional<double> limit_kva_;
    double margin_kw_;
    bool look_ahead_;
    // The meter less the forecast, when nothing was last reserved.
    double total_miss_kw_ = 0;
    std::array<double, 3> phase_miss_kw_{};
};

}  // namespace plugsim::detail
