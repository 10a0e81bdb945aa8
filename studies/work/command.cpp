#include "studies/work/command.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "scenarios/reading/text.hpp"

namespace plugsim::studies {
namespace {

std::string shell_word(const std::string& text) {
    const auto plain = [](char letter) {
        return scenarios::is_letter(letter) || scenarios::is_digit(letter) ||
               std::string_view{"_-+=.,:/@%"}.find(letter) != std::string_view::npos;
    };
    if (!text.empty() && std::ranges::all_of(text, plain)) {
        return text;
    }
    std::string word = "'";
    for (const char letter : text) {
        word += letter == '\'' ? std::string{"'\\''"} : std::string{letter};
    }
    return word + "'";
}

}  // namespace

Command::Command(const std::string& verb, const Source& source) : text{"plugsim " + verb} {
    if (!source.file.empty()) {
        text += ' ' + shell_word(source.file.starts_with('-') ? "./" + source.file : source.file);
    }
    add("--trace", source.trace).add("--seed", source.seed);
    for (const std::string& assignment : source.overrides) {
        add("--set", assignment);
    }
    for (const std::string& folder : source.plugin_folders) {
        add("--plugin-dir", folder);
    }
}

Command& Command::add(const std::string& flag, const std::string& value) {
    if (!value.empty()) {
        text += ' ' + flag + (value.starts_with('-') ? '=' : ' ') + shell_word(value);
    }
    return *this;
}

Command& Command::add(const std::string& flag, double value) { return add(flag, fmt::format("{}", value)); }

}  // namespace plugsim::studies
