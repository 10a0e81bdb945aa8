// Primary and secondary frequency control by a site's cars. Each charger answers the frequency by itself, with the
// share that the coordinator has given it. Secondary control comes as set-points.
#include <cstring>

#include "coordinator.hpp"

namespace plugsim::v2g_fleet {
namespace {

class FleetCharger : public Regulator {
public:
    explicit FleetCharger(const Params& params)
        : Regulator{top_up_of(params), params.duration("measure_every")}, choice_{params.text("services")} {}

    void on_revision(Charger& charger) override {
        services_ = services_of(terms().value_or(Terms{}), choice_);
        Regulator::on_revision(charger);
    }

    void on_message(Charger& charger, const Message& message) override {
        Duty duty;
        if (message.topic != duty_topic || message.bytes.size() != sizeof duty) {
            return;
        }
        std::memcpy(&duty, message.bytes.data(), sizeof duty);
        const Status& status = charger.status();
        if (duty.sent < duty_.sent || duty.session != status.session || duty.revision != status.revision) {
            return;
        }
        duty_ = duty;
        if (in_charge()) {
            if (duty.released != 0) {
                release(charger);
            }
            act(charger);
        }
    }

private:
    // Offline it stands down, since the coordinator then gives its share to the others.
    Wish wish(Charger& charger, const Status& status) override {
        if (status.stationary) {
            return {.baseline_kw = status.online && status.has_profile ? status.command_kw : 0};
        }
        if (!status.online || duty_.session != status.session || !terms()) {
            return {};
        }
        const Terms& asked = *terms();
        if (status.time < asked.from || status.time >= asked.to) {
            return {.baseline_kw = duty_.baseline_kw, .until = status.time < asked.from ? to_time(asked.from) : never};
        }
        double regulation_kw = services_.secondary && status.has_profile ? status.command_kw - duty_.baseline_kw : 0;
        if (services_.primary) {
            regulation_kw +=
                part_kw(duty_.shares, droop_of(asked).power_kw(charger.frequency_hz() - charger.nominal_hz()));
        }
        return {duty_.baseline_kw, regulation_kw, services_.primary, to_time(asked.to)};
    }

    std::string choice_;
    Services services_{};
    Duty duty_;
};

constexpr std::array parameters{
    Parameter{.name = "services",
              .kind = Parameter::choice,
              .default_text = "both",
              .choices = "both|primary|secondary",
              .help = "Those to give, of the ones that the scenario asks for."},
    Parameter{.name = "coordinated",
              .kind = Parameter::flag,
              .default_text = "true",
              .help = "Share by headroom. If false, each charger keeps an equal share that nobody takes over."},
    Parameter{.name = "share_every",
              .kind = Parameter::duration,
              .default_text = "1min",
              .min = 1,
              .max = 86400,
              .help = "The longest time between two rounds of sharing."},
    Parameter{.name = "headroom_for",
              .kind = Parameter::duration,
              .default_text = "15min",
              .min = 1,
              .max = 604800,
              .help = "A car's headroom is the power that it could keep up for this long."},
    Parameter{.name = "solar",
              .kind = Parameter::flag,
              .default_text = "false",
              .help = "Charge cars from the latest forecast surplus that covers their need."},
    measure_every_parameter,
};

}  // namespace
}  // namespace plugsim::v2g_fleet

PLUGSIM_PLUGIN(plugsim::Plugin{"v2g-fleet", "Shares primary and secondary frequency control among a site's cars."}
                   .parameters(plugsim::v2g_fleet::parameters)
                   .parameters(plugsim::top_up_parameters)
                   .needs_battery()
                   .charger<plugsim::v2g_fleet::FleetCharger>()
                   .concentrator<plugsim::v2g_fleet::SiteCoordinator>())
