// Spells a plugsim command so that a shell gives back each of its words unchanged.
#pragma once

#include "studies/work/case.hpp"

namespace plugsim::studies {

struct Command {
    /// With the source's file and the options that it needs.
    Command(const std::string& verb, const Source& source);

    /// An option with no value is left out.
    Command& add(const std::string& flag, const std::string& value);
    Command& add(const std::string& flag, double value);
    Command& add(const std::string& flag, std::uint64_t value) { return add(flag, std::to_string(value)); }
    Command& add(const std::string& flag, const std::optional<std::uint64_t>& value) {
        return value ? add(flag, *value) : *this;
    }

    std::string text;
};

}  // namespace plugsim::studies
