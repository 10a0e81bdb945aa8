#include "studies/work/profile.hpp"

#include "studies/statistics/curve.hpp"

namespace plugsim::studies {

Duration profile_bin(Duration run) {
    constexpr int most_bins = 400;
    Duration bin = coarser({});
    while (bin * most_bins < run) {
        bin = coarser(bin);
    }
    return bin;
}

void follow_profile(const Observed& observed, std::vector<float>& profile_kw) {
    const engine::Interval period = observed.trace.measured();
    const Duration bin = profile_bin(period.to - period.from);
    profile_kw.assign((period.to - period.from + bin - Duration{1}) / bin, 0);
    observed.probes.span.connect([&profile_kw, period, bin](const agents::GridSpan& span) {
        const auto load_kw = static_cast<float>(span.grid.state().power_kw);
        for (auto i = (span.during.from - period.from) / bin; period.from + i * bin < span.during.to; ++i) {
            float& kept_kw = profile_kw.at(i);
            kept_kw = std::abs(load_kw) > std::abs(kept_kw) ? load_kw : kept_kw;
        }
    });
}

}  // namespace plugsim::studies
