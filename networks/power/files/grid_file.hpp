// Reads a grid file of any supported format. Reading one runs no commands.
#pragma once

#include <filesystem>

#include "networks/power/model/circuit.hpp"

namespace plugsim::power {

struct GridFileOptions {
    /// For a format that can be solved either way. If not given, the file's content decides.
    std::optional<bool> three_phase;
    /// The place that names the file.
    scenarios::Location named_at;
    /// For a format that gives capacitances and no frequency.
    std::optional<double> nominal_hz;
};

/// Picks the reader by the file's extension or content, and checks the circuit.
Circuit read_grid_file(const std::filesystem::path& path, const GridFileOptions& options = {});

/// Refuses a circuit with no source or generator, with a bus that is in service and cut off from them all, with a base
/// voltage of zero, or with a value that is not finite.
void check_circuit(const Circuit& circuit, const scenarios::Location& where);

/// Refuses more than `max_buses`. A reader calls it as soon as it knows their number.
void check_bus_count(std::size_t buses, const scenarios::Location& where);

Circuit read_matpower(const std::filesystem::path& path, const GridFileOptions& options);
Circuit read_opendss(const std::filesystem::path& path, const GridFileOptions& options);
Circuit read_power_grid_model(const std::filesystem::path& path, const GridFileOptions& options);

}  // namespace plugsim::power
