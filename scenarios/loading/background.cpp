// Lays constants, daily patterns and series from files over the run.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <functional>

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

Series from_start(Steps steps, const Context& context) {
    // Steps out of order come from an hour that the clock skips. The later wall time wins.
    Time bound = engine::never;
    for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
        bound = step->from = std::max(context.period().from, std::min(step->from, bound));
    }
    return Series{std::move(steps)};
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
    return from_start(std::move(steps), context);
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
    return from_start(std::move(steps), context);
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
    const Series pattern = day.empty() ? Series{{{context.period().from, written.constant_kw()}}}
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
    return combine(sum, Series{{{Time{}, written.peak_kw() / highest_kw}}}, context.period().from, std::multiplies{});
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

}  // namespace

Background check_background(const schema::Scenario& written, const DataFiles& files, const Context& context) {
    if (written.pv().has_power_factor()) {
        context.source.fail(written.pv(), "power_factor", "PV runs at a power factor of 1. Remove this key.");
    }
    Background background;
    background.base_load_kw = check_load(written.base_load(), files, context);
    background.base_load_power_factor = written.base_load().has_power_factor() ? written.base_load().power_factor() : 1;
    background.pv_kw = check_load(written.pv(), files, context);
    background.forecast_kw = combine(background.base_load_kw, background.pv_kw, context.period().from, std::minus{});
    const Series prices =
        repeat_on_clock(weekly_prices(written.tariff()), days{7}, context.source.at(written, "tariff"), context);
    background.price_per_kwh = plus_file(prices, written.tariff(), files, context);
    return background;
}

}  // namespace plugsim::scenarios
