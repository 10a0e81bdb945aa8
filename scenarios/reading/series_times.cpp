#include "scenarios/reading/series_times.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "scenarios/reading/cell.hpp"
#include "scenarios/reading/number_column.hpp"
#include "scenarios/reading/text.hpp"
#include "scenarios/reading/values.hpp"
#include "scenarios/reading/zoning.hpp"

namespace plugsim::scenarios {
namespace {

using namespace std::chrono_literals;
using Anchor = SeriesFile::Anchor;
constexpr std::string_view time_remedy = "Name the right column with time_column, or give step.";
constexpr double longest_s = engine::in_seconds(std::chrono::years{200});

bool counts_time(const Column& column) {
    return column.numbers && !column.heading.has(sense::calendar | sense::power | sense::price | sense::energy) &&
           (column.unit ? measures(column.unit, Dimension::time)
                        : column.heading.has(sense::time) || column.heading.says("t"));
}

int time_score(const Column& column) {
    const Heading& heading = column.heading;
    const bool bare_number = column.numbers && !heading.words.empty() && !heading.has(sense::date | sense::time);
    const int kind = column.dated() && (!bare_number || !column.dates)
                         ? 30
                         : (column.times_of_day || column.spans ? 20 : (counts_time(column) ? 10 : 0));
    return kind == 0 ? 0
                     : kind + (heading.ends() || heading.has(sense::aside) ? 0 : 4) + (column.has_offsets ? 2 : 0) +
                           (column.has_clock_times ? 1 : 0);
}

// In the wrong order, the times jump by a month at each midnight.
bool evenly_spaced(const TimeColumn& times, DateOrder order) {
    std::vector<WallTime> walls;
    for (const Stamp& stamp : times.stamps) {
        if (const auto wall = stamp.wall(order)) {
            walls.push_back(*wall);
        }
    }
    std::ranges::sort(walls);
    std::vector<Duration> intervals;
    for (std::size_t i = 1; i < walls.size(); ++i) {
        intervals.push_back(walls[i] - walls[i - 1]);
    }
    std::ranges::sort(intervals);
    // Short gaps and a change of the clock are allowed for.
    return intervals.size() > 1 && intervals.back() - intervals[(intervals.size() - 1) / 2] < 23h;
}

// The column of whole numbers whose name is one of `words` and no more.
const Column* part_of_date(const Columns& columns, std::string_view words) {
    const auto found = std::ranges::find_if(columns, [&](const Column& column) {
        return column.numbers && column.whole_numbers && column.heading.words.size() == 1 && column.heading.says(words);
    });
    return found == columns.end() ? nullptr : &*found;
}

bool names_hours(const Column& column) {
    return column.numbers && column.largest <= 25 && column.heading.says("hour hr stunde heure uur hora");
}

// The year, month and day, if each has a column, and no column has whole dates or counts the time in their place.
Choice spread_date(const Columns& columns) {
    Choice parts{part_of_date(columns, "year yr jahr annee jaar ar ano anno"),
                 part_of_date(columns, "month mo monat mois maand maned manad mes mese"),
                 part_of_date(columns, "day dy tag jour dag dia giorno")};
    const bool counted = std::ranges::any_of(columns, counts_time) && std::ranges::none_of(columns, names_hours) &&
                         std::ranges::none_of(columns, holds_times_of_day);
    return std::ranges::count(parts, nullptr) == 0 && !counted && std::ranges::none_of(columns, &Column::dated)
               ? parts
               : Choice{};
}

// The column of minutes that goes with one of hours, if there is one.
const Column* minutes_of(const Column& hours, const Columns& columns) {
    const Column* minutes = part_of_date(columns, "minute min minuut minuto");
    if (!names_hours(hours) || minutes == nullptr || minutes->largest > 60) {
        return nullptr;
    }
    // Away from the hours, or beside a "Max", a "Min" is a minimum.
    const auto is_max = [](const Column& other) {
        return other.heading.words.size() == 1 && other.heading.says("max");
    };
    const bool minimum =
        minutes->heading.says("min") && (minutes->index != hours.index + 1 || std::ranges::any_of(columns, is_max));
    return minimum ? nullptr : minutes;
}

// Its name says so, or its days run up to 24:00 and never from 00:00. "Last changed" is no end.
bool gives_ends(const TimeColumn& times) {
    const auto shows = [&](Duration time) {
        return std::ranges::any_of(times.stamps,
                                   [&](const Stamp& stamp) { return stamp.has_time && stamp.time_of_day == time; });
    };
    const Heading& heading = times.column->heading;
    // Hours from 1 to 24 have been moved to their beginnings already.
    const bool moved = names_hours(*times.column) && shows(0h);
    return !moved && !is_interval(times.column->example) &&
           ((heading.says("end ending ende fin eind einde") && !heading.has(sense::start | sense::from)) ||
            (shows(24h) && !shows(0h)));
}

// Where times are ends, a day's last row may say 00:00 and keep that day's date.
void mend_midnights(std::vector<Stamp>& stamps) {
    const auto closes_day_of = [&](std::size_t row, std::size_t other) {
        return other < stamps.size() && stamps[other].parts == stamps[row].parts && stamps[other].time_of_day >= 22h &&
               stamps[other].time_of_day < 24h;
    };
    for (std::size_t row = 0; row < stamps.size(); ++row) {
        if (stamps[row].time_of_day == 0h && (closes_day_of(row, row - 1) || closes_day_of(row, row + 1))) {
            stamps[row].time_of_day = 24h;
        }
    }
}

// An interval that ends as the clock changes may give its end by the clock before the change, or by the one after.
std::optional<Moment> end_at(const Zoning& zoning, std::size_t row) {
    constexpr Duration tick{1};
    const auto after = zoning.at(0, row);
    const auto before = zoning.at(0, row, tick);
    if (!after || !before || before->skipped) {
        return after;
    }
    const Moment by_old_clock{after->wall, before->first + tick, before->second + tick};
    return after->skipped ? by_old_clock
                          : Moment{after->wall, std::min(after->first, by_old_clock.first),
                                   std::max(after->second, by_old_clock.second)};
}

class TimeReader {
public:
    TimeReader(const Table& table, const Columns& columns, const SeriesOptions& options, const Source& source)
        : table_{table}, columns_{columns}, options_{options}, source_{source} {}

