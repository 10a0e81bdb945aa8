#include "networks/power/solver/sparse_system.hpp"

#include <klu.h>

#include <algorithm>
#include <numeric>

namespace plugsim::power::solver {
namespace {

bool is_odd(const int* permutation, int size) {
    std::vector<int> rest(permutation, permutation + size);
    bool odd = false;
    for (int at = 0; at < size; ++at) {
        while (rest[at] != at) {
            std::swap(rest[at], rest[rest[at]]);
            odd = !odd;
        }
    }
    return odd;
}

}  // namespace

struct SparseSystem::Klu {
    using Place = std::pair<Index, Index>;  ///< unknown, equation

    /// Finds the compressed columns, and where each slope goes in them.
    void analyse() {
        analysed = places;
        std::vector<Place> sorted = places;
        std::sort(sorted.begin(), sorted.end());
        sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
        starts.assign(size + 1, 0);
        for (const auto& [unknown, equation] : sorted) {
            starts[2 * unknown + 1] += 2;
            starts[2 * unknown + 2] += 2;
        }
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        rows.resize(4 * sorted.size());
        offsets.clear();
        for (const Place& place : places) {
            const auto first = sorted.begin() + starts[std::size_t{2} * place.first] / 4;
            const auto last = sorted.begin() + starts[2 * place.first + 2] / 4;
            offsets.push_back(2 * static_cast<int>(std::lower_bound(first, last, place) - first));
            for (const Index column : {2 * place.first, 2 * place.first + 1}) {
                rows[starts[column] + offsets.back()] = static_cast<int>(2 * place.second);
                rows[starts[column] + offsets.back() + 1] = static_cast<int>(2 * place.second + 1);
            }
        }
        klu_free_symbolic(&symbolic, &common);
        symbolic = klu_analyze(size, starts.data(), rows.data(), &common);
    }

    int size = 0;
    std::vector<Place> places;
    std::vector<Slope> slopes;
    std::vector<Place> analysed;
    std::vector<int> offsets;
    std::vector<int> starts;
    std::vector<int> rows;
    std::vector<double> values;
    klu_common common{};
    klu_symbolic* symbolic = nullptr;
    klu_numeric* numeric = nullptr;
};

SparseSystem::SparseSystem(Index unknowns) : klu_{std::make_unique<Klu>()} {
    klu_->size = static_cast<int>(2 * unknowns);
    klu_defaults(&klu_->common);
    // The search for a block-triangular form can take quadratic time, and a connected grid has none to speak of.
    klu_->common.btf = 0;
}

SparseSystem::~SparseSystem() {
    klu_free_numeric(&klu_->numeric, &klu_->common);
    klu_free_symbolic(&klu_->symbolic, &klu_->common);
}

void SparseSystem::add(Index equation, Index unknown, Slope slope) {
    klu_->places.emplace_back(unknown, equation);
    klu_->slopes.push_back(slope);
}

bool SparseSystem::factorise() {
    Klu& it = *klu_;
    klu_free_numeric(&it.numeric, &it.common);
    if (it.places != it.analysed) {
        it.analyse();
    }
    it.values.assign(it.rows.size(), 0);
    for (std::size_t k = 0; k < it.places.size(); ++k) {
        const Index column = 2 * it.places[k].first;
        for (const auto& [start, value] : {std::pair{it.starts[column], it.slopes[k].by_real},
                                           std::pair{it.starts[column + 1], it.slopes[k].by_imag}}) {
            it.values[start + it.offsets[k]] += value.real();
            it.values[start + it.offsets[k] + 1] += value.imag();
        }
    }
    it.places.clear();
    it.slopes.clear();
    if (it.symbolic != nullptr) {
        it.numeric = klu_factor(it.starts.data(), it.rows.data(), it.values.data(), it.symbolic, &it.common);
    }
    if (it.common.status == KLU_OUT_OF_MEMORY) {
        throw std::bad_alloc{};
    }
    return it.numeric != nullptr;
}

void SparseSystem::solve(std::span<Complex> x) {
    klu_solve(klu_->symbolic, klu_->numeric, klu_->size, 1, reinterpret_cast<double*>(x.data()), &klu_->common);
}

bool SparseSystem::determinant_is_positive() const {
    const std::span pivots{static_cast<const double*>(klu_->numeric->Udiag), static_cast<std::size_t>(klu_->size)};
    const bool negative = std::ranges::count_if(pivots, [](double pivot) { return pivot < 0; }) % 2 == 1;
    return negative == (is_odd(klu_->numeric->Pnum, klu_->size) != is_odd(klu_->symbolic->Q, klu_->size));
}

}  // namespace plugsim::power::solver
