#include "scenarios/reading/values.hpp"

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "scenarios/reading/stamp.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

using namespace std::chrono_literals;

struct SpanUnit {
    std::string_view symbol;
    std::string_view names;
    Duration length;
};
constexpr std::array<SpanUnit, 6> span_units{{{"d", "day days", 24h},
                                              {"h", "hr hrs hour hours", 1h},
                                              {"min", "mins minute minutes", 1min},
                                              {"s", "sec secs second seconds", 1s},
                                              {"ms", "millisecond milliseconds", 1ms},
                                              {"us", "µs μs microsecond microseconds", 1us}}};
constexpr Duration longest_span = std::chrono::years{200};

// One number and its unit, from the front of `text`.
std::optional<Duration> take_span(std::string_view& text) {
    double count = 0;
    const auto [end, error] = fast_float::from_chars(text.data(), text.data() + text.size(), count);
    if (error != std::errc{} || (!is_digit(text[0]) && text[0] != '.')) {
        return std::nullopt;
    }
    text = trim(text.substr(end - text.data()));
    const std::string name = lower(text.substr(0, text.find_first_of("0123456789. ")));
    text = trim(text.substr(name.size()));
    for (const SpanUnit& unit : span_units) {
        if (name == unit.symbol || is_among(name, unit.names)) {
            if (count * engine::in_seconds(unit.length) > engine::in_seconds(longest_span)) {
                return std::nullopt;
            }
            // Whole units are multiplied as integers, so that long spans stay exact.
            const double whole = std::floor(count);
            return static_cast<std::int64_t>(whole) * unit.length +
                   engine::from_seconds((count - whole) * engine::in_seconds(unit.length));
        }
    }
    return std::nullopt;
}

}  // namespace

std::optional<double> parse_number(std::string_view text) {
    text = trim(text);
    if (text.starts_with('+') && !text.starts_with("+-")) {
        text.remove_prefix(1);
    }
    double value = 0;
    const auto [end, error] = fast_float::from_chars(text.data(), text.data() + text.size(), value);
    const bool whole = error == std::errc{} && end == text.data() + text.size();
    return whole && std::isfinite(value) ? std::optional{value} : std::nullopt;
}

std::optional<Duration> parse_duration(std::string_view text) {
    text = trim(text);
    if (parse_number(text) == 0.0) {
        return Duration{};
    }
    const bool negative = text.starts_with('-');
    text.remove_prefix(negative || text.starts_with('+') ? 1 : 0);
    Duration total{};
    do {
        const auto span = take_span(text);
        if (!span || total + *span > longest_span) {
            return std::nullopt;
        }
        total += *span;
    } while (!text.empty());
    return negative ? -total : total;
}

std::string format_duration(Duration span) {
    if (span == Duration{}) {
        return "0";
    }
    const std::string sign = span < Duration{} ? "-" : "";
    Duration rest = std::chrono::abs(span);
    const SpanUnit& divisor =
        *std::ranges::find_if(span_units, [&](const SpanUnit& unit) { return rest % unit.length == Duration{}; });
    const std::string single = fmt::format("{}{}", rest / divisor.length, divisor.symbol);
    std::string compound;
    for (const SpanUnit& unit : span_units) {
        if (rest >= unit.length) {
            compound += fmt::format("{}{}", rest / unit.length, unit.symbol);
            rest %= unit.length;
        }
    }
    return sign + (compound.size() < single.size() ? compound : single);
}

std::optional<Duration> parse_time_of_day(std::string_view text) {
    std::string spelled{trim(text)};
    if (const std::size_t after = spelled.find_first_not_of("0123456789");
        after != std::string::npos && is_among(lower(trim(spelled.substr(after))), "am pm")) {
        spelled.insert(after, ":00");
    }
    const auto stamp = spelled.empty() || !is_digit(spelled[0]) ? std::nullopt : parse_stamp(spelled);
    return stamp && !stamp->has_date() && !stamp->offset ? std::optional{stamp->time_of_day} : std::nullopt;
}

std::optional<DateTime> parse_date_time(std::string_view text) {
    const auto stamp = parse_stamp(trim(text));
    if (!stamp || stamp->short_year) {
        return std::nullopt;
    }
    const auto day_first = stamp->wall(DateOrder::dmy);
    const auto month_first = stamp->wall(DateOrder::mdy);
    if ((!day_first && !month_first) || (day_first && month_first && day_first != month_first && stamp->mark != '.')) {
        return std::nullopt;
    }
    return DateTime{day_first ? *day_first : *month_first, stamp->offset};
}

}  // namespace plugsim::scenarios
