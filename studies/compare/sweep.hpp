// Comparisons over a grid of parameters. Every point meets the same replications.
#pragma once

#include "studies/compare/compare.hpp"

namespace plugsim::studies {

inline constexpr std::size_t max_sweep_points = 10'000;

struct Parameter {
    std::string path;
    std::vector<std::string> values;  ///< as YAML
};

/// Reads PATH=A,B,C. A comma within brackets, braces or quotes is part of its value. Throws an InputError.
Parameter parse_parameter(const std::string& text);

struct Sweep {
    std::vector<Parameter> parameters;
    /// One for each combination of values. The last parameter changes fastest.
    std::vector<Comparison> points;

    /// A value for each parameter.
    [[nodiscard]] std::vector<std::string> values_at(std::size_t point) const;
};

struct SweepCases {
    std::vector<Case> cases;
    /// The first few distinct ones. One that does not apply everywhere names its first point.
    std::vector<std::string> warnings;
};

/// Loads and checks every point, so that no mistake waits until the runs before it are done.
SweepCases sweep_cases(Pool& pool, const Source& source, const std::vector<Parameter>& parameters);

}  // namespace plugsim::studies
