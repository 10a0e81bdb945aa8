#include "scenarios/reading/series_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "scenarios/reading/series_times.hpp"
#include "scenarios/reading/series_values.hpp"
#include "scenarios/reading/text.hpp"
#include "scenarios/reading/values.hpp"

namespace plugsim::scenarios {
namespace {

namespace chrono = std::chrono;
using namespace std::chrono_literals;

// Clocks go back early on a Sunday in spring or autumn.
bool clocks_may_go_back(Time as_written) {
    const auto day = chrono::floor<chrono::days>(as_written);
    const auto month = static_cast<unsigned>(chrono::year_month_day{day}.month());
    return chrono::weekday{day} == chrono::Sunday && as_written - day <= 4h &&
           (month == 3 || month == 4 || (month >= 9 && month <= 11));
}

// Times that were rounded for writing are not quite evenly spaced.
bool near(Duration one, Duration other) { return chrono::abs(one - other) * 10 <= other; }

class Assembler {
public:
    Assembler(const Table& table, SeriesTimes times, SeriesValues values, std::optional<bool> cumulative,
              const Source& source)
        : table_{table},
          times_{std::move(times)},
          values_{std::move(values)},
          cumulative_{cumulative},
          source_{source} {}

    void assemble(SeriesFile& series) {
        refuse_slipped_rows();
        merge_repeats();
        measure_spans();
        if (cumulative_.value_or(false) && values_.dimension != Dimension::energy) {
            source_.fail_option("cumulative", "true", "A meter's readings are energy. Set unit to Wh, kWh or MWh.");
        }
        if (values_.dimension == Dimension::energy && holds_meter_readings()) {
            turn_readings_into_power();
        } else {
            move_ends_to_beginnings();
            turn_energy_into_power();
        }
        Tally missing;
        for (const auto& [time, row] : times_.rows) {
            if (std::isnan(values_.values[row])) {
                missing.add(row);
            } else {
                series.times.push_back(time);
                series.values.push_back(values_.values[row]);
            }
        }
        if (series.times.empty()) {
            source_.fail(table_.line(0),
                         fmt::format("{} has no values. Name another with column.", values_.column->label));
        }
        series.lacks_first_value = series.times.front() != times_.rows.front().time;
        if (missing.count > 0) {
            source_.warn(table_.line(missing.first_row),
                         fmt::format("{} missing or unreadable in {}, such as {}. The value before holds on; with none "
                                     "before, the series begins later.",
                                     counted(missing.count, "value"), values_.column->label, cell(missing.first_row)));
        }
        series.end = times_.rows.back().time + spans_.back();
        series.anchor = times_.anchor;
        series.clock = times_.clock;
        series.per_unit = values_.dimension == Dimension::per_unit;
    }

private:
    [[nodiscard]] std::string cell(std::size_t row) const { return in_quotes(table_.at(row, values_.column->index)); }

    [[nodiscard]] std::string time_as_written(std::size_t row) const {
        std::string text;
        for (const Column* column : times_.columns) {
            text.append(text.empty() ? "" : " ").append(table_.at(row, column->index));
        }
        return text;
    }

    void refuse_slipped_rows() {
        for (std::size_t row = 0; row < table_.size(); ++row) {
            if (table_.overfull(row)) {
                source_.fail(
                    table_.line(row),
                    "this row has more cells than the header. Put quotes around values that hold the separator.");
            }
        }
    }

    void merge_repeats() {
        std::vector<RowTime> kept;
        Tally copies;
        Tally repeated_hour;
        for (const RowTime& next : times_.rows) {
            if (kept.empty() || kept.back().time != next.time) {
                kept.push_back(next);
                continue;
            }
            const double held = values_.values[kept.back().row];
            const double value = values_.values[next.row];
            if (times_.anchor == SeriesFile::Anchor::dated && !times_.clock.zoned() && clocks_may_go_back(next.time)) {
                repeated_hour.add(next.row);
            } else if (std::isnan(held) || std::isnan(value) || held == value) {
                copies.add(next.row);
                kept.back() = std::isnan(held) ? next : kept.back();
            } else {
                source_.fail(table_.line(next.row),
                             fmt::format("the time {} is that of line {} too, with another value. Remove one row, or "
                                         "give step if the rows are evenly spaced.",
                                         in_quotes(time_as_written(next.row)), table_.line(kept.back().row)));
            }
        }
        times_.rows = std::move(kept);
        if (copies.count > 0) {
            source_.warn(
                table_.line(copies.first_row),
                fmt::format("{} left out: the time of another row, and no other value.", counted(copies.count, "row")));
        }
        if (repeated_hour.count > 0) {
            source_.warn(table_.line(repeated_hour.first_row),
                         fmt::format("{} left out: an hour is repeated, as at the end of summer time, and its first "
                                     "values were kept. Set time_zone to keep both.",
                                     counted(repeated_hour.count, "row")));
        }
    }

    // How long each row stands for. That is up to the next row, except before a gap.
    void measure_spans() {
        const std::vector<RowTime>& rows = times_.rows;
        if (rows.empty() || (rows.size() == 1 && !times_.step)) {
            source_.fail(table_.line(0),
                         "a series needs two times to show how long a value holds. Add a row, or give step.");
        }
        for (std::size_t i = 1; i < rows.size(); ++i) {
            spans_.push_back(rows[i].time - rows[i - 1].time);
        }
        std::vector<Duration> sorted = spans_;
        std::ranges::sort(sorted);
        const Duration step = times_.step ? *times_.step : sorted[(sorted.size() - 1) / 2];
        const auto at_step =
            static_cast<std::size_t>(std::ranges::count_if(spans_, [&](Duration span) { return near(span, step); }));
        const bool regular = times_.step || at_step * 2 > spans_.size();
        source_.fact("step", regular ? format_duration(step) : "uneven");
        if (regular) {
            close_gaps(step);
        }
        spans_.push_back(spans_.empty() ? step : spans_.back());
        if (times_.anchor == SeriesFile::Anchor::daily) {
            // Uneven times of day are switching times, so the last one holds until the first comes round again.
            const Duration rest_of_day = rows.front().time + 24h - rows.back().time;
            spans_.back() = regular ? std::min(spans_.back(), rest_of_day) : rest_of_day;
        }
    }

