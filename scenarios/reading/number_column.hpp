// Reads a column of numbers, with the decimal mark that the file shows.
#pragma once

#include <optional>
#include <vector>

#include "scenarios/reading/column.hpp"

namespace plugsim::scenarios {

struct NumberColumn {
    /// One a row. NaN stands for a cell that is missing or unreadable.
    std::vector<double> values;
    /// The unit of all values. Cells that carry another of the same dimension are converted.
    std::optional<Unit> unit;
    char decimal = 0;  ///< 0 if no value has one
};

/// `unit` is that of the cells that carry none, if it is known. `remedy` says how to choose another column.
NumberColumn read_numbers(const Table& table, const Column& column, std::optional<Unit> unit, std::string_view remedy,
                          const Source& source);

/// The values times a unit's factor.
std::vector<double> scaled(std::vector<double> values, double factor);

/// Reports the decimal mark.
void state_decimal(const NumberColumn& numbers, const Source& source);

}  // namespace plugsim::scenarios
