// Lays constants, daily patterns and series from files over the run.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <functional>

#include "scenarios/loading/placement.hpp"
#include "scenarios/loading/sections.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

using std::chrono::days;
using Steps = std::vector<Series::Step>;

// Strategies plan past the end of the run, so what is known of the following days is kept.
constexpr days horizon{2};

void require_size(double steps, const Location& where) {
    if (steps > static_cast<double>(Series::max_steps)) {
        throw InputError{
            where,
            fmt::format("this series would take more than {} steps in the run. Shorten the run, or use coarser steps.",
                        Series::max_steps)};
    }
}

// `pattern` counts from the epoch, which stands for a local midnight, and recurs after `cycle`.
Series repeat_on_clock(const Steps& pattern, days cycle, const Location& where, const Context& context) {
    const auto& [start, end] = context.period();
    require_size(static_cast<double>(pattern.size()) * static_cast<double>((end - start) / cycle), where);
    const auto first_day = std::chrono::floor<days>(context.clock().wall(start)).time_since_epoch();
    Steps steps;
    for (auto day = (first_day / cycle - 2) * cycle; context.clock().instant(WallTime{day}) < end + horizon;
         day += cycle) {
        for (const Series::Step& step : pattern) {
            steps.push_back({context.clock().instant(WallTime{day + step.from.time_since_epoch()}), step.value});
        }
    }
    return Series::from_wall_times(std::move(steps), context.period().from);
}

Series place(const schema::SeriesFile& written, const SeriesFile& file, const Context& context) {
    const auto& [start, end] = context.period();
    const Location where = context.source.at(written, "file");
    const double scale = written.has_scale() ? written.scale() : 1;
    Steps rows;
    for (std::size_t i = 0; i < file.times.size(); ++i) {
        rows.push_back({file.times[i], file.values[i] * scale});
    }
    if (file.anchor == SeriesFile::Anchor::daily && !written.has_move_to()) {
        return repeat_on_clock(rows, days{1}, where, context);
    }
    const Duration length = file.end - rows.front().from;
    Time first =
        file.anchor == SeriesFile::Anchor::elapsed ? start + rows.front().from.time_since_epoch() : rows.front().from;
    if (written.has_move_to()) {
        first = context.time(written.move_to(), start);
    }
    if (written.repeat()) {
        first = start - ((start - first) % length + length) % length;
        require_size(static_cast<double>(rows.size()) * static_cast<double>((end - first) / length), where);
    } else if (first > start || first + length < end) {
        const Clock& clock = context.clock();
        throw InputError{where,
                         fmt::format("{} covers {} to {}, but the run goes from {} to {}. Change start or duration, or "
                                     "add \"move_to: {}\" or \"repeat: true\" beside the file.",
                                     printable(written.file(), 200), clock.format(first), clock.format(first + length),
                                     clock.format(start), clock.format(end), clock.format(start))};
    }
    Steps steps;
    const Time last = end + std::min<Duration>(horizon, written.repeat() ? end - start : horizon);
    do {
        for (const Series::Step& row : rows) {
            if (const Time from = first + (row.from - rows.front().from); from < last) {
                steps.push_back({from, row.value});
            }
        }
        first += length;
    } while (written.repeat() && first < last);
    return Series::from_wall_times(std::move(steps), context.period().from);
}

template <typename Holder>
Series plus_file(const Series& series, const Holder& written, const DataFiles& files, const Context& context) {
    if (!written.has_series()) {
        return series;
    }
    return combine(series, place(written.series(), files.series.at(&written.series()), context), context.period().from,
                   std::plus{});
}

Series check_load(const schema::Load& written, const DataFiles& files, const Context& context) {
    Steps day;
    for (int i = 0; i < written.daily_kw_size(); ++i) {
        day.push_back(
            {Time{Duration{days{1}} * i / written.daily_kw_size()}, written.constant_kw() + written.daily_kw(i)});
    }
    const Series pattern = day.empty() ? Series{written.constant_kw()}
                                       : repeat_on_clock(day, days{1}, context.source.at(written, "daily_kw"), context);
    Series sum = plus_file(pattern, written, files, context);
    if (!written.has_peak_kw()) {
        return sum;
    }
    double highest_kw = 0;
    for (const Series::Step& step : sum.steps()) {
        highest_kw = step.from < context.period().to ? std::max(highest_kw, step.value) : highest_kw;
    }
    if (highest_kw <= 0) {
        context.source.fail(written, "peak_kw",
                            "this load is never above zero in the run, so it cannot be scaled to a peak. Give it a "
                            "shape with daily_kw or file, or use constant_kw.");
    }
    return combine(sum, Series{written.peak_kw() / highest_kw}, context.period().from, std::multiplies{});
}

// The tariff's periods within a week that begins, as the epoch does, on a Thursday.
Steps weekly_prices(const schema::Tariff& written) {
    static constexpr std::array<std::string_view, 7> names{"thu", "fri", "sat", "sun", "mon", "tue", "wed"};
    constexpr Duration week = days{7};
    std::map<Duration, double> prices{{Duration{0}, written.price_per_kwh()}};
    const auto paint = [&](Duration from, Duration to, double price) {
        prices.emplace(to, std::prev(prices.upper_bound(to))->second);
        prices.erase(prices.lower_bound(from), prices.lower_bound(to));
        prices[from] = price;
    };
    for (const auto& period : written.periods()) {
        const Duration from = *parse_time_of_day(period.from()) % days{1};
        const Duration to = *parse_time_of_day(period.to());
        for (int day = 0; day < 7; ++day) {
            if (period.days().empty() || std::ranges::count(period.days(), names.at(day)) > 0) {
                const Duration end = days{day} + to + days{to <= from ? 1 : 0};
                paint(days{day} + from, std::min(end, week), period.price_per_kwh());
                if (end > week) {
                    paint(Duration{0}, end - week, period.price_per_kwh());
                }
            }
        }
    }
    Steps steps;
    for (const auto& [from, price] : prices) {
        if (from < week) {
            steps.push_back({Time{from}, price});
        }
    }
    return steps;
}