    SeriesTimes read() && {
        read_options();
        if (const Choice parts = spread_date(columns_); !parts.empty() && options_.time_column.empty()) {
            read_spread(parts);
        } else {
            read_column(find_column());
        }
        if (times_.step) {
            space_evenly();
        } else {
            sort_rows();
        }
        return std::move(times_);
    }

private:
    void read_column(const Column* column) {
        if (column != nullptr) {
            times_.columns.push_back(column);
            source_.fact("time", column->label);
        }
        if (column != nullptr && !unit_ &&
            (column->dated() || (!options_.time_column.empty() && column->median > 1e8 &&
                                 date_code_of(column->median) != DateCode::none))) {
            read_dated(read_dates(table_, *column, time_remedy, source_));
        } else if (column != nullptr &&
                   (column->times_of_day ? !runs_past_a_day(*column) : lists_a_days_hours(*column))) {
            read_daily(*column);
        } else if (times_.step) {
            times_.anchor = Anchor::elapsed;
        } else if (column != nullptr) {
            read_elapsed(*column);
        } else {
            source_.fail(table_.header_line, fmt::format("no column gives the time. {} The columns are {}.",
                                                         time_remedy, list_of(columns_)));
        }
    }

    void read_options() {
        times_.clock =
            options_.table.time_zone.empty() ? options_.table.clock : *Clock::of_zone(options_.table.time_zone);
        unit_ = parse_unit(options_.time_unit);
        if (!options_.time_unit.empty() && !measures(unit_, Dimension::time)) {
            source_.fail_option("time_unit", options_.time_unit, "Give ms, s, min, h or d.");
        }
        times_.step = parse_duration(options_.step);
        if (!options_.step.empty() &&
            (!times_.step || *times_.step <= 0s ||
             engine::in_seconds(*times_.step) * static_cast<double>(table_.size()) > longest_s)) {
            source_.fail_option("step", options_.step,
                                "Give a duration above 0, such as 15min, at which the rows span less than 200 years.");
        }
    }

    [[nodiscard]] const Column* find_column() const {
        if (!options_.time_column.empty()) {
            return &named_column(table_, columns_, "time_column", options_.time_column, source_);
        }
        const Choice best = best_columns(columns_, time_score);
        if (best.size() > 1 && !times_.step && !best[0]->dated() && best[0]->numbers) {
            source_.fail(table_.header_line,
                         fmt::format("each of {} could be the time. {}", list_of(best), time_remedy));
        }
        if (!best.empty()) {
            return best[0];
        }
        const bool first_may_count =
            columns_.size() > 1 && columns_[0].numbers && (unit_ || (table_.header_line == 0 && !times_.step));
        return first_may_count ? columns_.data() : nullptr;
    }

    [[nodiscard]] bool runs_past_a_day(const Column& column) const {
        for (std::size_t row = 0; row < table_.size(); ++row) {
            if (parse_span(table_.at(row, column.index)) > 24h) {
                return true;
            }
        }
        return false;
    }

