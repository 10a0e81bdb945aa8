#include "networks/power/single_transformer.hpp"

namespace plugsim::power {
namespace {

constexpr double uw_per_kw = 1e9;

}  // namespace

SingleTransformer::SingleTransformer(double rating_kva, double nominal_hz, std::size_t charger_count)
    : state_{.rating_kva = rating_kva, .frequency_hz = nominal_hz}, charger_uw_(charger_count) {}

void SingleTransformer::set_background(double load_kw, double load_kvar, double pv_kw) {
    background_kw_ = load_kw - pv_kw;
    background_kvar_ = load_kvar;
}

void SingleTransformer::set_charger_kw(std::uint32_t charger, double power_kw) {
    const std::int64_t power_uw = std::llround(power_kw * uw_per_kw);
    charging_uw_ += power_uw - charger_uw_[charger];
    charger_uw_[charger] = power_uw;
}

void SingleTransformer::solve() {
    state_.charging_kw = static_cast<double>(static_cast<std::int64_t>(charging_uw_)) / uw_per_kw;
    state_.power_kw = background_kw_ + state_.charging_kw;
    state_.reactive_kvar = background_kvar_;
}

}  // namespace plugsim::power
