// Evaluates the MATLAB expressions that case files use: matrices, indices, ranges, arithmetic and plain functions.
#pragma once

#include <map>
#include <vector>

#include "networks/power/files/matlab_tokens.hpp"

namespace plugsim::power::matlab {

/// A matrix. A text counts as one entry, which is its number if it spells one and else NaN.
struct Value {
    std::size_t rows = 0;
    std::size_t columns = 0;
    std::vector<double> entries;  ///< row by row
    std::vector<int> lines;       ///< of each row, if it was written between brackets
    bool logical = false;
    int assigned_at = 0;

    static Value scalar(double number) { return {1, 1, {number}}; }
    [[nodiscard]] int line_of(std::size_t row) const { return row < lines.size() ? lines[row] : assigned_at; }
};

/// A structure's field is a variable with a dot in its name.
using Variables = std::map<std::string, Value>;

/// Places among a value's entries, and the shape that they form.
struct Selection {
    std::size_t rows = 0;
    std::size_t columns = 0;
    std::vector<std::size_t> places;
};

class Evaluator {
public:
    /// `budget` is the number of entries that all expressions together may make.
    Evaluator(Tokens& tokens, const Variables& variables, std::size_t budget)
        : tokens_{tokens}, variables_{variables}, budget_{budget} {}

    Value expression();
    /// A name with its fields.
    std::string path();
    /// Reads the indices that follow an opening parenthesis, and the closing one.
    Selection selection(const Value& indexed);

private:
    /// What is around the expression that is being read.
    struct Scope {
        bool in_brackets = false;
        std::size_t end = 0;  ///< what `end` stands for in an index
    };

    Value within(Scope scope);
    [[nodiscard]] bool at_operator(std::string_view symbols) const;
    Value chain(std::string_view symbols, Value (Evaluator::*operand)());
    Value range();
    Value sum();
    Value product();
    Value power();
    Value signed_operand(Value (Evaluator::*operand)());
    Value factor();
    Value exponent();
    Value transposed();
    Value primary();
    Value named();
    Value call(const std::string& name);
    Value brackets(std::string_view closer);
    Value bracket_row(std::string_view closer);
    std::vector<std::size_t> index(std::size_t size);
    Value combine(std::string_view symbol, const Value& left, const Value& right);
    Value blank(std::size_t rows, std::size_t columns);
    void spend(double entries);

    Tokens& tokens_;
    const Variables& variables_;
    std::size_t budget_;
    Scope scope_;
    int depth_ = 0;
};

}  // namespace plugsim::power::matlab
