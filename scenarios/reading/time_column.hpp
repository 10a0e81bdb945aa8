// Reads a column of dates and times, and settles the order of their days and months.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "scenarios/reading/column.hpp"
#include "scenarios/reading/stamp.hpp"

namespace plugsim::scenarios {

struct TimeColumn {
    const Column* column = nullptr;
    /// One a row. That of a missing or unreadable cell has neither a date nor a time.
    std::vector<Stamp> stamps;
};

/// Reads dates with or without times, as text or as numbers. `remedy` says how to choose another column.
TimeColumn read_dates(const Table& table, const Column& column, std::string_view remedy, const Source& source);
/// Reads times of day: as text, as a spreadsheet's fractions of a day, or as numbers of hours.
TimeColumn read_times_of_day(const Table& table, const Column& column, std::string_view remedy, const Source& source);
/// Gives each date the time of day of its row. A row that lacks either is left with neither.
void join(TimeColumn& dates, const TimeColumn& times_of_day);

/// Whether a column can be what `read_times_of_day` reads.
bool holds_times_of_day(const Column& column);

/// What decides between orders that all fit every row.
struct OrderEvidence {
    std::string_view claim;  ///< completes "only this order gives ..."
    std::function<bool(DateOrder)> favours;
};

DateOrder settle_date_order(const Table& table, std::span<const TimeColumn* const> columns,
                            const OrderEvidence& evidence, const Source& source);

}  // namespace plugsim::scenarios
