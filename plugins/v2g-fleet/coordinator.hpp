// The site's coordinator (Yoo et al., Energies 14, 2530, 2021, section 3.2.2). In each round it releases the cars whose
// time has come, plans any charging from the sun, and shares the regulation among the rest. Between rounds it turns
// each change of the regulation signal into set-points.
#pragma once

#include "plugins/common/storage.hpp"

#include "duty.hpp"

namespace plugsim::v2g_fleet {

class SiteCoordinator : public CoordinatorController {
public:
    explicit SiteCoordinator(const Params& params);

    void on_start(Coordinator& coordinator) override;
    void on_peer(Coordinator& coordinator, std::uint32_t charger) override;
    void on_wake(Coordinator& coordinator) override;

private:
    struct Car {
        const Peer* peer = nullptr;
        Duty duty{};
        bool listed = false;  // it could regulate in the last round
        Time safe_until{};    // no release can come sooner
        Time release_at{};    // if its state of charge stays as it is
    };

    [[nodiscard]] static bool steerable(const Car& car);
    /// Brings the car's release up to date, and says whether it can regulate.
    bool review(Car& car, Time now) const;
    void hold_round(Coordinator& coordinator);
    void plan_solar(const Coordinator& coordinator, double surplus_kw);
    void share(Time now);
    void dispatch(Coordinator& coordinator);

    TopUp top_up_;
    Duration every_;
    Duration share_every_;
    Duration headroom_for_;
    std::string choice_;
    bool coordinated_;
    bool solar_;

    Terms terms_{};
    Services services_{};
    double equal_share_ = 0;
    bool any_feeds_ = false;
    bool round_due_ = false;
    std::vector<Car> cars_;
    std::vector<std::uint32_t> listed_;
    Storage storage_;
    double upset_ = 0;  // the share of the fleet that has joined or left since the last round
    Time next_round_;
    Time next_release_ = never;
    Time next_signal_ = never;
};

}  // namespace plugsim::v2g_fleet
