#include "scenarios/reading/cell.hpp"

#include <algorithm>
#include <array>

#include "scenarios/reading/stamp.hpp"
#include "scenarios/reading/text.hpp"
#include "scenarios/reading/units.hpp"
#include "scenarios/reading/values.hpp"

namespace plugsim::scenarios {
namespace {

constexpr std::size_t longest_value = 100;
constexpr std::string_view digits = "0123456789";

// Marks of thousands must stand three digits apart.
std::optional<double> read_with(std::string_view body, char decimal) {
    const std::string_view marks = decimal == '.' ? ", '" : ". '";
    const std::size_t whole_end = std::min(body.size(), body.find_first_of(decimal == '.' ? ".eE" : ",eE"));
    if (const std::size_t first_mark = body.find_first_of(marks); first_mark != std::string_view::npos) {
        const std::size_t lead = body.find_first_of(digits);
        if (first_mark <= lead || first_mark - lead > 3 || body[lead] == '0' || first_mark > whole_end ||
            (whole_end - first_mark) % 4 != 0 || body.find_first_of(marks, whole_end) != std::string_view::npos) {
            return std::nullopt;
        }
        for (std::size_t at = first_mark; at < whole_end; ++at) {
            if ((at - first_mark) % 4 == 0 ? body[at] != body[first_mark] : !is_digit(body[at])) {
                return std::nullopt;
            }
        }
    }
    std::string bare;
    for (const char letter : body) {
        if (marks.find(letter) == std::string_view::npos) {
            bare += letter == decimal ? '.' : letter;
        }
    }
    return parse_number(bare);
}

std::optional<Figure> figure_of(std::string_view body, std::string unit) {
    Figure figure{read_with(body, '.'), read_with(body, ','), std::move(unit)};
    return figure.with_point || figure.with_comma ? std::optional{std::move(figure)} : std::nullopt;
}

std::optional<Duration> parse_colon_span(std::string_view text, bool minutes_first) {
    const auto colons = std::ranges::count(text, ':');
    if (colons > 3) {
        return std::nullopt;
    }
    // The fields of d:hh:mm:ss, by their length in seconds.
    constexpr std::array<double, 4> lengths{86400, 3600, 60, 1};
    std::size_t field = colons == 3 ? 0 : (colons == 1 && minutes_first ? 2 : 1);
    double seconds = 0;
    for (std::size_t at = 0; at <= text.size(); ++field) {
        const std::string_view part = text.substr(at, text.find(':', at) - at);
        const auto value = parse_number(part);
        if (!value || !is_digit(part[0]) || (at > 0 && *value >= 60)) {
            return std::nullopt;
        }
        seconds += *value * lengths[field];
        at += part.size() + 1;
    }
    return engine::from_seconds(seconds);
}

// A unit of time in any language, as `parse_duration` wants it. A lone "m" is minutes.
std::string unit_of_span(const std::string& word) {
    if (is_among(word, "d h m min s")) {
        return word == "m" ? "min" : word;
    }
    const auto unit = parse_unit(word);
    return measures(unit, Dimension::time) ? unit->name : word;
}

// "PT1H30M", "1h 30m", "1h30" or "1 Std. 30 Min."
std::optional<Duration> parse_worded_span(std::string_view cell) {
    std::string text = lower(cell);
    if (text.starts_with('p')) {
        if (text.find('m') < text.find('t')) {
            return std::nullopt;  // months
        }
        std::erase(text, 't');
        text.erase(0, 1);
    }
    std::string spelled;
    for (std::size_t at = 0, next = 1; at < text.size(); at = next++) {
        if (is_letter(text[at])) {
            next = std::min(text.size(), text.find_first_not_of("abcdefghijklmnopqrstuvwxyz", at));
            spelled += unit_of_span(text.substr(at, next - at));
        } else if (text[at] == ',' || text[at] == '.') {
            spelled += is_digit(text[at + 1]) && (at == 0 || !is_letter(text[at - 1])) ? '.' : ' ';
        } else if (text[at] != ':') {
            spelled += text[at];
        }
    }
    const bool bare_minutes = spelled.size() > 3 && spelled[spelled.size() - 3] == 'h' && is_digit(spelled.back());
    return parse_duration(bare_minutes ? spelled + "min" : spelled);
}

}  // namespace

bool is_missing(std::string_view cell) {
    return cell.empty() || (!is_digit(cell.back()) && cell.size() <= 4 &&
                            is_among(lower(cell), "na n/a #n/a n.a. n/e nan nat null none nil - -- --- ? \\n – —"));
}

std::optional<Figure> parse_figure(std::string_view cell) {
    if (cell.empty() || cell.size() > longest_value) {
        return std::nullopt;
    }
    if (const auto plain = parse_number(cell)) {
        const std::size_t point = cell.find('.');
        if (point == std::string_view::npos || point + 4 != cell.size()) {
            return Figure{plain, point == std::string_view::npos ? plain : std::nullopt};
        }
        // Three decimals are common enough to deserve a short cut.
        if (is_digit(cell[0]) && cell[0] != '0' && point <= 3 &&
            cell.find_first_not_of("0123456789.") == std::string_view::npos) {
            return Figure{plain, std::round(*plain * 1000)};
        }
        return Figure{plain, read_with(cell, ',')};
    }
    std::string text = plain_letters(cell);
    // Accountants write -5 as (5) or 5-.
    if (text.starts_with('(') && text.ends_with(')')) {
        text = '-' + text.substr(1, text.size() - 2);
    } else if (text.ends_with('-')) {
        text = '-' + text.substr(0, text.size() - 1);
    }
    std::string unit;
    for (const std::string_view sign : {"€", "$", "£", "¥"}) {
        if (const std::size_t at = text.find(sign); at < text.find_first_of(digits)) {
            unit = sign;
            text.erase(at, sign.size());
        }
    }
    const std::size_t last_digit = text.find_last_of(digits);
    if (last_digit == std::string_view::npos) {
        return std::nullopt;
    }
    const std::string_view whole = text;
    unit += trim(whole.substr(last_digit + 1));
    return figure_of(trim(whole.substr(0, last_digit + 1)), std::move(unit));
}

std::optional<Duration> parse_span(std::string_view cell, bool minutes_first) {
    if (cell.empty() || cell.size() > longest_value) {
        return std::nullopt;
    }
    const std::size_t colon = cell.find(':');
    if (colon == std::string_view::npos || colon == 0 || is_letter(cell[colon - 1])) {
        const bool counts = is_digit(cell[0]) || std::string_view{"Pp.+-"}.find(cell[0]) != std::string_view::npos;
        return counts && std::ranges::any_of(cell, is_letter) && !parse_number(cell) ? parse_worded_span(cell)
                                                                                     : std::nullopt;
    }
    if (cell.ends_with('h')) {
        return parse_colon_span(trim(cell.substr(0, cell.size() - 1)), false);
    }
    // Days may lead: "1 day, 2:00:00", or "1.02:00:00" as .NET writes them.
    const std::size_t split = cell.find_last_of(" .", colon);
    if (split == std::string_view::npos) {
        return parse_colon_span(cell, minutes_first);
    }
    const std::string lead{cell.substr(0, split)};
    const auto days = parse_worded_span(parse_number(lead) ? lead + 'd' : lead);
    const auto rest = parse_colon_span(cell.substr(split + 1), false);
    return days && rest ? std::optional{*days + *rest} : std::nullopt;
}

CellKind kind_of(std::string_view cell) {
    if (is_missing(cell)) {
        return CellKind::missing;
    }
    if (cell.size() > longest_value) {
        return CellKind::text;
    }
    if (const auto figure = parse_figure(cell); figure && (figure->unit.empty() || parse_unit(figure->unit))) {
        return CellKind::number;
    }
    return parse_stamp_or_interval(cell) || parse_span(cell) ? CellKind::time : CellKind::text;
}

}  // namespace plugsim::scenarios
