// Sparse linear equations in the real and imaginary parts of complex unknowns, solved with pivoting by KLU.
#pragma once

#include <memory>
#include <span>

#include "networks/power/solver/arithmetic.hpp"

namespace plugsim::power::solver {

class SparseSystem final : public Jacobian {
public:
    explicit SparseSystem(Index unknowns);
    SparseSystem(const SparseSystem&) = delete;
    SparseSystem& operator=(const SparseSystem&) = delete;
    ~SparseSystem();

    void add(Index equation, Index unknown, Slope slope) override;
    /// Takes the slopes added since the last call. Returns false if they are singular.
    [[nodiscard]] bool factorise();
    /// Turns the right-hand side into the solution.
    void solve(std::span<Complex> x);
    [[nodiscard]] bool determinant_is_positive() const;

private:
    struct Klu;
    std::unique_ptr<Klu> klu_;
};

}  // namespace plugsim::power::solver
