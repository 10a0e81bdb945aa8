#include "networks/power/files/matlab_expression.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>
#include <utility>

#include "scenarios/reading/text.hpp"
#include "scenarios/reading/values.hpp"

namespace plugsim::power::matlab {
namespace {

using scenarios::in_quotes;
using scenarios::is_among;

constexpr int max_depth = 64;
constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
constexpr std::string_view comparisons = "== ~= < > <= >=";

template <typename Meaning>
using Named = std::pair<std::string_view, Meaning>;

constexpr auto constants = std::to_array<Named<double>>(
    {{"pi", std::numbers::pi}, {"Inf", infinity}, {"inf", infinity}, {"NaN", not_a_number}, {"nan", not_a_number}});

constexpr auto functions = std::to_array<Named<double (*)(double)>>({
    {"abs", [](double x) { return std::abs(x); }},
    {"sqrt", [](double x) { return std::sqrt(x); }},
    {"exp", [](double x) { return std::exp(x); }},
    {"log", [](double x) { return std::log(x); }},
    {"log10", [](double x) { return std::log10(x); }},
    {"sin", [](double x) { return std::sin(x); }},
    {"cos", [](double x) { return std::cos(x); }},
    {"tan", [](double x) { return std::tan(x); }},
    {"asin", [](double x) { return std::asin(x); }},
    {"acos", [](double x) { return std::acos(x); }},
    {"atan", [](double x) { return std::atan(x); }},
    {"round", [](double x) { return std::round(x); }},
    {"floor", [](double x) { return std::floor(x); }},
    {"ceil", [](double x) { return std::ceil(x); }},
});

constexpr auto operators = std::to_array<Named<double (*)(double, double)>>({
    {"+", [](double a, double b) { return a + b; }},
    {"-", [](double a, double b) { return a - b; }},
    {"*", [](double a, double b) { return a * b; }},
    {"/", [](double a, double b) { return a / b; }},
    {"^", [](double a, double b) { return std::pow(a, b); }},
    {"==", [](double a, double b) -> double { return a == b; }},
    {"~=", [](double a, double b) -> double { return a != b; }},
    {"<", [](double a, double b) -> double { return a < b; }},
    {">", [](double a, double b) -> double { return a > b; }},
    {"<=", [](double a, double b) -> double { return a <= b; }},
    {">=", [](double a, double b) -> double { return a >= b; }},
});

template <typename Meaning, std::size_t size>
const Meaning* look_up(const std::array<Named<Meaning>, size>& table, std::string_view name) {
    const auto* found = std::ranges::find(table, name, &Named<Meaning>::first);
    return found == table.end() ? nullptr : &found->second;
}

/// MATLAB counts entries down the columns.
std::size_t place_of(const Value& value, std::size_t count) {
    return count % value.rows * value.columns + count / value.rows;
}

Value transpose(Value value) {
    Value turned{value.columns, value.rows, value.entries, {}, value.logical};
    for (std::size_t i = 0; i < value.entries.size(); ++i) {
        turned.entries[i] = value.entries[place_of(value, i)];
    }
    return turned;
}

Value find_nonzero(const Value& value) {
    Value found{.columns = 1};
    for (std::size_t i = 0; i < value.entries.size(); ++i) {
        if (value.entries[place_of(value, i)] != 0) {
            found.entries.push_back(static_cast<double>(i + 1));
        }
    }
    found.rows = found.entries.size();
    return value.rows == 1 ? transpose(found) : found;
}

}  // namespace

void Evaluator::spend(double entries) {
    if (!(entries <= static_cast<double>(budget_))) {
        tokens_.fail("this computes far more numbers than a case needs. Write the case out with MATPOWER's savecase.");
    }
    budget_ -= static_cast<std::size_t>(entries);
}

Value Evaluator::blank(std::size_t rows, std::size_t columns) {
    spend(static_cast<double>(rows) * static_cast<double>(columns));
    return {rows, columns, std::vector<double>(rows * columns)};
}

Value Evaluator::within(Scope scope) {
    if (++depth_ > max_depth) {
        tokens_.fail(fmt::format("brackets are nested more than {} deep. Simplify the expression.", max_depth));
    }
    const Scope outer = std::exchange(scope_, scope);
    Value value = expression();
    scope_ = outer;
    --depth_;
    return value;
}

bool Evaluator::at_operator(std::string_view symbols) const {
    const Token& next = tokens_.next();
    const bool is_sign = scope_.in_brackets && next.space_before && !next.space_after && (next.is("-") || next.is("+"));
    return next.kind == Token::Kind::symbol && !is_sign && is_among(next.text, symbols);
}

Value Evaluator::combine(std::string_view symbol, const Value& left, const Value& right) {
    const bool left_single = left.entries.size() == 1;
    const bool right_single = right.entries.size() == 1;
    if ((symbol == "*" && !left_single && !right_single) || (symbol == "/" && !right_single) ||
        (symbol == "^" && !(left_single && right_single))) {
        tokens_.fail(fmt::format("{0} between matrices is not supported. For entry by entry, write .{0}", symbol));
    }
    const auto common = [&](std::size_t one, std::size_t other) {
        if (one != other && one != 1 && other != 1) {
            tokens_.fail(fmt::format("the two sides of {} differ in size. Check their indices.", symbol));
        }
        return one == 1 ? other : one;
    };
    Value result = blank(common(left.rows, right.rows), common(left.columns, right.columns));
    result.logical = is_among(symbol, comparisons);
    const auto operation = *look_up(operators, symbol.substr(symbol[0] == '.' ? 1 : 0));
    for (std::size_t i = 0; i < result.entries.size(); ++i) {
        const auto entry = [&](const Value& side) {
            return side.entries[i / result.columns % side.rows * side.columns + i % result.columns % side.columns];
        };
        result.entries[i] = operation(entry(left), entry(right));
    }
    result.lines = left.rows == result.rows ? left.lines : right.lines;
    return result;
}

Value Evaluator::chain(std::string_view symbols, Value (Evaluator::*operand)()) {
    Value value = (this->*operand)();
    while (at_operator(symbols)) {
        const std::string_view symbol = tokens_.take().text;
        value = combine(symbol, value, (this->*operand)());
    }
    return value;
}

Value Evaluator::expression() { return chain(comparisons, &Evaluator::range); }
Value Evaluator::sum() { return chain("+ -", &Evaluator::product); }
Value Evaluator::product() { return chain("* / .* ./", &Evaluator::factor); }
Value Evaluator::factor() { return signed_operand(&Evaluator::power); }
Value Evaluator::power() { return chain("^ .^", &Evaluator::exponent); }
Value Evaluator::exponent() { return signed_operand(&Evaluator::transposed); }

Value Evaluator::range() {
    Value first = sum();
    if (!tokens_.accept(":")) {
        return first;
    }
    Value step = Value::scalar(1);
    Value last = sum();
    if (tokens_.accept(":")) {
        step = std::exchange(last, sum());
    }
    if (first.entries.size() * step.entries.size() * last.entries.size() != 1) {
        tokens_.fail("a range runs between single numbers. Correct its ends.");
    }
    const double steps = std::floor((last.entries[0] - first.entries[0]) / step.entries[0] + 1e-10);
    const double count = steps < 0 ? 0 : steps + 1;
    spend(count);
    Value values = blank(1, static_cast<std::size_t>(count));
    for (std::size_t i = 0; i < values.columns; ++i) {
        values.entries[i] = first.entries[0] + static_cast<double>(i) * step.entries[0];
    }
    return values;
}

Value Evaluator::signed_operand(Value (Evaluator::*operand)()) {
    bool negative = false;
    while (tokens_.next().is("-") || tokens_.next().is("+")) {
        negative = negative != tokens_.take().is("-");
    }
    Value value = (this->*operand)();
    return negative ? combine("*", value, Value::scalar(-1)) : std::move(value);
}

Value Evaluator::transposed() {
    Value value = primary();
    return tokens_.accept("'") || tokens_.accept(".'") ? transpose(std::move(value)) : std::move(value);
}

Value Evaluator::primary() {
    const Token next = tokens_.next();
    if (next.kind == Token::Kind::number || next.kind == Token::Kind::text) {
        const auto number = scenarios::parse_number(next.text);
        if (!number && next.kind == Token::Kind::number) {
            tokens_.fail(fmt::format("{} is not a real number. Correct it.", in_quotes(next.text)));
        }
        tokens_.take();
        return Value::scalar(number.value_or(not_a_number));
    }
    if (tokens_.accept("[") || tokens_.accept("{")) {
        return brackets(next.is("[") ? "]" : "}");
    }
    if (tokens_.accept("(")) {
        Value value = within({.end = scope_.end});
        tokens_.expect(")");
        return value;
    }
    return named();
}

std::string Evaluator::path() {
    std::string name = tokens_.take_name();
    while (tokens_.accept(".")) {
        name += "." + tokens_.take_name();
    }
    return name;
}

Value Evaluator::named() {
    const std::string name = path();
    const bool has_arguments = !(scope_.in_brackets && tokens_.next().space_before) && tokens_.accept("(");
    if (const auto variable = variables_.find(name); variable != variables_.end()) {
        const Value& whole = variable->second;
        if (!has_arguments) {
            spend(static_cast<double>(whole.entries.size()));
            return whole;
        }
        const Selection chosen = selection(whole);
        Value part = blank(chosen.rows, chosen.columns);
        part.logical = whole.logical;
        std::ranges::transform(chosen.places, part.entries.begin(), [&](std::size_t i) { return whole.entries[i]; });
        return part;
    }
    if (has_arguments) {
        return call(name);
    }
    if (name == "end" && scope_.end > 0) {
        return Value::scalar(static_cast<double>(scope_.end));
    }
    const double* constant = look_up(constants, name);
    if (constant == nullptr) {
        tokens_.fail(
            fmt::format("{} has no value here. Define it above, or close the table that comes before it. For "
                        "the names of columns, add define_constants.",
                        in_quotes(name)));
    }
    return Value::scalar(*constant);
}

Value Evaluator::call(const std::string& name) {
    const auto* function = look_up(functions, name);
    if (function == nullptr && !is_among(name, "find size zeros ones")) {
        tokens_.fail(
            fmt::format("{} is neither a table nor a function that plugsim evaluates. Write the case out "
                        "with MATPOWER's savecase.",
                        in_quotes(name)));
    }
    Value value = within({.end = scope_.end});
    if (function != nullptr) {
        std::ranges::transform(value.entries, value.entries.begin(), *function);
        value.logical = false;
    } else if (name == "find") {
        value = find_nonzero(value);
    } else {
        const auto count = [&](const Value& given) {
            if (given.entries.size() != 1 || std::isnan(given.entries[0]) || given.entries[0] < 0 ||
                given.entries[0] >= 1e9) {
                tokens_.fail(fmt::format("{} needs a count here. Correct its arguments.", name));
            }
            return static_cast<std::size_t>(given.entries[0]);
        };
        tokens_.expect(",");
        const std::size_t second = count(within({}));
        if (name == "size") {
            value = Value::scalar(static_cast<double>(second == 1 ? value.rows : second == 2 ? value.columns : 1));
        } else {
            value = blank(count(value), second);
            std::ranges::fill(value.entries, name == "ones" ? 1 : 0);
        }
    }
    tokens_.expect(")");
    return value;
}

// It is built on its side, so that each part's columns are appended whole.
Value Evaluator::bracket_row(std::string_view closer) {
    Value side;
    while (!tokens_.next().is(";") && !tokens_.next().is("\n") && !tokens_.next().is(closer)) {
        const Value part = within({.in_brackets = true, .end = scope_.end});
        if (!part.entries.empty() && side.rows > 0 && part.rows != side.columns) {
            tokens_.fail("the parts of this row differ in height. Correct them.");
        }
        for (std::size_t i = 0; i < part.entries.size(); ++i) {
            side.entries.push_back(part.entries[place_of(part, i)]);
            side.columns = part.rows;
        }
        side.rows += part.entries.empty() ? 0 : part.columns;
        tokens_.accept(",");
    }
    return transpose(std::move(side));
}

Value Evaluator::brackets(std::string_view closer) {
    Value table;
    while (!tokens_.accept(closer)) {
        if (tokens_.accept(";") || tokens_.accept("\n")) {
            continue;
        }
        const int line = tokens_.next().line;
        const Value row = bracket_row(closer);
        if (row.rows > 0 && table.rows > 0 && row.columns != table.columns) {
            tokens_.fail(fmt::format("this row has {}, and those above it have {}. Give every row as many.",
                                     scenarios::counted(row.columns, "value"), table.columns));
        }
        table.columns = std::max(table.columns, row.columns);
        table.rows += row.rows;
        table.entries.insert(table.entries.end(), row.entries.begin(), row.entries.end());
        table.lines.resize(table.rows, line);
    }
    return table;
}

std::vector<std::size_t> Evaluator::index(std::size_t size) {
    std::vector<std::size_t> chosen;
    if (tokens_.accept(":")) {
        spend(static_cast<double>(size));
        chosen.resize(size);
        std::iota(chosen.begin(), chosen.end(), 0);
        return chosen;
    }
    const Value given = within({.end = size});
    for (const double number : (given.logical ? find_nonzero(given) : transpose(given)).entries) {
        if (number < 1 || number > static_cast<double>(size) || number != std::floor(number)) {
            tokens_.fail(fmt::format("the index {} is not a whole number from 1 to {}. Correct it.", number, size));
        }
        chosen.push_back(static_cast<std::size_t>(number) - 1);
    }
    return chosen;
}

// A vector takes one index, and a table two.
Selection Evaluator::selection(const Value& indexed) {
    Tokens ahead = tokens_;
    for (int open = 0;
         ahead.next().kind != Token::Kind::end && (open > 0 || !(ahead.next().is(",") || ahead.next().is(")")));) {
        const Token token = ahead.take();
        open += token.is("(") || token.is("[") ? 1 : token.is(")") || token.is("]") ? -1 : 0;
    }
    Selection chosen;
    if (ahead.next().is(",")) {
        const std::vector<std::size_t> rows = index(indexed.rows);
        tokens_.expect(",");
        const std::vector<std::size_t> columns = index(indexed.columns);
        spend(static_cast<double>(rows.size()) * static_cast<double>(columns.size()));
        chosen = {rows.size(), columns.size()};
        for (const std::size_t row : rows) {
            for (const std::size_t column : columns) {
                chosen.places.push_back(row * indexed.columns + column);
            }
        }
    } else if (indexed.rows == 1 || indexed.columns == 1) {
        chosen.places = index(indexed.entries.size());
        chosen.rows = indexed.rows == 1 ? 1 : chosen.places.size();
        chosen.columns = indexed.rows == 1 ? chosen.places.size() : 1;
    } else {
        tokens_.fail("a table takes two indices. Give rows and columns, as in (:, PD).");
    }
    tokens_.expect(")");
    return chosen;
}

}  // namespace plugsim::power::matlab
