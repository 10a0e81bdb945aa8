// Complex arithmetic for inner loops, and the derivatives of functions that are not analytic.
#pragma once

#include <complex>
#include <cstdint>

#include "networks/power/model/circuit.hpp"

namespace plugsim::power::solver {

/// The position of an unknown in the order of elimination.
using Index = std::uint32_t;

inline constexpr double va_per_kva = 1000;
/// Added to a squared voltage before dividing by it, so that a dead node draws no current.
inline constexpr double tiny_v2 = 1e-60;

/// The standard product calls a library routine to sort out infinities.
template <typename Real>
std::complex<Real> times(std::complex<Real> a, std::complex<Real> b) {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

inline double squared(Complex a) { return a.real() * a.real() + a.imag() * a.imag(); }
inline double magnitude(Complex a) { return std::sqrt(squared(a)); }
inline Complex reciprocal(Complex a) { return std::conj(a) * (1 / (squared(a) + tiny_v2)); }

/// How a complex equation changes with the real and with the imaginary part of an unknown.
struct Slope {
    Complex by_real;
    Complex by_imag;

    /// Of a dx + b conj(dx).
    static Slope of(Complex a, Complex b = 0) { return {a + b, times(Complex{0, 1}, a - b)}; }
    Slope operator-() const { return {-by_real, -by_imag}; }
};

/// Collects the slopes of a system of equations. Those given for one place add up.
class Jacobian {
public:
    virtual void add(Index equation, Index unknown, Slope slope) = 0;

protected:
    ~Jacobian() = default;
};

}  // namespace plugsim::power::solver
