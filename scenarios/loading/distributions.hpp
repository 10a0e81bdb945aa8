// Checks a fleet's values: numbers, durations and times, each fixed or a distribution.
#pragma once

#include "scenarios/loading/context.hpp"

namespace plugsim::scenarios {

/// The number or duration (in seconds) under `key`, if it is given. A distribution is cut to the key's bounds.
std::optional<Distribution> check_value(const google::protobuf::Message& parent, const std::string& key,
                                        const Context& context);
/// The time under `key`, if it is given.
std::optional<DailyTime> check_time(const google::protobuf::Message& parent, const std::string& key,
                                    const Context& context);

}  // namespace plugsim::scenarios
