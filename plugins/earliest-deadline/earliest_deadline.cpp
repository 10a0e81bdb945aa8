#include <plugsim/load_manager.hpp>

namespace {

/// Trusts the drivers' stated departures, whatever energy they need.
class EarliestDeadline : public plugsim::LoadManager {
public:
    using LoadManager::LoadManager;

    void share(std::span<plugsim::Claim> claims, const plugsim::Room& room, plugsim::Time now) override {
        plugsim::serve_in_order(claims, room, [now](const plugsim::Claim& claim) {
            return plugsim::Hours{plugsim::to_time(claim.status->stated_departure) - now}.count();
        });
    }
};

}  // namespace

PLUGSIM_PLUGIN(plugsim::Plugin{"earliest-deadline", "Serves first the cars that are stated to leave first."}
                   .parameters(plugsim::LoadManager::parameters)
                   .concentrator<EarliestDeadline>())
