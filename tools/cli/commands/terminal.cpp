#include "tools/cli/commands/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "scenarios/reading/text.hpp"

namespace plugsim::cli {
namespace {

constexpr std::size_t longest_line = 20'000;

std::size_t width_of(std::string_view text) {
    return std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; });
}

}  // namespace

void tell(std::string_view message) {
    for (std::size_t start = 0; start < message.size();) {
        const std::size_t end = std::min(message.find('\n', start), message.size());
        std::fputs(line(message.substr(start, end - start)).c_str(), stderr);
        start = end + 1;
    }
}

void warn(const std::string& warning) { tell("warning: " + warning); }

void warn(std::span<const std::string> warnings) {
    for (const std::string& warning : warnings) {
        warn(warning);
    }
}

std::string figure(double value, int decimals, bool with_sign) {
    const double smallest = std::pow(10.0, -decimals);
    const double size = std::abs(value);
    if (size < 1e-7) {
        return "0";
    }
    std::string digits = fmt::format("{:.{}f}", std::max(size, smallest), decimals);
    for (std::size_t mark = std::min(digits.find('.'), digits.size()); mark > 3; mark -= 3) {
        digits.insert(mark - 3, ",");
    }
    return fmt::format("{}{}{}", value < 0 ? "-" : with_sign ? "+" : "", size < smallest / 2 ? "<" : "", digits);
}

std::string line(std::string_view text) { return scenarios::printable(text, longest_line) + '\n'; }

std::string table(const std::vector<Row>& rows, std::size_t text_columns) {
    std::vector<std::size_t> widths;
    std::vector<Row> cells = rows;
    for (Row& row : cells) {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t column = 0; column < row.size(); ++column) {
            row[column] = scenarios::printable(row[column], longest_line);
            widths[column] = std::max(widths[column], width_of(row[column]));
        }
    }
    std::string text;
    for (const Row& row : cells) {
        std::string joined;
        for (std::size_t column = 0; column < row.size(); ++column) {
            const std::string padding(widths[column] - width_of(row[column]), ' ');
            joined += (column < text_columns ? row[column] + padding : padding + row[column]) + "   ";
        }
        text += joined.substr(0, joined.find_last_not_of(' ') + 1) + '\n';
    }
    return text;
}

}  // namespace plugsim::cli
