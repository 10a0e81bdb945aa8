#include "networks/power/files/opendss/words.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <numbers>

#include "scenarios/reading/text.hpp"

namespace plugsim::power::opendss {
namespace {

using scenarios::in_quotes;
using scenarios::lower;

constexpr std::size_t max_words = 100'000;

void skip(std::string_view& text) { text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size())); }

bool at_end(std::string_view text) { return text.empty() || text[0] == '!' || text.starts_with("//"); }

/// Takes one value off the front. As in OpenDSS, the end of the line closes an open bracket.
Word take(std::string_view& line, const Location& where) {
    constexpr std::string_view opening = "\"'([{";
    constexpr std::string_view closing = "\"')]}";
    if (const std::size_t quote = opening.find(line[0]); quote != std::string_view::npos) {
        const std::size_t end = std::min(line.find(closing[quote], 1), line.size());
        const Word word{{}, line.substr(1, end - 1), true, &where};
        line.remove_prefix(std::min(end + 1, line.size()));
        return word;
    }
    std::size_t end = 0;
    while (!at_end(line.substr(end)) && line[end] != ' ' && line[end] != '\t' && line[end] != ',' && line[end] != '=') {
        ++end;
    }
    const Word word{{}, line.substr(0, end), false, &where};
    line.remove_prefix(end);
    return word;
}

template <typename Visit>
void each_word(std::string_view line, const Location& where, Visit visit) {
    for (skip(line); !at_end(line); skip(line)) {
        Word word = take(line, where);
        skip(line);
        if (line.starts_with('=')) {
            line.remove_prefix(1);
            skip(line);
            const std::string_view name = word.text;
            word = at_end(line) ? Word{.where = &where} : take(line, where);
            word.name = name;
            skip(line);
        }
        line.remove_prefix(line.starts_with(',') ? 1 : 0);
        visit(word);
    }
}

std::optional<double> apply_function(std::string_view name, double x) {
    constexpr double degree = std::numbers::pi / 180;
    const std::pair<std::string_view, double> results[] = {
        {"sqr", x * x},
        {"sqrt", std::sqrt(x)},
        {"inv", 1 / x},
        {"ln", std::log(x)},
        {"exp", std::exp(x)},
        {"log10", std::log10(x)},
        {"sin", std::sin(x * degree)},
        {"cos", std::cos(x * degree)},
        {"tan", std::tan(x * degree)},
        {"asin", std::asin(x) / degree},
        {"acos", std::acos(x) / degree},
        {"atan", std::atan(x) / degree},
    };
    const auto* found = std::ranges::find(results, name, [](const auto& result) { return result.first; });
    return found == std::end(results) ? std::nullopt : std::optional{found->second};
}

std::optional<double> apply_function(std::string_view name, double y, double x) {
    if (name == "atan2") {
        return std::atan2(y, x) * 180 / std::numbers::pi;
    }
    const std::size_t index = name.size() == 1 ? std::string_view{"+-*/^"}.find(name) : std::string_view::npos;
    const double results[] = {y + x, y - x, y * x, y / x, std::pow(y, x)};
    return index == std::string_view::npos ? std::nullopt : std::optional{results[index]};
}

std::optional<double> calculate(const std::vector<Word>& items) {
    std::vector<double> stack;
    for (const Word& item : items) {
        const std::string name = lower(item.text);
        const std::size_t depth = stack.size();
        if (const auto value = name == "pi" ? std::numbers::pi : to_number(name)) {
            stack.push_back(*value);
        } else if (name == "swap" && depth > 1) {
            std::swap(stack[depth - 2], stack.back());
        } else if (const auto of_one = depth > 0 ? apply_function(name, stack.back()) : std::nullopt) {
            stack.back() = *of_one;
        } else if (const auto of_two =
                       depth > 1 ? apply_function(name, stack[depth - 2], stack.back()) : std::nullopt) {
            stack.pop_back();
            stack.back() = *of_two;
        } else {
            return std::nullopt;
        }
    }
    return stack.size() == 1 && std::isfinite(stack[0]) ? std::optional{stack[0]} : std::nullopt;
}

}  // namespace

std::optional<double> to_number(std::string_view text) {
    text.remove_prefix(text.starts_with('+') ? 1 : 0);
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    const bool read = error == std::errc{} && end == text.data() + text.size() && std::isfinite(value);
    return read ? std::optional{value} : std::nullopt;
}

std::vector<Word> split(std::string_view line, const Location& where) {
    std::vector<Word> words;
    each_word(line, where, [&](const Word& word) {
        if (words.size() == max_words) {
            throw InputError{where,
                             fmt::format("the line has more than {} values. Put a list in brackets.", max_words)};
        }
        words.push_back(word);
    });
    return words;
}

