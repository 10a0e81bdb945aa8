// What all results as JSON share.
#pragma once

#include "scenarios/reading/text.hpp"

namespace plugsim::studies {

inline constexpr std::uint32_t results_format = 1;

template <typename Result>
Result versioned() {
    Result result;
    result.set_format(results_format);
    return result;
}

inline std::uint32_t count(std::uint64_t number) { return static_cast<std::uint32_t>(number); }

/// File names and plugins' texts can be any bytes, and JSON must be UTF-8.
inline std::string valid(std::string_view text) { return scenarios::printable(text, 100'000); }
inline std::string valid(const char* text) { return text != nullptr ? valid(std::string_view{text}) : ""; }

}  // namespace plugsim::studies
