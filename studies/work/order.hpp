// What passes between a study and its workers, and its form as bytes. Both ends are the same build of plugsim.
#pragma once

#include "studies/work/case.hpp"
#include "studies/work/jobs.hpp"

namespace plugsim::studies {

/// A simulation that is known to kill or hang its process. It is not run again, and counts as failed.
struct Doom {
    std::uint64_t item = 0;
    std::uint64_t simulation = 0;  ///< within the item, from 1
    std::string reason;
};

struct Order {
    Source source;
    std::uint64_t digest = 0;  ///< that the worker's copy of the case must have
    Job job;
    std::uint64_t first = 0;
    std::uint64_t count = 0;
    std::vector<Doom> dooms;
};

struct Reply {
    std::vector<Result> results;
    std::vector<std::string> metrics;  ///< the names of the values in them
    double seconds = 0;
    /// Why the whole study must end, if it must.
    std::string error;
    bool bad_input = false;
};

std::string pack(const Order& order);
std::string pack(const Reply& reply);
Order unpack_order(const std::string& bytes);
Reply unpack_reply(const std::string& bytes);

}  // namespace plugsim::studies
