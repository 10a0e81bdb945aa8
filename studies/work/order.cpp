#include "studies/work/order.hpp"

#include <cereal/archives/binary.hpp>
#include <cereal/types/array.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/variant.hpp>
#include <cereal/types/vector.hpp>
#include <sstream>

namespace plugsim::studies {

// A structured binding names every field, so a field that is added to a type and not here fails to compile.
#define PLUGSIM_FIELDS(Type, ...)                   \
    template <typename Archive>                     \
    void serialize(Archive& archive, Type& whole) { \
        auto& [__VA_ARGS__] = whole;                \
        archive(__VA_ARGS__);                       \
    }

// NOLINTBEGIN(bugprone-macro-parentheses)
PLUGSIM_FIELDS(Source, file, overrides, seed, trace, plugin_folders)
PLUGSIM_FIELDS(Failure, replication, reason)
PLUGSIM_FIELDS(Remarks, of_plugins, any_in_need, any_charged, sessions, cut_short)
PLUGSIM_FIELDS(RunJob, controllers, profiled, with_bound)
PLUGSIM_FIELDS(Bound, peak_kw, cost, overload_kwh, energy_delivered_kwh)
PLUGSIM_FIELDS(RunResult, bound, failure, overloaded, values, remarks, trace_hash, profile_kw)
PLUGSIM_FIELDS(Event, metric, threshold, below)
PLUGSIM_FIELDS(Question, controller, event)
PLUGSIM_FIELDS(Trial, replication, failure, happened, random, severity, served_share, scores, remarks)
PLUGSIM_FIELDS(TrialJob, question, first, scored)
PLUGSIM_FIELDS(Level, score, tie, fineness)
PLUGSIM_FIELDS(Step, replication, score)
PLUGSIM_FIELDS(WalkJob, question, guide, level, starts, first_noise)
PLUGSIM_FIELDS(WalkResult, steps, moves, entries)
PLUGSIM_FIELDS(TreeJob, question, guide, levels)
PLUGSIM_FIELDS(TreeResult, simulations, event_weight, failure_weight, worst, failed_runs, failure)
PLUGSIM_FIELDS(Cut, target, from_us, to_us)
PLUGSIM_FIELDS(CutJob, question, guide, replication, plans)
PLUGSIM_FIELDS(Doom, item, simulation, reason)
PLUGSIM_FIELDS(Order, source, digest, job, first, count, dooms)
PLUGSIM_FIELDS(Reply, results, metrics, seconds, error, bad_input)
// NOLINTEND(bugprone-macro-parentheses)

namespace {

template <typename Message>
std::string to_bytes(const Message& message) {
    std::ostringstream stream;
    cereal::BinaryOutputArchive{stream}(message);
    return std::move(stream).str();
}

template <typename Message>
Message from_bytes(const std::string& bytes) {
    std::istringstream stream{bytes};
    Message message;
    cereal::BinaryInputArchive{stream}(message);
    return message;
}

}  // namespace

std::string pack(const Order& order) { return to_bytes(order); }
std::string pack(const Reply& reply) { return to_bytes(reply); }
Order unpack_order(const std::string& bytes) { return from_bytes<Order>(bytes); }
Reply unpack_reply(const std::string& bytes) { return from_bytes<Reply>(bytes); }

}  // namespace plugsim::studies
