#include "max_min_share.hpp"

namespace {

/// Needs nothing from the drivers, and is what most load managers on the market do.
class EqualShare : public plugsim::LoadManager {
public:
    using LoadManager::LoadManager;

    void share(std::span<plugsim::Claim> claims, double room_kw, plugsim::Time /*now*/) override {
        equal_share::share_equally(claims, room_kw);
    }
};

}  // namespace

PLUGSIM_PLUGIN(plugsim::Plugin{"equal-share", "Shares the transformer's room equally among the cars."}
                   .parameters(plugsim::LoadManager::parameters)
                   .concentrator<EqualShare>())
