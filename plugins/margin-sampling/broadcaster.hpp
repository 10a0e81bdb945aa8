// The concentrator's side: it keeps the history, and broadcasts the margin when it starts and once a day.
#pragma once

#include <plugsim/controllers.hpp>
#include <plugsim/params.hpp>

#include "broadcast.hpp"
#include "margin.hpp"
#include "observation.hpp"

namespace plugsim::margin_sampling {

class Broadcaster : public CoordinatorController {
public:
    explicit Broadcaster(const Params& params);

    void on_start(Coordinator& coordinator) override;
    void on_peer(Coordinator& coordinator, std::uint32_t charger) override;
    void on_wake(Coordinator& coordinator) override;

private:
    void remember(const std::optional<Observation::Span>& span);
    void broadcast(Coordinator& coordinator, Time origin);
    [[nodiscard]] std::vector<double> forecast_kw(const Coordinator& coordinator, Time origin) const;
    double limit_kw(Coordinator& coordinator, std::span<const double> load_kw) const;

    Duration slot_;
    Duration broadcast_at_;
    std::optional<double> limit_kva_;
    bool fills_valley_;
    bool weekends_apart_;
    std::size_t highest_days_;
    std::size_t similar_days_;
    maths::FitOptions fit_;

    std::vector<Observation> observations_;
    std::vector<Time> day_starts_;  // a day runs from one daily broadcast to the next
    History charges_;               // of unmanaged cars
    History stays_;                 // of the others
};

}  // namespace plugsim::margin_sampling