    // Three equal intervals in a row are a change of step, not gaps.
    void close_gaps(Duration step) {
        Tally gaps;
        Duration longest{};
        Duration current = step;
        for (std::size_t i = 0; i < spans_.size(); ++i) {
            if (i + 2 < spans_.size() && near(spans_[i + 1], spans_[i]) && near(spans_[i + 2], spans_[i])) {
                current = spans_[i];
            }
            if (spans_[i] * 2 > std::max(current, step) * 3) {
                gaps.add(times_.rows[i + 1].row);
                longest = std::max(longest, std::exchange(spans_[i], current));
            }
        }
        if (gaps.count > 0) {
            source_.warn(table_.line(gaps.first_row),
                         fmt::format("{} in the times, the first before this line and the longest {}. The value before "
                                     "a gap holds through it.",
                                     counted(gaps.count, "gap"), format_duration(longest)));
        }
    }

    double& value(const RowTime& entry) { return values_.values[entry.row]; }

    [[nodiscard]] std::vector<RowTime> filled_rows() const {
        std::vector<RowTime> filled;
        std::ranges::copy_if(times_.rows, std::back_inserter(filled),
                             [&](const RowTime& entry) { return !std::isnan(values_.values[entry.row]); });
        return filled;
    }

    // Energy per row falls about as often as it rises. A meter's count falls only when it is reset.
    bool holds_meter_readings() {
        const std::vector<RowTime> filled = filled_rows();
        std::size_t rises = 0;
        std::size_t stands = 0;
        Tally falls;
        for (std::size_t i = 1; i < filled.size(); ++i) {
            const double change = value(filled[i]) - value(filled[i - 1]);
            rises += change > 0 ? 1 : 0;
            stands += change == 0 && value(filled[i]) != 0 ? 1 : 0;
            if (change < 0) {
                falls.add(filled[i].row);
            }
        }
        const std::string& label = values_.column->label;
        const bool named = values_.column->heading.has(sense::meter);
        const bool readings = cumulative_.value_or(named && filled.size() > 2 && rises + stands > 3 * falls.count);
        if (readings && filled.size() < 2) {
            source_.fail(table_.line(0), fmt::format("{} needs two readings to give a power. Add a row.", label));
        }
        if (readings && falls.count > 0) {
            source_.fail(table_.line(falls.first_row),
                         fmt::format("the meter's reading falls to {} in {}, as after a reset. Correct it, or set "
                                     "\"cumulative: false\" if it holds energy per row.",
                                     cell(falls.first_row), label));
        }
        const bool doubtful = readings ? rises == 0 : (named && falls.count <= 2) || rises > 4 + 10 * falls.count;
        if (doubtful && !cumulative_) {
            source_.warn(table_.header_line,
                         fmt::format("{} could hold a meter's readings or energy per row, and was read as {}. Set "
                                     "cumulative to true for readings, or to false.",
                                     label, readings ? "readings" : "energy per row"));
        }
        return readings;
    }

    void turn_readings_into_power() {
        source_.fact("conversion", "meter readings to the mean power between them");
        const std::vector<RowTime> filled = filled_rows();
        for (std::size_t i = 0; i + 1 < filled.size(); ++i) {
            value(filled[i]) =
                (value(filled[i + 1]) - value(filled[i])) / engine::in_hours(filled[i + 1].time - filled[i].time);
        }
        std::erase_if(times_.rows, [&](const RowTime& entry) { return entry.time >= filled.back().time; });
        spans_.back() = filled.back().time - times_.rows.back().time;
    }

    void move_ends_to_beginnings() {
        if (!times_.ends) {
            return;
        }
        source_.fact("intervals", "each ends at its row's time");
        // A day's first interval begins where its last one ends.
        const Duration first = times_.anchor == SeriesFile::Anchor::daily ? spans_.back() : spans_.front();
        spans_.pop_back();
        spans_.insert(spans_.begin(), first);
        for (std::size_t i = 0; i < times_.rows.size(); ++i) {
            times_.rows[i].time -= spans_[i];
        }
    }

    void turn_energy_into_power() {
        if (values_.dimension != Dimension::energy) {
            return;
        }
        source_.fact("conversion", "energy per row to mean power");
        for (std::size_t i = 0; i < times_.rows.size(); ++i) {
            value(times_.rows[i]) /= engine::in_hours(spans_[i]);
        }
    }

    const Table& table_;
    SeriesTimes times_;
    SeriesValues values_;
    std::optional<bool> cumulative_;
    const Source& source_;
    std::vector<Duration> spans_;
};

}  // namespace

SeriesFile read_series_file(const std::filesystem::path& path, const SeriesOptions& options) {
    SeriesFile series;
    const Source source{path, options.table, series.findings};
    const Table table = read_table(path, source);
    const Columns columns = describe_columns(table);
    SeriesTimes times = read_series_times(table, columns, options, source);
    SeriesValues values = read_series_values(table, columns, times.columns, options, source);
    Assembler{table, std::move(times), std::move(values), options.cumulative, source}.assemble(series);
    return series;
}

}  // namespace plugsim::scenarios
