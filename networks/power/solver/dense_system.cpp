#include "networks/power/solver/dense_system.hpp"

#include <algorithm>

#include "networks/power/solver/sweeps.hpp"

namespace plugsim::power::solver {

DenseSystem::DenseSystem(Index first, Index last)
    : first_{first}, size_{std::size_t{2} * (last - first)}, matrix_(size_ * size_), inverse_(size_ * size_) {}

void DenseSystem::add(Index equation, Index unknown, Slope slope) {
    double* corner = &matrix_[2 * ((unknown - first_) * size_ + equation - first_)];
    corner[0] += slope.by_real.real();
    corner[1] += slope.by_real.imag();
    corner[size_] += slope.by_imag.real();
    corner[size_ + 1] += slope.by_imag.imag();
}

/// Gauss-Jordan elimination by columns, with partial pivoting. Eigen's decompositions would allocate.
void DenseSystem::invert() {
    const auto column = [&](std::vector<double>& of, std::size_t k) { return std::span{&of[k * size_], size_}; };
    std::ranges::fill(inverse_, 0);
    // The unknowns are volts, watts and hertz, so each column is scaled before pivots are compared.
    for (std::size_t k = 0; k < size_; ++k) {
        const std::span values = column(matrix_, k);
        const double scale = 1 / std::abs(std::ranges::max(values, {}, [](double value) { return std::abs(value); }));
        std::ranges::for_each(values, [&](double& value) { value *= scale; });
        inverse_[k * size_ + k] = scale;
    }
    for (std::size_t row = 0; row < size_; ++row) {
        std::size_t best = row;
        for (std::size_t k = row + 1; k < size_; ++k) {
            best = std::abs(matrix_[k * size_ + row]) > std::abs(matrix_[best * size_ + row]) ? k : best;
        }
        const double scale = 1 / matrix_[best * size_ + row];
        for (std::vector<double>* both : {&matrix_, &inverse_}) {
            std::ranges::swap_ranges(column(*both, row), column(*both, best));
            std::ranges::for_each(column(*both, row), [&](double& value) { value *= scale; });
        }
        for (std::size_t k = 0; k < size_; ++k) {
            if (const double factor = matrix_[k * size_ + row]; k != row && factor != 0) {
                for (std::size_t at = 0; at < size_; ++at) {
                    matrix_[k * size_ + at] -= factor * matrix_[row * size_ + at];
                    inverse_[k * size_ + at] -= factor * inverse_[row * size_ + at];
                }
            }
        }
    }
    std::ranges::fill(matrix_, 0);
}

void DenseSystem::solve(std::span<const Complex> right, std::span<Complex> x) const {
    multiply(inverse_.data(), reinterpret_cast<const double*>(&right[first_]), reinterpret_cast<double*>(&x[first_]),
             size_);
}

}  // namespace plugsim::power::solver
