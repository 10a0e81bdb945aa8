// Finds the time of each row of a series.
#pragma once

#include <optional>
#include <vector>

#include "scenarios/reading/column.hpp"
#include "scenarios/reading/series_file.hpp"

namespace plugsim::scenarios {

struct RowTime {
    Time time;
    std::size_t row;
};

struct SeriesTimes {
    SeriesFile::Anchor anchor = SeriesFile::Anchor::dated;
    std::vector<RowTime> rows;     ///< in order of time, which may repeat
    std::optional<Duration> step;  ///< if the user gives it
    bool ends = false;             ///< each time is the end of the interval that its value stands for
    Clock clock;
    Choice columns;  ///< those that hold times, and so no values
};

SeriesTimes read_series_times(const Table& table, const Columns& columns, const SeriesOptions& options,
                              const Source& source);

}  // namespace plugsim::scenarios
