// A YAML file as a plain tree in which every node knows its place, with aliases expanded and overrides applied.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "scenarios/reading/input_error.hpp"

namespace plugsim::scenarios {

inline constexpr std::size_t max_scenario_bytes = 8 << 20;
inline constexpr std::size_t max_scenario_nodes = 1'000'000;
inline constexpr int max_scenario_depth = 32;

struct Node {
    enum class Kind { empty, scalar, list, map };
    Kind kind = Kind::empty;
    std::string key;  ///< in its parent, if that is a map
    std::string text;
    std::vector<Node> children;
    Location where;  ///< of its key, if it has one

    /// The entry whose key is `name` in any case, or null. `name` is in lower case.
    [[nodiscard]] const Node* find(std::string_view name) const;
};

/// `named_at` is the place that names the file, for errors.
Node read_document(const std::filesystem::path& file, const Location& named_at = {});
/// Throws an InputError if its key "format" is above `known`. `what` is a noun, such as "scenario".
void refuse_newer_document(const Node& root, std::uint32_t known, std::string_view what);

/// Applies PATH=VALUE, where VALUE is YAML. Missing maps on the way are made, and a list grows by one at its end.
void apply_override(Node& root, const std::string& assignment);

}  // namespace plugsim::scenarios
