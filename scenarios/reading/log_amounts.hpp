// Reads the energies and durations of a charging log, and finds their units.
// Each result has a value a row, and NaN stands for a cell that is missing or unreadable.
#pragma once

#include <vector>

#include "scenarios/reading/charging_log.hpp"
#include "scenarios/reading/log_columns.hpp"

namespace plugsim::scenarios {

struct LogEnergies {
    std::vector<double> delivered_kwh;
    std::vector<double> stated_kwh;  ///< empty if the log has none
};

LogEnergies read_energies(const Table& table, const LogColumns& columns, const LogOptions& options,
                          const Source& source);

/// In seconds. Empty if the log has no durations.
std::vector<double> read_durations(const Table& table, const LogColumns& columns, const LogOptions& options,
                                   const Source& source);

/// Refuses an energy_unit or a duration_unit that is none.
void check_units(const LogOptions& options, const Source& source);

}  // namespace plugsim::scenarios
