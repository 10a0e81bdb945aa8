// What a column's name and a sample of its cells say about it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "scenarios/reading/heading.hpp"
#include "scenarios/reading/table.hpp"
#include "scenarios/reading/units.hpp"

namespace plugsim::scenarios {

/// The ways in which plain numbers stand for dates.
enum class DateCode { none, serial_days, unix_seconds, unix_milliseconds, unix_microseconds, unix_nanoseconds };

struct Column {
    std::size_t index = 0;
    std::string label;  ///< for messages: the name in quotes, or "column 3"
    Heading heading;
    std::optional<Unit> unit;  ///< from the name, or else from the cells

    /// Of the sampled cells that are not missing, more than half are of each kind that is set.
    bool numbers = false;
    bool dates = false;
    bool times_of_day = false;
    bool spans = false;
    bool has_clock_times = false;  ///< some dates come with a time other than midnight
    bool dotted_times = false;     ///< its times of day are written "18.15"
    bool has_offsets = false;
    bool whole_numbers = true;
    double filled_share = 0;
    double median = 0;  ///< of the numbers other than 0
    double smallest = 0;
    double largest = 0;
    std::string_view example;  ///< the first cell that is not missing
    DateCode date_code = DateCode::none;

    [[nodiscard]] bool dated() const { return dates || date_code != DateCode::none; }
};

using Columns = std::vector<Column>;
using Choice = std::vector<const Column*>;

Columns describe_columns(const Table& table);

/// The code that dates of this size have.
DateCode date_code_of(double number);

/// The column that the user names in `option`, by its name or its number from 1.
const Column& named_column(const Table& table, const Columns& columns, std::string_view option, std::string_view name,
                           const Source& source);

/// The columns that share the highest score, if that is above 0.
Choice best_columns(const Columns& columns, const auto& score_of) {
    Choice best;
    int highest = 1;
    for (const Column& column : columns) {
        const int score = column.example.empty() ? 0 : score_of(column);
        if (score > highest) {
            best.clear();
            highest = score;
        }
        if (score == highest) {
            best.push_back(&column);
        }
    }
    return best;
}

/// The labels, as a list for a message.
std::string list_of(const Choice& columns);
std::string list_of(const Columns& columns);

/// Refuses a column of which more cells are `unreadable` than readable. `wanted` is a plural: "numbers".
void refuse_if_mostly(const Tally& unreadable, std::size_t readable, const Table& table, const Column& column,
                      std::string_view wanted, std::string_view remedy, const Source& source);

}  // namespace plugsim::scenarios