    [[nodiscard]] bool lists_a_days_hours(const Column& column) const {
        return !unit_ && names_hours(column) && !column.heading.says("elapsed since") && column.whole_numbers &&
               column.largest >= 23 && table_.size() == 24;
    }

    [[nodiscard]] std::vector<double> numbers_in(const Column& column) const {
        return read_numbers(table_, column, std::nullopt, time_remedy, source_).values;
    }

    void read_spread(const Choice& parts) {
        times_.columns = parts;
        source_.fact("time", list_of(parts));
        TimeColumn dates{parts[0], std::vector<Stamp>(table_.size(), {.layout = Stamp::Layout::settled})};
        for (std::size_t part = 0; part < parts.size(); ++part) {
            const std::vector<double> numbers = numbers_in(*parts[part]);
            for (std::size_t row = 0; row < table_.size(); ++row) {
                const bool possible = numbers[row] >= 1 && numbers[row] <= (part == 0 ? latest_year : 31);
                dates.stamps[row].parts.at(part) =
                    static_cast<std::int16_t>(possible ? numbers[row] : (part == 0 ? latest_year + 1 : 0));
            }
        }
        read_dated(std::move(dates));
    }

    void add_minutes(const Column& minutes, TimeColumn& clock) {
        times_.columns.push_back(&minutes);
        const std::vector<double> numbers = numbers_in(minutes);
        times_.ends = times_.ends || (std::ranges::count(numbers, 60.0) > 0 && std::ranges::count(numbers, 0.0) == 0);
        for (std::size_t row = 0; row < table_.size(); ++row) {
            Stamp& stamp = clock.stamps[row];
            stamp.has_time = stamp.has_time && numbers[row] >= 0 && numbers[row] <= 60;
            stamp.time_of_day += engine::from_seconds(stamp.has_time ? numbers[row] * 60 : 0);
        }
    }

    TimeColumn read_clock(const Column& column) {
        times_.columns.push_back(&column);
        source_.fact("time of day", column.label);
        TimeColumn clock = read_times_of_day(table_, column, time_remedy, source_);
        times_.ends = gives_ends(clock);
        if (const Column* minutes = minutes_of(column, columns_)) {
            add_minutes(*minutes, clock);
        }
        return clock;
    }

    void read_dated(TimeColumn stamps) {
        const Choice clocks = best_columns(columns_, [](const Column& other) {
            const bool clock = other.times_of_day || (holds_times_of_day(other) && other.heading.has(sense::time));
            return (clock ? 4 : (names_hours(other) ? 2 : 0)) - (other.heading.ends() ? 1 : 0);
        });
        if (!stamps.column->has_clock_times && !clocks.empty()) {
            join(stamps, read_clock(*clocks[0]));
        } else {
            times_.ends = stamps.column->has_clock_times && gives_ends(stamps);
        }
        if (times_.ends) {
            mend_midnights(stamps.stamps);
        }
        const std::array<const TimeColumn*, 1> all{&stamps};
        const DateOrder order = settle_date_order(
            table_, all, {"evenly spaced times", [&](DateOrder one) { return evenly_spaced(stamps, one); }}, source_);
        const Zoning zoning{table_, columns_, all, order, source_};
        times_.clock = zoning.site_clock();
        place(zoning);
    }

    // A time that the clock repeats is its second occurrence when it turns up again.
    void place(const Zoning& zoning) {
        std::vector<std::pair<Moment, std::size_t>> moments;
        for (std::size_t row = 0; row < table_.size(); ++row) {
            if (const auto moment = times_.ends ? end_at(zoning, row) : zoning.at(0, row)) {
                moments.emplace_back(*moment, row);
            }
        }
        note_timeless(table_.size() - moments.size(), [&](std::size_t row) { return !zoning.at(0, row); });
        if (moments.front().first.first > moments.back().first.first) {
            std::ranges::reverse(moments);
            source_.fact("row order", "latest first");
        }
        std::set<Time> seen;
        Tally skipped;
        for (const auto& [moment, row] : moments) {
            if (moment.skipped && !times_.step) {
                skipped.add(row);
            } else if (moment.second == moment.first || seen.insert(moment.first).second) {
                times_.rows.push_back({moment.first, row});
            } else {
                seen.insert(moment.second);
                times_.rows.push_back({moment.second, row});
            }
        }
        if (skipped.count > 0) {
            source_.warn(table_.line(skipped.first_row),
                         fmt::format("{} left out: the clock skips that time when summer time begins.",
                                     counted(skipped.count, "row")));
        }
    }

