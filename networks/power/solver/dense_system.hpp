// A few dense linear equations in the real and imaginary parts of complex unknowns, inverted once and used many times.
#pragma once

#include <span>

#include "networks/power/solver/arithmetic.hpp"

namespace plugsim::power::solver {

class DenseSystem final : public Jacobian {
public:
    /// For the unknowns from `first` up to `last`.
    DenseSystem(Index first, Index last);

    void add(Index equation, Index unknown, Slope slope) override;
    /// Takes the slopes added since the last call. If they are singular, solutions are not finite.
    void invert();
    /// Both are by position.
    void solve(std::span<const Complex> right, std::span<Complex> x) const;

private:
    Index first_;
    std::size_t size_;
    /// Column by column.
    std::vector<double> matrix_;
    std::vector<double> inverse_;
};

}  // namespace plugsim::power::solver
