// Charges from what the site would export. Cars come first, the most pressed of them first, and stationary batteries
// take the rest. A car that the sun has left short charges from the grid at the latest safe moment.
#include <plugsim/room.hpp>
#include "plugins/common/regulator.hpp"
#include "plugins/common/storage.hpp"

namespace {

using plugsim::Coordinator;

class SurplusCharger : public plugsim::Regulator {
public:
    explicit SurplusCharger(const plugsim::Params& params) : Regulator{top_up_of(params), std::chrono::seconds{1}} {}

private:
    Wish wish(plugsim::Charger& /*charger*/, const plugsim::Status& status) override {
        return {.baseline_kw = status.online && status.has_profile ? status.command_kw : 0};
    }
};

class SurplusSharer : public plugsim::CoordinatorController {
public:
    explicit SurplusSharer(const plugsim::Params& params)
        : top_up_{top_up_of(params)}, import_kw_{params.number("import_kw")} {}

    void on_start(Coordinator& coordinator) override {
        storage_.find(coordinator);
        coordinator.watch_meter(true);
    }

    void on_meter(Coordinator& coordinator) override {
        const plugsim::Time now = coordinator.now();
        double surplus_kw = -coordinator.meter()->other_kw;
        claims_.clear();
        for (std::uint32_t charger = 0; charger < coordinator.charger_count(); ++charger) {
            const plugsim::Peer& peer = coordinator.peer(charger);
            const plugsim::Status& status = *peer.status;
            if (!peer.reachable || status.stationary) {
                continue;
            }
            // A charger that draws more than it was told to is seeing to its own deadline.
            const bool own_way = !status.online || status.unmanaged || status.in_fallback || status.power_kw < 0 ||
                                 status.power_kw > status.command_kw + rounding_kw;
            if (own_way) {
                surplus_kw -= status.power_kw;
            } else if (status.accepted_kw > 0) {
                claims_.push_back({charger, &status});
            }
        }
        serve_in_order(claims_, {std::max(0.0, surplus_kw + (surplus_kw > 0 ? import_kw_ : 0))},
                       [&](const plugsim::Claim& claim) {
                           plugsim::Status status = *claim.status;
                           status.needed_kwh = claim.needed_kwh(now);
                           return plugsim::Hours{plugsim::latest_release(status, top_up_) - now}.count();
                       });
        for (const plugsim::Claim& claim : claims_) {
            command_kw(coordinator, claim.charger, claim.power_kw);
            surplus_kw -= claim.power_kw;
        }
        storage_.balance(coordinator, surplus_kw);
    }

private:
    static constexpr double rounding_kw = 1e-6;

    plugsim::TopUp top_up_;
    double import_kw_;
    plugsim::Storage storage_;
    std::vector<plugsim::Claim> claims_;
};

}  // namespace

PLUGSIM_PLUGIN(
    plugsim::Plugin{"solar-surplus",
                    "Charges from what the site would export, and from the grid only to leave on time."}
        .parameter({.name = "import_kw",
                    .unit = "kW",
                    .default_text = "0",
                    .min = 0,
                    .max = 1e9,
                    .help = "Added to any surplus, so that a small one reaches a charger's minimum current."})
        .parameters(plugsim::top_up_parameters)
        .charger<SurplusCharger>()
        .concentrator<SurplusSharer>())
