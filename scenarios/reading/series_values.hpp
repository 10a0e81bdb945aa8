// Finds the column of a series' values, and their unit.
#pragma once

#include "scenarios/reading/column.hpp"
#include "scenarios/reading/series_file.hpp"

namespace plugsim::scenarios {

struct SeriesValues {
    const Column* column = nullptr;
    /// One a row, in kW, kWh, currency per kWh or Hz. NaN stands for a cell that is missing or unreadable.
    std::vector<double> values;
    Dimension dimension = Dimension::other;
};

SeriesValues read_series_values(const Table& table, const Columns& columns, const Choice& time_columns,
                                const SeriesOptions& options, const Source& source);

}  // namespace plugsim::scenarios
