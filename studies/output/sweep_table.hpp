// A sweep as tidy CSV: a row for each point, controller and metric.
#pragma once

#include "studies/compare/sweep.hpp"
#include "studies/files/csv.hpp"

namespace plugsim::studies {

/// It has every metric, unless `only` names some.
void write_sweep(const Sweep& sweep, CsvWriter table, std::span<const std::string> only = {});

}  // namespace plugsim::studies
