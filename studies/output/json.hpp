// What the commands that inspect files find, as JSON, in the shapes of schema/results.proto.
#pragma once

#include "studies/fit/log_summary.hpp"
#include "studies/run/snapshot.hpp"
#include "studies/run/study.hpp"

namespace plugsim::studies {

std::string to_json(const scenarios::ChargingLog& log, const LogSummary& summary);
std::string to_json(const Snapshot& snapshot);
/// What a scenario holds, going by one of its traces.
std::string to_json(const Study& study, const scenarios::Trace& trace);
std::string to_json(std::span<const host::Library> plugins);

}  // namespace plugsim::studies
