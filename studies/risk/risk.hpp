// The probability of an event, to a given precision.
//
// A pilot of plain runs decides the method, and is then set aside. A common event is sampled until it has happened a
// number of times that the precision fixes. A rare one is reached by splitting (walks.hpp).
#pragma once

#include "studies/batch/pool.hpp"
#include "studies/statistics/statistics.hpp"
#include "studies/work/tally.hpp"

namespace plugsim::studies {

inline constexpr std::uint64_t usual_budget = 3'000'000;

enum class Method : std::uint8_t { plain, splitting, exact };
std::string_view name_of(Method method);

struct RiskOptions {
    Question question;
    /// The interval's half-width over the estimate.
    double precision = 0.1;
    /// By default `usual_budget`, and far less for an event that the search cannot find at all.
    std::optional<std::uint64_t> max_runs;
    bool plain_only = false;
    /// The search for rare events goes no deeper.
    double floor = 1e-11;
};

struct Risk {
    Question question;
    std::uint64_t seed = 0;
    Method method = Method::plain;
    Estimate probability;
    bool precise = false;    ///< as asked
    std::uint64_t runs = 0;  ///< every simulation spent
    std::uint64_t pilot_runs = 0;
    std::uint64_t events = 0;  ///< runs, or for splitting trees, in which it happened
    std::size_t levels = 0;
    std::string guide;
    /// Set if the search for rare events found no way to this one: roughly how rare the runs were that it reached.
    std::optional<double> searched_to;
    NotedRuns noted;
    Remarks remarks;
};

Risk risk(Pool& pool, const Case& about, const RiskOptions& options);

}  // namespace plugsim::studies
