// Local primary frequency control with scheduled charging (Yoo et al., Energies 14, 2530, 2021, eq. 2 and 6).
#include "plugins/common/regulator.hpp"

namespace {

using plugsim::Charger;
using plugsim::Parameter;
using plugsim::Time;

constexpr plugsim::Droop papers_droop{.kw_per_hz = 200, .dead_band_hz = 0.01};

class V2gDroop : public plugsim::Regulator {
public:
    explicit V2gDroop(const plugsim::Params& params)
        : Regulator{top_up_of(params), params.duration("measure_every")},
          kw_per_hz_{params.optional_number("kw_per_hz")},
          dead_band_hz_{params.optional_number("dead_band_hz")},
          limit_kw_{params.optional_number("limit_kw")},
          continuous_{params.optional_number("continuous")},
          scheduled_{params.text("schedule") == "constant"} {}

    void on_revision(Charger& charger) override {
        const bool asked = terms() && terms()->kw_per_hz > 0;
        const plugsim::Droop usual = asked ? plugsim::droop_of(*terms()) : papers_droop;
        const double share = asked ? terms()->share : 1;
        droop_ = {kw_per_hz_.value_or(usual.kw_per_hz * share), dead_band_hz_.value_or(usual.dead_band_hz),
                  limit_kw_.value_or(share > 0 ? usual.limit_kw * share : plugsim::unlimited),
                  continuous_ ? *continuous_ > 0 : usual.continuous};
        const Time deadline = charger.stated_departure() - top_up().margin;
        baseline_kw_ = scheduled_ ? plugsim::scheduled_kw(charger.status(), deadline - charger.now()) : 0;
        Regulator::on_revision(charger);
    }

private:
    Wish wish(Charger& charger, const plugsim::Status& status) override {
        const Time now = plugsim::to_time(status.time);
        const Time from = terms() ? plugsim::to_time(terms()->from) : now;
        const Time to = terms() ? plugsim::to_time(terms()->to) : plugsim::never;
        if (status.stationary) {
            return {};
        }
        if (now < from || now >= to) {
            return {.baseline_kw = baseline_kw_, .until = now < from ? from : plugsim::never};
        }
        return {baseline_kw_, droop_.power_kw(charger.frequency_hz() - charger.nominal_hz()), true, to};
    }

    std::optional<double> kw_per_hz_;
    std::optional<double> dead_band_hz_;
    std::optional<double> limit_kw_;
    std::optional<double> continuous_;
    bool scheduled_;
    plugsim::Droop droop_;
    double baseline_kw_ = 0;
};

constexpr std::array parameters{
    Parameter{.name = "kw_per_hz",
              .unit = "kW/Hz",
              .default_text = "",
              .min = 0,
              .max = 1e12,
              .help = "The gain; if not given, an equal part of the scenario's, or 200."},
    Parameter{.name = "dead_band_hz",
              .unit = "Hz",
              .default_text = "",
              .min = 0,
              .help = "No response within this of nominal; if not given, the scenario's, or 0.01."},
    Parameter{.name = "limit_kw",
              .unit = "kW",
              .default_text = "",
              .min = 0,
              .help = "The largest response; if not given, an equal part of the scenario's."},
    Parameter{.name = "continuous",
              .kind = Parameter::flag,
              .default_text = "",
              .help = "Rise from zero at the dead band's edge; as in the scenario if not given."},
    Parameter{.name = "schedule",
              .kind = Parameter::choice,
              .default_text = "latest",
              .choices = "latest|constant",
              .help = "Go to the target only at the end, or at a constant power beneath the response."},
    plugsim::measure_every_parameter,
};

}  // namespace

PLUGSIM_PLUGIN(plugsim::Plugin{"v2g-droop", "Draws and feeds with the frequency, and leaves at its target."}
                   .parameters(parameters)
                   .parameters(plugsim::top_up_parameters)
                   .needs_battery()
                   .charger<V2gDroop>())
