#include <plugsim/load_manager.hpp>

#include "phase_share.hpp"

namespace {

/// Needs nothing from the drivers, and is what most load managers on the market do.
class EqualShare : public plugsim::LoadManager {
public:
    using LoadManager::LoadManager;

    void share(std::span<plugsim::Claim> claims, const plugsim::Room& room, plugsim::Time /*now*/) override {
        if (room.by_phase()) {
            plugsim::equal_share::share_over_phases(claims, room);
        } else {
            plugsim::equal_share::share_equally(claims, room.total_kw);
        }
    }
};

}  // namespace

PLUGSIM_PLUGIN(plugsim::Plugin{"equal-share", "Shares the transformer's room equally among the cars."}
                   .parameters(plugsim::LoadManager::parameters)
                   .concentrator<EqualShare>())
