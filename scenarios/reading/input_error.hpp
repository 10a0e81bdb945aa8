// A user's mistake: where it is, what is wrong and what to do about it.
#pragma once

#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

namespace plugsim::scenarios {

/// A place in a file. Lines and columns count from 1, and 0 means unknown.
struct Location {
    std::string file;
    int line = 0;
    int column = 0;

    /// "file:line:column: message", without the parts that are unknown.
    [[nodiscard]] std::string say(std::string_view message) const;
};

/// The command exits with 2 on this error. The message gives the cause and then the remedy, as sentences.
class InputError : public std::runtime_error {
public:
    InputError(const Location& where, std::string_view message) : std::runtime_error{where.say(message)} {}
};

/// `Did you mean "x"?` if one of `choices` is close to `word`, or else a sentence that lists the choices.
std::string suggest(std::string_view word, std::span<const std::string> choices);

}  // namespace plugsim::scenarios
