// The loops in which a power flow spends its time.
#pragma once

#include "networks/power/solver/ordering.hpp"

namespace plugsim::power::solver {

/// Columns of L, or rows of U.
struct Triangle {
    std::span<const Run> runs;
    const Index* others;
    const Complex* values;
};

/// By position.
struct Diagonal {
    const Complex* offsets;
    const Complex* inverse_pivots;
    const double* per_base_v2;
};

/// current = -conj(power / voltage)
void inject(const Complex* power_va, const Complex* voltage_v, Complex* current_a, std::size_t count);
/// Solves L x = x.
void forward(Triangle lower, Complex* x);
/// Solves U x = offsets.
void substitute(Triangle upper, const Complex* offsets, Complex* x);
/// Solves U x = offsets + current / pivots. Returns the largest change of x in per unit, or NaN.
double backward(Triangle upper, Diagonal diagonal, const Complex* current_a, Complex* x);
/// The matrix is square, of even size, and stored column by column.
void multiply(const double* matrix, const double* vector, double* product, std::size_t size);

}  // namespace plugsim::power::solver
