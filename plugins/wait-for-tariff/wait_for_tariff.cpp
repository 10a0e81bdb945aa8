#include <plugsim/plugin.hpp>
#include "plugins/common/charging_time.hpp"

#include <array>

namespace {

using plugsim::Charger;
using plugsim::Parameter;
using plugsim::Time;

/// A driver who may put off charging until the price is lowest, but never so long that the car would be short.
class WaitForTariff : public plugsim::ChargerController {
public:
    explicit WaitForTariff(const plugsim::Params& params)
        : share_{params.number("share")}, taper_from_{params.optional_number("taper_from")} {}

    void on_plug_in(Charger& charger) override {
        waiting_ = charger.random() < share_;
        plan(charger);
    }
    void on_revision(Charger& charger) override { plan(charger); }
    void on_wake(Charger& charger) override {
        waiting_ = false;
        charger.set_power_kw(charger.max_power_kw());
    }

private:
    void plan(Charger& charger) {
        const Time start = waiting_ ? cheapest_start(charger) : charger.now();
        if (start > charger.now()) {
            charger.wake_at(start);
        } else {
            on_wake(charger);
        }
    }

    [[nodiscard]] Time cheapest_start(const Charger& charger) const {
        const Time departure = charger.stated_departure();
        Time best = charger.now();
        plugsim::Step price = charger.price(best);
        for (double lowest = price.value; price.until < departure;) {
            const Time from = price.until;
            price = charger.price(from);
            if (price.value < lowest) {
                lowest = price.value;
                best = from;
            }
        }
        return std::min(best, plugsim::latest_start(charger.status(), taper_from_));
    }

    double share_;
    std::optional<double> taper_from_;
    bool waiting_ = false;
};

constexpr std::array parameters{
    Parameter{.name = "share",
              .default_text = "1",
              .min = 0,
              .max = 1,
              .help = "The probability that a driver waits, drawn for each stay."},
    plugsim::taper_from_parameter,
};

}  // namespace

PLUGSIM_PLUGIN(plugsim::Plugin{"wait-for-tariff", "Charges at full power from the start of the stay's cheapest period."}
                   .parameters(parameters)
                   .charger<WaitForTariff>())
