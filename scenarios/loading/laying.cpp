#include "scenarios/loading/laying.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

using std::chrono::days;

void warn_of_part_of_a_day(const SeriesFile& file, const Location& where, const Context& context) {
    const auto& [start, end] = context.period();
    const Duration covered = file.end - file.times.front();
    const Duration since_first =
        (context.clock().wall(start).time_since_epoch() - file.times.front().time_since_epoch()) % days{1};
    if (covered < days{1} && (since_first + days{1}) % days{1} + (end - start) > covered) {
        context.warn(where, fmt::format("this file covers only {} of each day, and its last value holds through the "
                                        "rest. Add rows for the whole day.",
                                        format_duration(covered)));
    }
}

}  // namespace

void require_size(double steps, const Location& where) {
    if (steps > static_cast<double>(Series::max_steps)) {
        throw InputError{
            where,
            fmt::format("this series would take more than {} steps in the run. Shorten the run, or use coarser steps.",
                        Series::max_steps)};
    }
}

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
        warn_of_part_of_a_day(file, where, context);
        return repeat_on_clock(rows, days{1}, where, context);
    }
    const Duration length = file.end - rows.front().from;
    Time first = file.anchor == SeriesFile::Anchor::elapsed ? context.start() + rows.front().from.time_since_epoch()
                                                            : rows.front().from;
    if (written.has_move_to()) {
        first = context.time(written.move_to(), context.start());
    }
    if (written.repeat()) {
        first = start - ((start - first) % length + length) % length;
        require_size(static_cast<double>(rows.size()) * static_cast<double>((end - first) / length), where);
    } else if (first > start || first + length < end) {
        const Clock& clock = context.clock();
        throw InputError{
            where, fmt::format("{} covers {} to {}{}, but the run goes from {} to {}. Change start or duration, or "
                               "add \"move_to: {}\" or \"repeat: true\" beside the file.",
                               printable(written.file(), 200), clock.format(first), clock.format(first + length),
                               file.lacks_first_value ? ", since its first row has no value that can be read" : "",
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

void require_range(const Series& series, double min, double max, const Location& where, std::string_view remedy) {
    for (const Series::Step& step : series.steps()) {
        if (step.value < min || step.value > max) {
            throw InputError{
                where, fmt::format("this series reaches {:g}, outside {:g} to {:g}. {}", step.value, min, max, remedy)};
        }
    }
}

engine::Interval check_window(const google::protobuf::Message& written, const std::string& from_text,
                              const std::string& to_text, const Context& context) {
    const auto& [start, end] = context.period();
    const Time from = !from_text.empty() ? context.time(from_text, context.start()) : context.start();
    const Time to = !to_text.empty() ? context.time(to_text, from + Duration{1}) : engine::never;
    if (to <= from) {
        context.source.fail(written, "to", "this ends before it begins. Make \"to\" later.");
    }
    if (from >= end || to <= start) {
        const Clock& clock = context.clock();
        context.source.fail(written, "from",
                            fmt::format("this begins at {}, and lies outside the run, which goes from {} to {}. "
                                        "Move it, or lengthen the run.",
                                        clock.format(from), clock.format(start), clock.format(end)));
    }
    return {std::max(from, start), std::min(to, end)};
}

}  // namespace plugsim::scenarios
