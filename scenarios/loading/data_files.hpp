// Reads the logs and series that a scenario names, and settles the clock that they all share.
#pragma once

#include "scenarios/loading/context.hpp"
#include "scenarios/reading/charging_log.hpp"
#include "scenarios/reading/outage_log.hpp"
#include "scenarios/reading/series_file.hpp"

namespace plugsim::scenarios {

struct DataFiles {
    std::map<const schema::LogFile*, ChargingLog> logs;
    std::map<const schema::SeriesFile*, SeriesFile> series;
};

/// Sets the world's clock: the scenario's zone, or else that of the first file that shows one, or else the offset
/// of `start`.
DataFiles read_data_files(const schema::Scenario& written, const Context& context);
/// Its times that carry no zone are on the world's clock, which is already set.
OutageLog read_outages(const schema::OutageFile& written, const Context& context);

}  // namespace plugsim::scenarios
