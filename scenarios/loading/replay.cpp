#include "scenarios/loading/replay.hpp"

#include <fmt/format.h>

#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

// `keys` lead to a value, through any lists.
bool settled_by_trace(std::vector<std::string> keys) {
    keys.resize(3);
    if (keys[0] == "comms") {
        // It says which charger is behind which gateway.
        return keys[1] == "faults" || (keys[1] == "gateways" && !is_among(keys[2], "link access"));
    }
    if (keys[0] == "grid" && is_among(keys[1], "frequency thermal")) {
        // A plain value in their place is short for `file`.
        return keys[2].empty() ||
               is_among(keys[2],
                        "generated ambient_c file encoding separator decimal date_order time_zone column unit "
                        "time_column time_unit step scale move_to repeat cumulative");
    }
    if (keys[0] == "grid") {
        return is_among(keys[1], "events generation phase_voltage_v");
    }
    if (keys[0] == "regulation") {
        return !is_among(keys[1], "tolerance interval");
    }
    return is_among(keys[0], "start duration warm_up time_zone seed base_load pv tariff homes fleet storage forecast");
}

// NOLINTNEXTLINE(misc-no-recursion): a document's depth is limited.
void refuse_settled(const Node& node, const std::string& file, std::vector<std::string> keys) {
    if (!node.key.empty()) {
        keys.push_back(lower(node.key));
    }
    if (node.children.empty() && node.where.file != file && settled_by_trace(keys)) {
        throw InputError{node.where, fmt::format("the saved trace settles {}. Leave out --trace, or save a new trace "
                                                 "with this setting.",
                                                 fmt::join(keys, "."))};
    }
    for (const Node& child : node.children) {
        refuse_settled(child, file, keys);
    }
}

}  // namespace

void refuse_settled_overrides(const Node& root, const std::string& file) { refuse_settled(root, file, {}); }

}  // namespace plugsim::scenarios
