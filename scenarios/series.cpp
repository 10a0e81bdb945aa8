#include "scenarios/series.hpp"

#include <xxhash.h>

#include <algorithm>

namespace plugsim::scenarios {

Series::Series() {
    static const Series zero{0.0};
    data_ = zero.data_;
}

Series::Series(std::vector<Step> steps) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < steps.size(); ++i) {
        const bool replaced = i + 1 < steps.size() && steps[i + 1].from == steps[i].from;
        if (!replaced && (kept == 0 || steps[i].value != steps[kept - 1].value)) {
            steps[kept++] = {steps[i].from, steps[i].value + 0.0};  // adding zero turns -0 into 0
        }
    }
    steps.resize(std::max<std::size_t>(kept, 1));
    // The first step's time says nothing, so the digest starts at its value.
    const std::uint64_t digest = XXH3_64bits(&steps.front().value, steps.size() * sizeof(Step) - sizeof(Time));
    data_ = std::make_shared<const Data>(Data{std::move(steps), digest});
}

Series Series::from_wall_times(std::vector<Step> steps, Time start) {
    Time bound = engine::never;
    for (std::size_t i = steps.size(); i-- > 0;) {
        bound = steps[i].from = std::max(start, std::min(steps[i].from, bound));
    }
    return Series{std::move(steps)};
}

double Series::at(Time time, Time& until) const {
    const auto next = std::ranges::upper_bound(steps().begin() + 1, steps().end(), time, {}, &Step::from);
    until = next == steps().end() ? engine::never : next->from;
    return std::prev(next)->value;
}

}  // namespace plugsim::scenarios