std::vector<Demand> check_demands(const schema::Scenario& written, const DataFiles& files, const Context& context) {
    std::vector<Demand> demands;
    const auto add = [&](std::string name, const schema::Load& load, bool generation, std::uint32_t count) {
        if (load.daily_kw().empty() && !load.has_constant_kw() && !load.has_series()) {
            context.source.fail(load, "",
                                fmt::format("{} has no power. Give it constant_kw, daily_kw or a file.", name));
        }
        const Series each_kw = check_load(load, files, context);
        demands.push_back(
            {std::move(name),
             count > 1 ? combine(each_kw, Series{static_cast<double>(count)}, context.period().from, std::multiplies{})
                       : each_kw,
             load.has_power_factor() ? std::tan(std::acos(load.power_factor())) : 0, generation, count,
             check_placement(load.placement(), context)});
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
        add(unit.name(), unit.output(), true, 0);
    }
    return demands;
}

void add_events(const schema::Grid& written, const Context& context, Background& background) {
    const GridSettings& grid = context.scenario.grid;
    const Time start = context.period().from;
    for (const auto& event : written.events()) {
        if (event.has_lose_kw() == event.has_trip()) {
            context.source.fail(event, "", "an event does one thing. Give it either lose_kw or trip.");
        }
        const auto [from, to] = check_window(event, event.from(), event.to(), context);
        const auto pulse = [&, from = from, to = to](double outside, double inside) {
            return Series{Steps{{start, outside}, {from, inside}, {to, outside}}};
        };
        if (event.has_lose_kw()) {
            if (!grid.reheat && std::isinf(grid.stiffness_kw_per_hz)) {
                context.source.fail(event, "lose_kw",
                                    "nothing here responds to lost generation. Add frequency with reheat or "
                                    "stiffness_kw_per_hz, or trip an island's generator.");
            }
            background.lost_generation_kw =
                combine(background.lost_generation_kw, pulse(0, event.lose_kw()), start, std::plus{});
            continue;
        }
        const auto unit = std::ranges::find_if(
            background.demands, [&](const Demand& demand) { return demand.generation && demand.name == event.trip(); });
        auto& generators = background.generators;
        if (unit != background.demands.end()) {
            const Series left_kw = combine(unit->power_kw, pulse(1, 0), start, std::multiplies{});
            background.lost_generation_kw =
                combine(background.lost_generation_kw, combine(unit->power_kw, left_kw, start, std::minus{}), start,
                        std::plus{});
            unit->power_kw = left_kw;
        } else if (!grid.network || !grid.network->island) {
            context.source.fail(event, "trip",
                                fmt::format("no generator is called {}. Name one under generation or island.",
                                            in_quotes(event.trip())));
        } else if (const auto known =
                       std::ranges::find(generators, event.trip(), [](const auto& entry) { return entry.first; });
                   known != generators.end()) {
            known->second = combine(known->second, pulse(1, 0), start, std::multiplies{});
        } else {
            generators.emplace_back(event.trip(), pulse(1, 0));
        }
    }
}

void require_range(const Series& series, double min, double max, const Location& where, std::string_view remedy) {
    for (const Series::Step& step : series.steps()) {
        if (step.value < min || step.value > max) {
            throw InputError{where,
                             fmt::format("this series reaches {}, outside {} to {}. {}", step.value, min, max, remedy)};
        }
    }
}

}  // namespace

Background check_background(const schema::Scenario& written, const DataFiles& files, const Context& context) {
    Background background{.demands = check_demands(written, files, context)};
    const Series prices =
        repeat_on_clock(weekly_prices(written.tariff()), days{7}, context.source.at(written, "tariff"), context);
    background.price_per_kwh = plus_file(prices, written.tariff(), files, context);
    add_events(written.grid(), context, background);

    const schema::Thermal& thermal = written.grid().thermal();
    if (thermal.has_ambient_c() || thermal.has_series()) {
        background.ambient_c = plus_file(Series{thermal.ambient_c()}, thermal, files, context);
        require_range(background.ambient_c, -100, 100, context.source.at(thermal),
                      "Give the ambient temperature in degrees Celsius.");
    }
    if (const schema::Frequency& frequency = written.grid().frequency(); frequency.has_series()) {
        const double nominal_hz = *context.scenario.grid.nominal_hz;
        const SeriesFile& file = files.series.at(&frequency.series());
        background.frequency_hz =
            combine(place(frequency.series(), file, context), Series{file.per_unit ? nominal_hz : 1},
                    context.period().from, std::multiplies{});
        require_range(*background.frequency_hz, 0.9 * nominal_hz, 1.1 * nominal_hz, context.source.at(frequency),
                      "Check nominal_hz, and the file's column and unit.");
    }
    return background;
}

std::optional<WanderSettings> check_wandering(const schema::Frequency& written, const Context& context) {
    if (!written.has_generated()) {
        return std::nullopt;
    }
    const auto& given = written.generated();
    WanderSettings settings{given.has_mean_hz() ? given.mean_hz() : *context.scenario.grid.nominal_hz, given.sd_hz()};
    settings.correlation_time = duration_or(given.correlation_time(), settings.correlation_time);
    settings.step = duration_or(given.step(), settings.step);
    require_size(static_cast<double>((context.period().to - context.period().from) / settings.step),
                 context.source.at(given));
    return settings;
}

}  // namespace plugsim::scenarios
