#include "studies/statistics/curve.hpp"

#include <algorithm>
#include <array>

namespace plugsim::studies {
namespace {

constexpr std::size_t points_per_grain = 4;

bool same(double one, double other) { return one == other || (std::isnan(one) && std::isnan(other)); }

}  // namespace

Duration coarser(Duration grain) {
    using namespace std::chrono_literals;
    static constexpr std::array<Duration, 18> grains{1ms,  10ms, 50ms,  100ms, 500ms, 1s, 5s, 15s, 30s,
                                                     1min, 5min, 15min, 30min, 1h,    2h, 6h, 12h, 24h};
    const auto* next = std::ranges::upper_bound(grains, grain);
    return next != grains.end() ? *next : 2 * grain;
}

double rounded_to(int digits, double value) {
    if (!std::isfinite(value) || std::abs(value) < 1e-12) {
        return std::isfinite(value) ? 0 : value;
    }
    const double scale = std::pow(10.0, std::max(0.0, digits - 1 - std::floor(std::log10(std::abs(value)))));
    return std::round(value * scale) / scale;
}

void Curve::step(Duration at, double value) {
    if (!points_.empty() && points_.back().at == at) {
        points_.pop_back();
    }
    if (points_.empty() || !same(points_.back().value, value)) {
        add(at, value);
    }
}

void Curve::add(Duration at, double value) {
    if (points_.size() >= 2 * limit_) {
        thin(limit_);
    }
    points_.push_back({at, value});
}

void Curve::thin(std::size_t limit) {
    if (grain_ > Duration{}) {
        keep_extremes();
    }
    while (points_.size() > std::max(limit, points_per_grain)) {
        grain_ = coarser(grain_);
        keep_extremes();
    }
}

bool Curve::leaves(double value) const {
    return std::ranges::any_of(points_, [value](const Point& point) { return !same(point.value, value); });
}

void Curve::keep_extremes() {
    std::size_t kept = 0;
    for (std::size_t first = 0, end = 0; first < points_.size(); first = end) {
        const Duration until = (points_[first].at / grain_ + 1) * grain_;
        const std::size_t none = points_.size();
        std::size_t lowest = none;
        std::size_t highest = none;
        std::size_t gap = none;
        for (end = first; end < points_.size() && points_[end].at < until; ++end) {
            const double value = points_[end].value;
            if (std::isnan(value)) {
                gap = std::min(gap, end);
            } else {
                lowest = lowest == none || value < points_[lowest].value ? end : lowest;
                highest = highest == none || value > points_[highest].value ? end : highest;
            }
        }
        for (std::size_t i = first; i < end; ++i) {
            if (i == lowest || i == highest || i == gap || i + 1 == end) {
                points_[kept++] = points_[i];
            }
        }
    }
    points_.resize(kept);
}

}  // namespace plugsim::studies