    void read_daily(const Column& column) {
        times_.anchor = Anchor::daily;
        const TimeColumn clock = read_times_of_day(table_, column, time_remedy, source_);
        times_.ends = gives_ends(clock);
        for (std::size_t row = 0; row < table_.size(); ++row) {
            if (clock.stamps[row].has_time) {
                const Duration time = clock.stamps[row].time_of_day % 24h;
                times_.rows.push_back({Time{times_.ends && time == 0h ? 24h : time}, row});
            }
        }
        note_timeless(table_.size() - times_.rows.size(), [&](std::size_t row) { return !clock.stamps[row].has_time; });
        if (!times_.step && times_.rows.size() > 2 && times_.rows.front().time == Time{} &&
            clock.stamps[times_.rows.back().row].time_of_day == 24h) {
            source_.warn(table_.line(times_.rows.back().row), "1 row left out: 24:00 is the next day's 00:00.");
            times_.rows.pop_back();
        }
    }

    void read_elapsed(const Column& column) {
        times_.anchor = Anchor::elapsed;
        source_.fact("times count from", "the start of the run");
        std::vector<double> seconds;
        if (column.spans) {
            for (std::size_t row = 0; row < table_.size(); ++row) {
                const auto span = parse_span(table_.at(row, column.index));
                seconds.push_back(span ? engine::in_seconds(*span) : std::nan(""));
            }
        } else {
            NumberColumn numbers = read_numbers(table_, column, unit_ ? unit_ : column.unit, time_remedy, source_);
            if (!measures(numbers.unit, Dimension::time)) {
                source_.fail(table_.line(0), fmt::format("{} holds plain numbers such as {}. If they are times, set "
                                                         "time_unit to s, min, h or d. Otherwise give step.",
                                                         column.label, in_quotes(column.example)));
            }
            source_.fact("time unit", numbers.unit->name);
            seconds = std::move(numbers.values);
            std::ranges::for_each(seconds, [&](double& count) { count *= numbers.unit->factor; });
        }
        const auto timeless = [&](std::size_t row) {
            return std::isnan(seconds[row]) || std::abs(seconds[row]) > longest_s;
        };
        for (std::size_t row = 0; row < table_.size(); ++row) {
            if (!timeless(row)) {
                times_.rows.push_back({Time{engine::from_seconds(seconds[row])}, row});
            }
        }
        note_timeless(table_.size() - times_.rows.size(), timeless);
    }

    void note_timeless(std::size_t count, const std::function<bool(std::size_t)>& timeless) const {
        if (count == 0 || (times_.step && count < table_.size())) {
            return;
        }
        std::size_t row = 0;
        while (!timeless(row)) {
            ++row;
        }
        const std::string cell = in_quotes(table_.at(row, times_.columns[0]->index));
        if (count * 2 > table_.size()) {
            source_.fail(table_.line(row),
                         fmt::format("most rows have no time that can be read, such as {}. {}", cell, time_remedy));
        }
        source_.warn(table_.line(row),
                     fmt::format("{} left out: no time that can be read, such as {}.", counted(count, "row"), cell));
    }

    // The first time that the file gives, if any, anchors the rest.
    void space_evenly() {
        const bool reversed = times_.rows.size() > 1 && times_.rows.front().row > times_.rows.back().row;
        const auto place_of = [&](std::size_t row) { return reversed ? table_.size() - 1 - row : row; };
        const Time first =
            times_.rows.empty()
                ? Time{}
                : times_.rows[0].time - *times_.step * static_cast<std::int64_t>(place_of(times_.rows[0].row));
        times_.rows.clear();
        for (std::size_t place = 0; place < table_.size(); ++place) {
            times_.rows.push_back({first + *times_.step * static_cast<std::int64_t>(place), place_of(place)});
        }
        if (times_.anchor == Anchor::daily && times_.rows.back().time >= first + 24h) {
            times_.anchor = Anchor::elapsed;
            source_.warn(
                0, "the rows span more than a day, so their times count from the start of the run, not from midnight.");
        }
    }

    void sort_rows() {
        if (!std::ranges::is_sorted(times_.rows, {}, &RowTime::time)) {
            source_.fact("row order", "sorted by time on reading");
            std::ranges::stable_sort(times_.rows, {}, &RowTime::time);
        }
    }

    const Table& table_;
    const Columns& columns_;
    const SeriesOptions& options_;
    const Source& source_;
    std::optional<Unit> unit_;
    SeriesTimes times_;
};

}  // namespace

SeriesTimes read_series_times(const Table& table, const Columns& columns, const SeriesOptions& options,
                              const Source& source) {
    return TimeReader{table, columns, options, source}.read();
}

}  // namespace plugsim::scenarios
