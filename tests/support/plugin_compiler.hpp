// Builds plugins as their authors do: outside the tree, from a copy of the SDK's headers, with a plain compiler call.
#pragma once

#include "tests/support/files.hpp"

namespace plugsim::tests {

/// Compiles strict C11, with only abi.h at hand, into `name`.so. Returns its folder, which is `scratch.path()`.
/// Throws with the compiler's messages if that fails.
std::filesystem::path compile_c_plugin(const Scratch& scratch, const std::string& name, std::string_view source);
/// The same for C++20, with the whole SDK.
std::filesystem::path compile_cpp_plugin(const Scratch& scratch, const std::string& name, std::string_view source);

/// The source of the C plugin "ramp". It starts at step_kw (default 1) and adds that much `every` (default 10min).
std::string ramp_source();

}  // namespace plugsim::tests
