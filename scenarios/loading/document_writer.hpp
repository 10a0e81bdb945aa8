// Writes YAML: a scenario anew for another folder, or one text.
#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "scenarios/reading/text_file.hpp"

namespace plugsim::scenarios {

/// The scenario as YAML, with the overrides applied. Paths to the files in `read` are made relative to `folder`.
std::string rewrite_scenario(const std::filesystem::path& file, std::span<const std::string> overrides,
                             const FileDigests& read, const std::filesystem::path& folder);

/// Quoted, so that YAML reads it back unchanged.
std::string yaml_text(const std::string& text);

}  // namespace plugsim::scenarios
