// The kinds of work that a study hands out. A job has numbered items, and the result of each depends on nothing but
// the scenario, the job and that number.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "studies/run/remarks.hpp"
#include "studies/work/event.hpp"

namespace plugsim::studies {

struct Failure {
    std::string replication;
    std::string reason;
};

/// Item k × (controllers + 1) + c runs controller c on replication k. The last of each replication has no cars.
struct RunJob {
    std::vector<std::string> controllers;
    std::uint64_t profiled = 0;  ///< the first replications, whose runs with cars give a profile
    bool with_bound = false;
};
/// The best that any schedule could do. The cost is the least among those with the least overload.
struct Bound {
    double peak_kw = 0;
    double cost = 0;
    double overload_kwh = 0;
    double energy_delivered_kwh = 0;
};
struct RunResult {
    std::optional<Bound> bound;  ///< in a replication's last item
    std::optional<Failure> failure;
    bool overloaded = false;
    std::vector<double> values;  ///< of the metrics
    Remarks remarks;
    std::uint64_t trace_hash = 0;   ///< in a replication's first item
    std::vector<float> profile_kw;  ///< see report/profile.hpp
};

struct Question {
    std::string controller;
    Event event;
};

/// How near a run came to the event. Earlier parts count first. risk/score.hpp defines it for each guide.
using Score = std::array<double, 3>;
enum class Guide : std::uint8_t { unmanaged_load, load, outages, lateness };
inline constexpr std::size_t guide_count = 4;

/// One simulation, judged.
struct Trial {
    std::string replication;
    std::optional<std::string> failure;
    bool happened = false;
    bool random = true;  ///< false if it made no draw
    double severity = 0;
    double served_share = 1;    ///< of the drivers whose charge fits their stay
    std::vector<Score> scores;  ///< by guide, if asked for
    Remarks remarks;
};

/// Item k is a trial of replication first + k.
struct TrialJob {
    Question question;
    std::uint64_t first = 0;
    bool scored = false;
};

/// The runs whose score is higher than this one, or equal to it with a lot that is higher than `tie`.
struct Level {
    Score score{};
    double tie = 0;
    std::uint32_t fineness = 0;  ///< of the nudges that walk within it
};

/// A place on a walk.
struct Step {
    std::string replication;
    Score score{};
};

/// Item k walks from starts[k] within the level, with a fineness of its own.
struct WalkJob {
    Question question;
    Guide guide = Guide::load;
    Level level;
    std::vector<Step> starts;
    std::uint64_t first_noise = 1;  ///< above that of any nudge in the starts
};
struct WalkResult {
    std::vector<Step> steps;
    std::uint32_t moves = 0;
    std::uint32_t entries = 0;  ///< moves into the event from outside it
};

/// Item k is the tree of walks that grows from replication k.
struct TreeJob {
    Question question;
    Guide guide = Guide::load;
    std::vector<Level> levels;
};
struct TreeResult {
    std::uint64_t simulations = 0;
    /// Unbiased estimates of the probabilities of the event, and of a failed run.
    double event_weight = 0;
    double failure_weight = 0;
    std::optional<Trial> worst;
    std::uint64_t failed_runs = 0;
    std::optional<Failure> failure;  ///< the first
};

/// An outage of one of a stress test's targets.
struct Cut {
    std::uint32_t target = 0;
    std::int64_t from_us = 0;
    std::int64_t to_us = 0;
    auto operator<=>(const Cut&) const = default;
};
using Plan = std::vector<Cut>;

/// Item k is a trial of one replication with plans[k] imposed on it.
struct CutJob {
    Question question;
    Guide guide = Guide::load;
    std::string replication;
    std::vector<Plan> plans;
};

using Job = std::variant<RunJob, TrialJob, WalkJob, TreeJob, CutJob>;
using Result = std::variant<RunResult, Trial, WalkResult, TreeResult>;

}  // namespace plugsim::studies
