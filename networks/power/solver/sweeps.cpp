#include "networks/power/solver/sweeps.hpp"

#include <algorithm>
#include <cstring>

// On x86-64 each loop is compiled twice, and the loader picks the one that the processor can run. Neither fuses
// operations, so both give the same bits. ARM64 always has the vector instructions that these loops use.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define PLUGSIM_VECTORISED [[gnu::target_clones("avx2", "default")]]
#else
#define PLUGSIM_VECTORISED
#endif

namespace plugsim::power::solver {
namespace {

/// A complex number in one register.
using Pair = double __attribute__((vector_size(16)));

inline Pair load(const Complex& from) {
    Pair pair;
    std::memcpy(&pair, &from, sizeof pair);
    return pair;
}

inline void store(Pair pair, Complex& to) { std::memcpy(static_cast<void*>(&to), &pair, sizeof pair); }
inline Pair swapped(Pair a) { return Pair{a[1], a[0]}; }
inline Pair times_j(Pair a) { return swapped(a) * Pair{-1, 1}; }

/// Subtracts a row of U times x. The factors' real and imaginary parts are summed apart, to turn the latter only once.
inline Pair less_row(Pair sum, const Triangle& upper, Index at, const Complex* x, Pair turned = Pair{}) {
    for (Index entry = upper.starts[at]; entry < upper.starts[at + 1]; ++entry) {
        const Pair other = load(x[upper.others[entry]]);
        sum -= other * upper.values[entry].real();
        turned -= other * upper.values[entry].imag();
    }
    return sum + times_j(turned);
}

}  // namespace

PLUGSIM_VECTORISED void inject(const Complex* power_va, const Complex* voltage_v, Complex* current_a,
                               std::size_t count) {
    for (std::size_t at = 0; at < count; ++at) {
        current_a[at] = times(std::conj(power_va[at]), voltage_v[at]) * (-1 / (squared(voltage_v[at]) + tiny_v2));
    }
}

PLUGSIM_VECTORISED void forward(Triangle lower, Complex* x) {
    Index entry = lower.starts[lower.first];
    for (Index at = lower.first; at < lower.last; ++at) {
        const Pair own = load(x[at]);
        const Pair turned = times_j(own);
        for (const Index last = lower.starts[at + 1]; entry < last; ++entry) {
            Complex& other = x[lower.others[entry]];
            store(load(other) - (own * lower.values[entry].real() + turned * lower.values[entry].imag()), other);
        }
    }
}

PLUGSIM_VECTORISED void substitute(Triangle upper, const Complex* offsets, Complex* x) {
    for (Index at = upper.last; at-- > upper.first;) {
        store(less_row(load(offsets[at]), upper, at, x), x[at]);
    }
}

PLUGSIM_VECTORISED double backward(Triangle upper, Diagonal diagonal, const Complex* current_a, Complex* x) {
    double largest = 0;
    double total = 0;  // unlike the largest, it keeps a NaN
    for (Index at = upper.last; at-- > upper.first;) {
        const Pair current = load(current_a[at]);
        const Complex& inverse = diagonal.inverse_pivots[at];
        const Pair next =
            less_row(load(diagonal.offsets[at]) + current * inverse.real(), upper, at, x, current * inverse.imag());
        Pair change = next - load(x[at]);
        store(next, x[at]);
        change *= change;
        const double change_pu2 = (change[0] + change[1]) * diagonal.per_base_v2[at];
        largest = std::max(largest, change_pu2);
        total += change_pu2;
    }
    return std::isnan(total) ? total : std::sqrt(largest);
}

}  // namespace plugsim::power::solver
