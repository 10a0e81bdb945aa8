#include "scenarios/draw_background.hpp"

#include <algorithm>
#include <functional>

namespace plugsim::scenarios {
namespace {

using engine::key_of;
using engine::RandomStream;
using engine::Replication;
using Steps = std::vector<Series::Step>;

Series draw_forecast(const World& world, const Replication& replication) {
    using std::chrono::hours;
    const Distribution factor{{Distribution::Family::normal, 1 + world.forecast_bias, world.forecast_error}};
    const RandomStream stream{replication, 0, key_of("forecast")};
    Steps factors;
    for (hours hour = std::chrono::floor<hours>(-world.warm_up); world.start() + hour < world.period.to; ++hour) {
        factors.push_back({world.start() + hour, std::max(0.0, factor.quantile(stream.at(hour.count())))});
    }
    return Series::from_wall_times(std::move(factors), world.period.from);
}

Series draw_days(const World& world, const LoadVariation& variation, const RandomStream& stream) {
    const auto [first, end] = world.day_range();
    const WallTime origin = world.clock.wall(world.start());
    Steps steps;
    for (auto day = first; day < end + horizon; ++day) {
        for (const Series::Step& step : variation.days[variation.pool.pick(origin + day, stream.at(day.count()))]) {
            steps.push_back({world.clock.instant(origin + day + step.from.time_since_epoch()), step.value});
        }
    }
    return Series::from_wall_times(std::move(steps), world.period.from);
}

void vary(const World& world, const LoadVariation& variation, const Replication& replication, Background& background) {
    const Time from = world.period.from;
    Demand& demand = background.demands[variation.demand];
    const std::uint64_t entity = key_of(demand.name);
    if (!variation.days.empty()) {
        const Series days_kw = draw_days(world, variation, {replication, entity, key_of("load days")});
        demand.power_kw = combine(demand.power_kw, days_kw, from, std::plus{});
    }
    if (variation.noise) {
        demand.forecast_kw = demand.forecast_kw.value_or(demand.power_kw);
        const Series factor = Series::from_wall_times(
            draw_wander(*variation.noise, world.period, world.start(), replication, entity, key_of("load noise")),
            from);
        demand.power_kw = combine(demand.power_kw, factor, from,
                                  [](double power_kw, double times) { return power_kw * std::max(0.0, times); });
    }
    if (variation.running) {
        trip(demand, *variation.running, from, background.lost_generation_kw);
    }
}

Series draw_frequency_hz(const World& world, const Wander& wander, const Replication& replication) {
    Steps steps = draw_wander(wander, world.period, world.start(), replication, 0, key_of("frequency"));
    steps.pop_back();
    return Series::from_wall_times(std::move(steps), world.period.from);
}

Series draw_signal_kw(const World& world, const Replication& replication) {
    Steps steps =
        draw_wander(*world.wandering_signal, world.period, world.start(), replication, 0, key_of("regulation"));
    for (Series::Step& step : steps) {
        step.value = -world.signal_capacity_kw * std::clamp(step.value, -1.0, 1.0);
    }
    return Series::from_wall_times(std::move(steps), world.period.from);
}

}  // namespace

void trip(Demand& unit, const Series& running, Time from, Series& lost_kw) {
    const Series left_kw = combine(unit.power_kw, running, from, std::multiplies{});
    lost_kw = combine(lost_kw, combine(unit.power_kw, left_kw, from, std::minus{}), from, std::plus{});
    unit.power_kw = left_kw;
    if (unit.forecast_kw) {
        unit.forecast_kw = combine(*unit.forecast_kw, running, from, std::multiplies{});
    }
}

Background draw_background(const World& world, const Replication& replication) {
    Background background = world.background;
    for (const LoadVariation& variation : world.variations) {
        vary(world, variation, replication, background);
    }
    if (world.forecast_error != 0 || world.forecast_bias != 0) {
        background.forecast_factor = draw_forecast(world, replication);
    }
    if (world.wandering_frequency) {
        background.frequency_hz = draw_frequency_hz(world, *world.wandering_frequency, replication);
    }
    if (world.wandering_signal) {
        background.regulation->signal_kw = draw_signal_kw(world, replication);
    }
    return background;
}

}  // namespace plugsim::scenarios
