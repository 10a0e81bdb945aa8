// The words of OpenDSS's language: how a line splits into parameters, and what their values mean.
#pragma once

#include <span>
#include <string_view>

#include "networks/power/files/opendss/matrix.hpp"

namespace plugsim::power::opendss {

using scenarios::InputError;
using scenarios::Location;

/// Of one list of numbers.
inline constexpr std::size_t max_points = 10'000'000;

/// One parameter. It views the line that it came from.
struct Word {
    std::string_view name;  ///< empty if the value is given by position
    std::string_view text;  ///< without its quotes or brackets
    bool quoted = false;
    const Location* where = nullptr;

    /// Throws "name=text: reason".
    [[noreturn]] void refuse(std::string_view reason) const;

    /// In quotes or brackets it may be arithmetic in reverse Polish notation.
    [[nodiscard]] double number() const;
    [[nodiscard]] double positive() const;
    [[nodiscard]] std::size_t whole(std::size_t least, std::size_t most) const;
    [[nodiscard]] bool yes() const;
    [[nodiscard]] bool is_delta() const;
    /// The metres in a unit of length, or 0 for "none".
    [[nodiscard]] double unit_m() const;
    /// The first of the space-separated `choices` that the text abbreviates.
    [[nodiscard]] std::string_view choice(std::string_view choices) const;
    [[nodiscard]] std::vector<Word> items() const;
    [[nodiscard]] std::vector<double> numbers() const;
    [[nodiscard]] Complex complex() const;
    /// Real and symmetric, from its lower triangle, with "|" between rows.
    [[nodiscard]] Matrix matrix(std::size_t order) const;
};

/// Splits a line, up to its comment.
std::vector<Word> split(std::string_view line, const Location& where);

std::optional<double> to_number(std::string_view text);

/// Commands, options or properties in OpenDSS's order, which settles abbreviations and values given by position.
class Names {
public:
    /// `list` is space-separated and must outlive the object. A "-" before a name marks it as ignored.
    explicit Names(std::string_view list);

    /// Refuses a word that abbreviates no name. `what` is such as "command".
    [[nodiscard]] std::size_t find(std::string_view word, std::string_view what, const Location& where) const;
    [[nodiscard]] std::size_t size() const { return names_.size(); }
    [[nodiscard]] std::string_view operator[](std::size_t index) const { return names_[index]; }
    [[nodiscard]] bool ignored(std::size_t index) const { return ignored_[index]; }

private:
    std::vector<std::string_view> names_;
    std::vector<bool> ignored_;
};

/// Calls `take` with each word under its full name, which its position gives if it has none.
template <typename Take>
void each_named(std::span<const Word> words, const Names& names, std::string_view what, Take take) {
    std::size_t next = 0;
    for (Word word : words) {
        const std::size_t index = word.name.empty() ? next : names.find(word.name, what, *word.where);
        if (index >= names.size()) {
            word.refuse("is one value too many. Remove it.");
        }
        next = index + 1;
        word.name = names[index];
        if (!names.ignored(index)) {
            take(word);
        }
    }
}

}  // namespace plugsim::power::opendss
