// What a user can override about a table file, and what a reader says about it.
#pragma once

#include <string>
#include <vector>

#include "scenarios/reading/clock.hpp"
#include "scenarios/reading/input_error.hpp"

namespace plugsim::scenarios {

/// Each text is as the user wrote it, and the reader checks it. Empty means: find out.
struct TableOptions {
    std::string encoding;    ///< an iconv name
    std::string separator;   ///< one character, or "tab"
    std::string decimal;     ///< "." or ","
    std::string date_order;  ///< "dmy", "mdy", "ymd" or "ydm"
    std::string time_zone;   ///< the zone of times that carry none; overrides `clock`
    /// The scenario's clock, for times that carry no zone.
    Clock clock;
    /// The place in a scenario that names the file. With no file in it, the options are command-line flags, and
    /// remedies spell them so.
    Location named_at;
};

struct Findings {
    struct Fact {
        std::string topic;  ///< "separator", "arrival", "energy unit" and the like
        std::string value;
    };
    std::vector<Fact> facts;
    /// Whole messages, each opening with the file's name.
    std::vector<std::string> warnings;
};

}  // namespace plugsim::scenarios
