#include <plugsim/load_manager.hpp>

namespace {

/// A car's laxity is the time until its stated departure, less the time that it still needs at full power.
class LeastLaxity : public plugsim::LoadManager {
public:
    using LoadManager::LoadManager;

    void share(std::span<plugsim::Claim> claims, const plugsim::Room& room, plugsim::Time now) override {
        plugsim::serve_in_order(claims, room, [now](const plugsim::Claim& claim) {
            const plugsim::Hours left{plugsim::to_time(claim.status->stated_departure) - now};
            return left.count() - claim.needed_kwh(now) / claim.status->max_power_kw;
        });
    }
};

}  // namespace

PLUGSIM_PLUGIN(plugsim::Plugin{"least-laxity", "Serves first the cars with the least time to spare."}
                   .parameters(plugsim::LoadManager::parameters)
                   .concentrator<LeastLaxity>())
