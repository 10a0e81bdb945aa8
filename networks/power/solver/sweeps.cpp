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
inline Pair times_j(Pair a) { return Pair{a[1], a[0]} * Pair{-1, 1}; }

/// Calls visit(width) with a constant for the widths that radial feeders have, so that its inner loop unrolls.
template <typename Visit>
[[gnu::always_inline]] inline void with_width(Index width, Visit visit) {
    switch (width) {
        case 1:
            return visit(std::integral_constant<Index, 1>{});
        case 2:
            return visit(std::integral_constant<Index, 2>{});
        case 3:
            return visit(std::integral_constant<Index, 3>{});
        case 4:
            return visit(std::integral_constant<Index, 4>{});
        case 5:
            return visit(std::integral_constant<Index, 5>{});
        default:
            return visit(width);
    }
}

/// From the last row of U to the first, calls finish(position, a, b), where a + j b is the row's entries times x.
template <typename Finish>
[[gnu::always_inline]] inline void for_each_row(Triangle upper, const Complex* x, Finish finish) {
    for (std::size_t index = upper.runs.size(); index-- > 0;) {
        const Run run = upper.runs[index];
        with_width(
            run.width, [&](auto known) __attribute__((always_inline)) {
                const std::size_t width = known;
                std::size_t entry = run.first_entry + std::size_t{run.last - run.first} * width;
                for (std::size_t at = run.last; at-- > run.first;) {
                    entry -= width;
                    // Adding to minus zero changes nothing, so the compiler drops the first additions.
                    Pair straight{-0.0, -0.0};
                    Pair turned = straight;
#pragma GCC unroll 5
                    for (std::size_t k = 0; k < width; ++k) {
                        const Pair other = load(x[upper.others[entry + k]]);
                        straight += other * upper.values[entry + k].real();
                        turned += other * upper.values[entry + k].imag();
                    }
                    finish(at, straight, turned);
                }
            });
    }
}

}  // namespace

PLUGSIM_VECTORISED void inject(const Complex* __restrict power_va, const Complex* __restrict voltage_v,
                               Complex* __restrict current_a, std::size_t count) {
    const auto* s = reinterpret_cast<const double*>(power_va);
    const auto* v = reinterpret_cast<const double*>(voltage_v);
    auto* i = reinterpret_cast<double*>(current_a);
#pragma omp simd
    for (std::size_t at = 0; at < count; ++at) {
        const std::size_t re = 2 * at;
        const std::size_t im = re + 1;
        const double scale = -1 / (v[re] * v[re] + v[im] * v[im] + tiny_v2);
        i[re] = (s[re] * v[re] + s[im] * v[im]) * scale;
        i[im] = (s[re] * v[im] - s[im] * v[re]) * scale;
    }
}

PLUGSIM_VECTORISED void forward(Triangle lower, Complex* x) {
    for (const Run run : lower.runs) {
        with_width(
            run.width, [&](auto known) __attribute__((always_inline)) {
                const std::size_t width = known;
                std::size_t entry = run.first_entry;
                for (std::size_t at = run.first; at < run.last; ++at, entry += width) {
                    const Pair own = load(x[at]);
                    const Pair turned = times_j(own);
#pragma GCC unroll 5
                    for (std::size_t k = 0; k < width; ++k) {
                        const Complex& factor = lower.values[entry + k];
                        Complex& other = x[lower.others[entry + k]];
                        store(load(other) - (own * factor.real() + turned * factor.imag()), other);
                    }
                }
            });
    }
}

PLUGSIM_VECTORISED void substitute(Triangle upper, const Complex* offsets, Complex* x) {
    for_each_row(
        upper, x, [&](std::size_t at, Pair straight, Pair turned) __attribute__((always_inline)) {
            store(load(offsets[at]) - straight - times_j(turned), x[at]);
        });
}

PLUGSIM_VECTORISED double backward(Triangle upper, Diagonal diagonal, const Complex* current_a, Complex* x) {
    double largest = 0;
    double total = 0;  // unlike the largest, it keeps a NaN
    for_each_row(
        upper, x, [&](std::size_t at, Pair straight, Pair turned) __attribute__((always_inline)) {
            const Pair current = load(current_a[at]);
            const Complex& inverse = diagonal.inverse_pivots[at];
            const Pair next = load(diagonal.offsets[at]) + current * inverse.real() - straight +
                              times_j(current * inverse.imag() - turned);
            Pair change = next - load(x[at]);
            store(next, x[at]);
            change *= change;
            const double change_pu2 = (change[0] + change[1]) * diagonal.per_base_v2[at];
            largest = std::max(largest, change_pu2);
            total += change_pu2;
        });
    return std::isnan(total) ? total : std::sqrt(largest);
}

PLUGSIM_VECTORISED void multiply(const double* __restrict matrix, const double* __restrict vector,
                                 double* __restrict product, std::size_t size) {
    std::fill_n(product, size, 0.0);
    for (std::size_t column = 0; column < size; column += 2, matrix += 2 * size) {
#pragma omp simd
        for (std::size_t row = 0; row < size; ++row) {
            product[row] += matrix[row] * vector[column] + matrix[size + row] * vector[column + 1];
        }
    }
}

}  // namespace plugsim::power::solver
