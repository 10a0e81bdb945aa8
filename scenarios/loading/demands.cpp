// Checks the loads and generation other than the cars, and how they vary between replications.
#include <fmt/core.h>

#include <algorithm>

#include "scenarios/loading/laying.hpp"
#include "scenarios/loading/placement.hpp"
#include "scenarios/loading/sections.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

using std::chrono::days;
using namespace std::chrono_literals;

Series check_pattern(const schema::Load& written, const Context& context) {
    Steps day;
    day.reserve(written.daily_kw_size());
    for (int i = 0; i < written.daily_kw_size(); ++i) {
        day.push_back(
            {Time{Duration{days{1}} * i / written.daily_kw_size()}, written.constant_kw() + written.daily_kw(i)});
    }
    return day.empty() ? Series{written.constant_kw()}
                       : repeat_on_clock(day, days{1}, context.source.at(written, "daily_kw"), context);
}

// Cuts a file into days. One that lies wholly in a gap is left out.
void cut_days(const schema::Load& written, const DataFiles& files, const Context& context, LoadVariation& variation) {
    const auto require = [&](bool holds, std::string_view problem) {
        if (!holds) {
            context.source.fail(written, "resample", problem);
        }
    };
    require(written.has_series(), "there is no file to draw days from. Add one, or remove resample.");
    require(!written.series().has_move_to() && !written.series().repeat(),
            "resample lays the file's days over the run by itself. Remove move_to and repeat.");
    const SeriesFile& file = files.series.at(&written.series());
    require(file.anchor == SeriesFile::Anchor::dated,
            "this file has no dates, so it has no days to draw from. Remove resample.");
    const Clock& clock = context.clock();
    const engine::Interval part = resampled_part(written.resample(), context);
    const Time first = std::max(part.from, file.times.front());
    const double scale = written.series().has_scale() ? written.series().scale() : 1;
    const WallTime origin = clock.wall(context.start());
    std::vector<DayPool::Day> pool;
    for (WallTime from = origin + std::chrono::ceil<days>(clock.wall(first) - origin);
         clock.instant(from + days{1}) <= std::min(part.to, file.end); from += days{1}) {
        const auto row_at = [&](Time time) {
            return std::ranges::upper_bound(file.times, time) - file.times.begin() - 1;
        };
        const std::ptrdiff_t begin = std::max<std::ptrdiff_t>(0, row_at(clock.instant(from)));
        const std::ptrdiff_t last = row_at(clock.instant(from + days{1}) - Duration{1});
        if (file.times[last] < clock.instant(from)) {
            continue;
        }
        Steps& steps = variation.days.emplace_back();
        double sum_kw = 0;
        for (std::ptrdiff_t row = begin; row <= last; ++row) {
            steps.push_back(
                {Time{std::max(Duration{0}, clock.wall(file.times[row]) - from)}, file.values[row] * scale});
            sum_kw += steps.back().value;
        }
        pool.push_back({from, sum_kw / static_cast<double>(steps.size())});
    }
    require(
        !pool.empty(),
        fmt::format("there is no whole day to draw, from the run's time of day to the same time on the next: the file "
                    "covers {} to {}. Give a longer file, or widen from and to.",
                    clock.format(file.times.front()), clock.format(file.end)));
    const auto [begin, end] = context.scenario.world.day_range();
    require_size(static_cast<double>(variation.days.front().size()) * static_cast<double>((end - begin).count()),
                 context.source.at(written, "resample"));
    variation.pool = DayPool{pool, written.resample().days() == "like-day"};
}

