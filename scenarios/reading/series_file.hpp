// Reads one column of a table as a time series.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "scenarios/reading/table_options.hpp"

namespace plugsim::scenarios {

enum class Quantity {
    power,        ///< in kW; energy per row is turned into power
    price,        ///< per kWh, in the file's currency
    frequency,    ///< in Hz, or per unit if the file or the user says so
    temperature,  ///< in degrees Celsius
    plain,        ///< as written
};

struct SeriesOptions {
    TableOptions table;
    Quantity quantity = Quantity::power;
    std::string column;              ///< the values' column: a name, or a number from 1
    std::string unit;                ///< the values' unit, such as "W", "kWh" or "per MWh"
    std::string time_column;         ///< likewise
    std::string time_unit;           ///< of a time column that holds plain numbers
    std::string step;                ///< a duration: rows are this far apart, whatever the time column says
    std::optional<bool> cumulative;  ///< the values are a meter's readings
};

struct SeriesFile {
    enum class Anchor {
        dated,    ///< times are instants
        elapsed,  ///< times count from the epoch, which stands for the start of the run
        daily,    ///< times count from the epoch, which stands for midnight; the file gives times of day alone
    };
    Anchor anchor = Anchor::dated;
    /// Strictly rising and never empty. Each value holds until the next time, and the last one until `end`.
    std::vector<Time> times;
    std::vector<double> values;
    Time end;
    bool per_unit = false;           ///< the values are relative to a nominal value
    bool lacks_first_value = false;  ///< so it begins later than its first row
    /// As for a charging log.
    Clock clock;
    Findings findings;
};

SeriesFile read_series_file(const std::filesystem::path& path, const SeriesOptions& options = {});

}  // namespace plugsim::scenarios