void Word::refuse(std::string_view reason) const {
    throw InputError{
        *where, fmt::format("{}{}{} {}", scenarios::printable(name), name.empty() ? "" : "=", in_quotes(text), reason)};
}

double Word::number() const {
    auto value = to_number(text);
    if (!value && quoted) {
        value = calculate(items());
    }
    if (!value) {
        refuse("is not a number. Write one such as 4.16, or arithmetic such as (8 1000 /).");
    }
    return *value;
}

double Word::positive() const {
    const double value = number();
    if (value <= 0) {
        refuse("must be above zero.");
    }
    return value;
}

std::size_t Word::whole(std::size_t least, std::size_t most) const {
    const double value = number();
    if (value != std::floor(value) || value < static_cast<double>(least) || value > static_cast<double>(most)) {
        refuse(fmt::format("must be a whole number from {} to {}.", least, most));
    }
    return static_cast<std::size_t>(value);
}

bool Word::yes() const { return scenarios::is_among(choice("yes true no false"), "yes true"); }

bool Word::is_delta() const { return scenarios::is_among(choice("wye y ln delta ll"), "delta ll"); }

double Word::unit_m() const {
    constexpr std::pair<std::string_view, double> units[] = {
        {"no", 0}, {"mi", 1609.344}, {"kf", 304.8},  {"km", 1000}, {"m", 1},
        {"me", 1}, {"ft", 0.3048},   {"in", 0.0254}, {"cm", 0.01}, {"mm", 0.001},
    };
    const std::string start = lower(text.substr(0, 2));
    for (const auto& [letters, metres] : units) {
        if (letters == start) {
            return metres;
        }
    }
    refuse("is no unit of length. Choose from: none, mi, kft, km, m, ft, in, cm, mm.");
}

std::string_view Word::choice(std::string_view choices) const {
    const std::string start = lower(text);
    for (const Word& one : split(choices, *where)) {
        if (!start.empty() && one.text.starts_with(start)) {
            return one.text;
        }
    }
    refuse(fmt::format("is not supported. Choose from: {}.", choices));
}

std::vector<Word> Word::items() const {
    std::vector<Word> found = split(text, *where);
    for (Word& item : found) {
        if (!item.name.empty()) {
            refuse("must be a plain list of values.");
        }
        item.name = name;
    }
    return found;
}

std::vector<double> Word::numbers() const {
    std::vector<double> values;
    each_word(text, *where, [&](Word item) {
        if (!item.name.empty() || values.size() == max_points) {
            refuse(fmt::format("must be a plain list of at most {} numbers.", max_points));
        }
        item.name = name;
        values.push_back(item.number());
    });
    return values;
}

Complex Word::complex() const {
    const std::vector<double> parts = numbers();
    if (parts.size() != 2) {
        refuse("must be two numbers, as in [0.1, 0.4].");
    }
    return {parts[0], parts[1]};
}

Matrix Word::matrix(std::size_t order) const {
    Matrix result{order};
    std::string_view rest = text;
    bool fits = true;
    for (std::size_t row = 0; row < order && fits; ++row) {
        const std::size_t end = std::min(rest.find('|'), rest.size());
        const std::vector<double> values = Word{name, rest.substr(0, end), true, where}.numbers();
        rest.remove_prefix(std::min(end + 1, rest.size()));
        fits = values.size() > row && values.size() <= order;
        for (std::size_t column = 0; column <= row && fits; ++column) {
            result(row, column) = result(column, row) = values[column];
        }
    }
    if (!fits || !scenarios::trim(rest).empty()) {
        refuse(fmt::format("is not a matrix of order {}. Give the number of phases first, and \"|\" between rows.",
                           order));
    }
    return result;
}

Names::Names(std::string_view list) {
    const Location nowhere;
    for (const Word& word : split(list, nowhere)) {
        ignored_.push_back(word.text.starts_with('-'));
        names_.push_back(word.text.substr(ignored_.back() ? 1 : 0));
    }
}

std::size_t Names::find(std::string_view word, std::string_view what, const Location& where) const {
    const std::string start = lower(word);
    auto found = std::ranges::find(names_, start);
    if (found == names_.end() && !start.empty()) {
        found = std::ranges::find_if(names_, [&](std::string_view name) { return name.starts_with(start); });
    }
    if (found == names_.end()) {
        const std::vector<std::string> choices(names_.begin(), names_.end());
        throw InputError{where,
                         fmt::format("unknown {} {}. {}", what, in_quotes(word), scenarios::suggest(start, choices))};
    }
    return static_cast<std::size_t>(found - names_.begin());
}

}  // namespace plugsim::power::opendss
