#include "networks/power/files/matlab_tokens.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "scenarios/reading/input_error.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::power::matlab {
namespace {

using scenarios::is_digit;
using scenarios::is_letter;

std::size_t space_length(std::string_view text) {
    constexpr std::string_view no_break_space = "\u00a0";
    return text.starts_with(no_break_space) ? no_break_space.size() : text.starts_with(' ') || text.starts_with('\t');
}

bool opens_long_symbol(std::string_view text) {
    return text.size() > 1 && scenarios::is_among(text.substr(0, 2), ".* ./ .^ .' == ~= <= >=");
}

}  // namespace

Tokens::Tokens(std::string_view text, std::string file) : rest_{text}, file_{std::move(file)} { take(); }

void Tokens::skip_line() {
    rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size() - 1) + 1);
    ++line_;
}

void Tokens::skip_comment() {
    for (int depth = 0;; skip_line()) {
        const std::string_view line = rest_.substr(0, rest_.find('\n'));
        depth += at_line_start_ && scenarios::trim(line) == "%{" ? 1 : 0;
        depth -= depth > 0 && scenarios::trim(line) == "%}" ? 1 : 0;
        if (depth == 0 || line.size() == rest_.size()) {
            rest_.remove_prefix(line.size());
            return;
        }
    }
}

void Tokens::skip_space() {
    while (true) {
        if (const std::size_t length = space_length(rest_); length > 0) {
            rest_.remove_prefix(length);
        } else if (rest_.starts_with("...")) {
            skip_line();
        } else if (rest_.starts_with('%') || rest_.starts_with('#')) {
            skip_comment();
        } else {
            return;
        }
    }
}

std::size_t Tokens::number_length() const {
    std::size_t length = 0;
    for (; length < rest_.size(); ++length) {
        const char letter = rest_[length];
        const std::string_view ahead = rest_.substr(length);
        const bool point = letter == '.' && !opens_long_symbol(ahead) && !ahead.starts_with("...");
        const bool sign = (letter == '-' || letter == '+') && (rest_[length - 1] == 'e' || rest_[length - 1] == 'E');
        if (!is_digit(letter) && !is_letter(letter) && !point && !sign) {
            break;
        }
    }
    return length;
}

std::size_t Tokens::text_length() const {
    for (std::size_t i = 1; i < rest_.size() && rest_[i] != '\n'; ++i) {
        // A doubled quote stands for itself.
        if (rest_[i] == rest_[0] && (++i == rest_.size() || rest_[i] != rest_[0])) {
            return i;
        }
    }
    fail("this quote is not closed. Close it on the same line.");
}

Token Tokens::take() {
    const Token taken = next_;
    const std::size_t before = rest_.size();
    skip_space();
    next_ = {.line = line_, .space_before = rest_.size() != before};
    if (rest_.empty()) {
        return taken;
    }
    const char first = rest_[0];
    const bool after_value =
        !next_.space_before && (taken.kind == Token::Kind::name || taken.kind == Token::Kind::number || taken.is(")") ||
                                taken.is("]") || taken.is("}"));
    std::size_t length = 1;
    if (is_digit(first) || (first == '.' && rest_.size() > 1 && is_digit(rest_[1]))) {
        next_.kind = Token::Kind::number;
        length = number_length();
    } else if (is_letter(first)) {
        next_.kind = Token::Kind::name;
        const auto in_name = [](char letter) { return is_letter(letter) || is_digit(letter) || letter == '_'; };
        length = std::ranges::find_if_not(rest_, in_name) - rest_.begin();
    } else if (first == '"' || (first == '\'' && !after_value)) {
        next_.kind = Token::Kind::text;
        length = text_length();
    } else {
        next_.kind = Token::Kind::symbol;
        length = opens_long_symbol(rest_) ? 2 : std::max<std::size_t>(1, scenarios::character_length(rest_));
    }
    next_.text = next_.kind == Token::Kind::text ? rest_.substr(1, length - 2) : rest_.substr(0, length);
    rest_.remove_prefix(length);
    next_.space_after = space_length(rest_) > 0;
    at_line_start_ = first == '\n';
    line_ += at_line_start_ ? 1 : 0;
    return taken;
}

bool Tokens::accept(std::string_view symbol) {
    const bool found = next_.is(symbol);
    if (found) {
        take();
    }
    return found;
}

void Tokens::expect(std::string_view symbol) {
    if (!accept(symbol)) {
        unexpected();
    }
}

std::string Tokens::take_name() {
    if (next_.kind != Token::Kind::name) {
        unexpected();
    }
    return std::string{take().text};
}

void Tokens::fail(std::string_view message) const { throw scenarios::InputError{{file_, next_.line}, message}; }

void Tokens::unexpected() const {
    if (next_.kind == Token::Kind::end) {
        fail("the file ends in the middle of a statement. Check that it is whole, and that its brackets are closed.");
    }
    fail(
        fmt::format("{} is not understood here. A case may hold only tables and arithmetic on them: correct the "
                    "line, or write the case out with MATPOWER's savecase.",
                    next_.is("\n") ? "the end of the line" : scenarios::in_quotes(next_.text)));
}

}  // namespace plugsim::power::matlab