double peak_factor(const schema::Load& written, const Series& sum, const LoadVariation& variation,
                   const Context& context) {
    Time until;
    double highest_kw = sum.at(context.start(), until);
    while (until < context.period().to) {
        highest_kw = std::max(highest_kw, sum.at(Time{until}, until));
    }
    double drawn_kw = variation.days.empty() ? 0 : variation.days.front().front().value;
    for (const Steps& day : variation.days) {
        drawn_kw = std::max(drawn_kw, std::ranges::max(day, {}, &Series::Step::value).value);
    }
    if (highest_kw + drawn_kw <= 0) {
        context.source.fail(written, "peak_kw",
                            "this load is never above zero in the run, so it cannot be scaled to a peak. Give it a "
                            "shape with daily_kw or file, or use constant_kw.");
    }
    return written.peak_kw() / (highest_kw + drawn_kw);
}

void scale(double factor, Time from, Demand& demand, LoadVariation& variation) {
    demand.power_kw = combine(demand.power_kw, Series{factor}, from, std::multiplies{});
    if (demand.forecast_kw) {
        demand.forecast_kw = combine(*demand.forecast_kw, Series{factor}, from, std::multiplies{});
    }
    for (Steps& day : variation.days) {
        for (Series::Step& step : day) {
            step.value *= factor;
        }
    }
}

void check_power(const schema::Load& written, const DataFiles& files, const Context& context, Demand& demand,
                 LoadVariation& variation) {
    if (written.daily_kw().empty() && !written.has_constant_kw() && !written.has_series()) {
        context.source.fail(written, "",
                            fmt::format("{} has no power. Give it constant_kw, daily_kw or a file.", demand.name));
    }
    if (written.has_series() && files.series.at(&written.series()).per_unit && !written.series().has_scale() &&
        !written.has_peak_kw()) {
        context.source.fail(written.series(), "file",
                            "this series is per unit, so it has no size. Add scale, in kW, or peak_kw.");
    }
    const Series pattern = check_pattern(written, context);
    demand.power_kw = pattern;
    if (written.has_resample()) {
        cut_days(written, files, context, variation);
    } else {
        demand.power_kw = plus_file(pattern, written, files, context);
    }
    if (written.has_forecaster()) {
        demand.forecast_kw =
            combine(pattern, check_forecaster(written, files, context), context.period().from, std::plus{});
    }
    if (written.has_peak_kw()) {
        scale(peak_factor(written, demand.power_kw, variation, context), context.period().from, demand, variation);
    }
    if (demand.count > 1) {
        scale(demand.count, context.period().from, demand, variation);
    }
    if (written.noise().sd() > 0) {
        variation.noise = check_wander(written.noise(), {1, written.noise().sd(), 1h, 15min}, context);
    }
}

}  // namespace

std::vector<Demand> check_demands(const schema::Scenario& written, const DataFiles& files, const Context& context) {
    std::vector<Demand> demands;
    const auto add = [&](std::string name, const schema::Load& load, bool generation, std::uint32_t count) {
        LoadVariation variation{.demand = demands.size()};
        demands.push_back({.name = std::move(name),
                           .kvar_per_kw = load.has_power_factor() ? std::tan(std::acos(load.power_factor())) : 0,
                           .generation = generation,
                           .count = count,
                           .placement = check_placement(load.placement(), context)});
        check_power(load, files, context, demands.back(), variation);
        if (variation.noise || !variation.days.empty()) {
            context.scenario.world.variations.push_back(std::move(variation));
        }
    };
    if (written.has_base_load()) {
        add("base_load", written.base_load(), false, 0);
    }
    if (written.has_pv()) {
        add("pv", written.pv(), true, 0);
    }
    for (int i = 0; i < written.homes_size(); ++i) {
        add(fmt::format("homes[{}]", i), written.homes(i).load(), false, written.homes(i).count());
    }
    for (const auto& unit : written.grid().generation()) {
        if (std::ranges::count(demands, unit.name(), &Demand::name) > 0) {
            context.source.fail(
                unit, "name",
                fmt::format("another unit or load is called {}. Rename this one.", in_quotes(unit.name())));
        }
        add(unit.name(), unit.output(), true, 0);
    }
    return demands;
}

}  // namespace plugsim::scenarios
