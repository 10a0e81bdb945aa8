#include "studies/statistics/quantiles.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace plugsim::studies {

void Quantiles::settle() {
    std::erase_if(pending_, [](double value) { return std::isnan(value); });
    std::ranges::sort(pending_);
    const auto known = static_cast<std::ptrdiff_t>(bins_.size());
    for (const double value : pending_) {
        if (std::ssize(bins_) > known && bins_.back().min == value) {
            ++bins_.back().count;
        } else {
            bins_.push_back({value + 0.0, value + 0.0, 1});
        }
    }
    std::ranges::inplace_merge(bins_, bins_.begin() + known, {}, &Bin::min);
    count_ += pending_.size();
    pending_.clear();
    for (join_bins(); bins_.size() > most_bins; join_bins()) {
        ++dropped_bits_;
    }
}

void Quantiles::join_bins() {
    const auto key = [this](const Bin& bin) { return std::bit_cast<std::uint64_t>(bin.min) >> dropped_bits_; };
    std::size_t kept = 0;
    for (const Bin& bin : bins_) {
        if (kept > 0 && key(bins_[kept - 1]) == key(bin)) {
            bins_[kept - 1].max = std::max(bins_[kept - 1].max, bin.max);
            bins_[kept - 1].count += bin.count;
        } else {
            bins_[kept++] = bin;
        }
    }
    bins_.resize(kept);
}

Estimate Quantiles::ranked(std::uint64_t rank) const {
    auto bin = bins_.begin();
    for (; rank > bin->count; ++bin) {
        rank -= bin->count;
    }
    const double within = bin->count > 1 ? static_cast<double>(rank - 1) / static_cast<double>(bin->count - 1) : 0;
    return {std::lerp(bin->min, bin->max, within), bin->min, bin->max};
}

std::optional<Estimate> Quantiles::estimate(double share) {
    settle();
    const auto [low, high] = enclosing_ranks(count_, share);
    if (low < 1 || high > static_cast<std::int64_t>(count_)) {
        return std::nullopt;
    }
    const auto rank = static_cast<std::uint64_t>(std::ceil(share * static_cast<double>(count_) - 1e-9));
    return Estimate{ranked(rank).mean, ranked(low).low, ranked(high).high};
}

}  // namespace plugsim::studies
