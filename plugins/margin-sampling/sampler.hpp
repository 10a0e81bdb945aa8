// The charger's side: it draws a start from the last margin that it received, and then charges without a break.
#pragma once

#include <plugsim/controllers.hpp>
#include "plugins/common/charging_time.hpp"

#include "broadcast.hpp"
#include "start_time.hpp"

namespace plugsim::margin_sampling {

class Sampler : public ChargerController {
public:
    explicit Sampler(const Params& params)
        : slot_{params.duration("step")},
          finish_early_{params.duration("finish_early")},
          taper_from_{params.optional_number("taper_from")} {}

    void on_plug_in(Charger& charger) override {
        const Time start = draw(charger);
        waiting_ = true;
        charger.wake_at(start);
        charger.publish("wait_hours", Hours{start - charger.now()}.count());
        if (last_) {
            charger.publish("margin_age_hours", Hours{charger.now() - last_->sent}.count());
        }
    }
    void on_wake(Charger& charger) override {
        waiting_ = false;
        charger.set_power_kw(charger.max_power_kw());
    }
    void on_unplug(Charger& /*charger*/) override { waiting_ = false; }
    void on_revision(Charger& charger) override {
        if (waiting_) {
            on_plug_in(charger);
        }
    }

    void on_message(Charger& charger, const Message& message) override {
        std::optional<Broadcast> received = Broadcast::decoded(message);
        if (!received || (last_ && received->sent < last_->sent)) {
            return;
        }
        const bool drew_blindly = waiting_ && !last_;
        last_ = std::move(received);
        if (drew_blindly) {
            on_plug_in(charger);
        }
    }

private:
    Time draw(Charger& charger) const {
        const Status& status = charger.status();
        const Time now = charger.now();
        const Duration slot = last_ ? day / std::ssize(last_->margin_kw) : slot_;
        const std::int64_t slots = day / slot;
        // A car that has its stated energy, and takes more, is given a slot for it.
        const Duration length =
            status.needed_kwh > 0 ? rounded(charging_time(status, status.max_power_kw, taper_from_)) : slot;
        const Time latest =
            charger.stated_departure() - finish_early_ - length - response_time(status, status.max_power_kw);

        const Duration into_day = ((now - (last_ ? last_->origin : Time{})) % day + day) % day;
        const std::int64_t first = (into_day + slot - Duration{1}) / slot;
        const Time earliest = now - into_day + first * slot;
        if (latest < earliest) {
            return now;
        }
        const std::int64_t count = std::min((latest - earliest) / slot + 1, slots);
        const double uniform = charger.random();
        if (last_) {
            const std::int64_t width = (length + slot - Duration{1}) / slot;
            for (const auto* target : {&last_->valley_shape, &last_->margin_kw}) {
                if (const auto drawn = target->empty()
                                           ? std::nullopt
                                           : draw_start(start_weights(*target, width), first, count, uniform)) {
                    return earliest + static_cast<std::int64_t>(*drawn) * slot;
                }
            }
        }
        return earliest + std::min(count - 1, static_cast<std::int64_t>(uniform * static_cast<double>(count))) * slot;
    }

    Duration slot_;
    Duration finish_early_;
    std::optional<double> taper_from_;

    std::optional<Broadcast> last_;
    bool waiting_ = false;
};

}  // namespace plugsim::margin_sampling
