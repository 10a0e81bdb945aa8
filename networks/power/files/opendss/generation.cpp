// Generator and PVSystem.
#include <algorithm>

#include "networks/power/files/opendss/injection.hpp"

namespace plugsim::power::opendss {
namespace {

/// Model 2 is a constant impedance.
Load generating(Assembly& assembly, const Injection& element, Complex output_kva, std::size_t law) {
    Load load = element.rated(-output_kva);
    load.generation = true;
    if (law == 2) {
        load.exponents = {2, 2};
        load.band = {};
        if (element.delta && element.phases == 1) {
            assembly.warn(element, "gives its rated power. OpenDSS gives a third, for model=2 on one phase in delta.");
        }
    }
    return load;
}

struct Generator : ElementOf<Generator, Injection> {
    bool set(const Word& word, Model& model) override {
        const std::string_view key = word.name;
        if (key == "model") {
            law = word.whole(1, 7);
            return law <= 3;
        }
        if (key == "status") {
            fixed = word.choice("variable fixed") == "fixed";
            return true;
        }
        if (key == "dispvalue") {
            return word.number() == 0;
        }
        if (key == "usefuel" || key == "balanced") {
            return !word.yes();
        }
        if (!set_common(word, model) &&
            !set_number(
                word,
                {{"kw", &kw}, {"kvar", &kvar}, {"vpu", &target_pu}, {"maxkvar", &max_kvar}, {"minkvar", &min_kvar}})) {
            return false;
        }
        follow(key);
        return true;
    }

    /// Keeps kW, kvar, the power factor and the default limits in step with the one that was just set.
    void follow(std::string_view key) {
        const Shape* shape = key == "yearly" ? shapes.yearly : key == "daily" ? shapes.daily : nullptr;
        shape = key == "duty" ? shapes.duty : shape;
        const bool to_peak = shape != nullptr && shape->actual;
        if (to_peak) {
            kw = shape->peak().real();
            kvar = shape->peak().imag();
        }
        if (key == "kvar" || to_peak) {
            take_power_factor({kw, kvar});
        } else if (key == "kw" || key == "pf") {
            kvar = kvar_at(kw);
        } else {
            return;
        }
        max_kvar = 2 * kvar;
        min_kvar = -max_kvar;
    }

    void add_to(Assembly& assembly) const override {
        const auto pairs = assembly.connect(*this, delta);
        if (pairs.empty()) {
            return;
        }
        const Complex output_kva = Complex{kw, kvar} * (fixed ? 1 : assembly.settings.generation_multiplier);
        const Shape* shape = fixed ? nullptr : shapes.followed();
        if (law == 3) {
            if (shape != nullptr) {
                refuse("has model=3 and a shape, which is not supported. Remove the shape, or use model=1.");
            }
            add_voltage_control(assembly, pairs, output_kva.real());
            return;
        }
        Load load = generating(assembly, *this, output_kva, law);
        if (shape != nullptr) {
            const auto actual = [](double /*hour*/, double real, double reactive) { return Complex{real, reactive}; };
            load.shape =
                shape->actual ? assembly.add_shape(*shape, *this, output_kva, actual) : assembly.add_shape(*shape);
        }
        assembly.add_load(*this, pairs, load);
    }

    void add_voltage_control(Assembly& assembly, std::span<const std::pair<NodeId, NodeId>> pairs,
                             double power_kw) const {
        VoltageControl control{.name = name, .power_kw = power_kw, .min_kvar = min_kvar, .max_kvar = max_kvar};
        if (min_kvar > max_kvar) {
            refuse("has minkvar above maxkvar. Give both after kW, kvar and pf.");
        }
        for (const auto& [from, to] : pairs) {
            if (to != ground) {
                refuse("has model=3 and no grounded neutral, which is not supported. Connect it in grounded wye.");
            }
            control.nodes.push_back(from);
        }
        const Bus& bus = assembly.circuit.buses[assembly.circuit.bus_of_node[control.nodes[0]]];
        control.voltage_pu = target_pu * phase_volts(kv, phases, false) / bus.base_v;
        assembly.circuit.voltage_controls.push_back(std::move(control));
    }

    double kw = 1000;
    double kvar = 60;
    double max_kvar = 120;
    double min_kvar = -120;
    double target_pu = 1;
    std::size_t law = 1;
    bool fixed = false;
};

struct PvSystem : ElementOf<PvSystem, Injection> {
    PvSystem() { power_factor = 1; }

    bool set(const Word& word, Model& model) override {
        const std::string_view key = word.name;
        if (key == "model") {
            law = word.whole(1, 2);
        } else if (key == "kvar") {
            fixed_kvar = word.number();
        } else if (key == "kva") {
            kva = word.positive();
        } else if (key == "effcurve" || key == "p-tcurve") {
            (key == "effcurve" ? efficiency : derating) = &model.find<Curve>("xycurve", word);
        } else if (key.ends_with("priority")) {
            (key == "wattpriority" ? watt_priority : factor_priority) = word.yes();
        } else if (key == "varfollowinverter") {
            vars_follow = word.yes();
        } else if (key == "balanced" || key == "limitcurrent") {
            return !word.yes();
        } else if (key == "%pminnovars" || key == "%pminkvarmax") {
            return word.number() <= 0;
        } else if (key == "controlmode") {
            return word.choice("gfl gfm") == "gfl";
        } else if (set_common(word, model)) {
            fixed_kvar = key == "pf" ? std::nullopt : fixed_kvar;
        } else {
            return (key[0] == 't' && temperatures.set(key.substr(1), "tshape", word, model)) ||
                   set_number(word, {{"irradiance", &irradiance},
                                     {"pmpp", &peak_kw},
                                     {"%pmpp", &limit_percent},
                                     {"temperature", &temperature},
                                     {"%cutin", &cut_in_percent},
                                     {"%cutout", &cut_out_percent},
                                     {"kvarmax", &max_kvar},
                                     {"kvarmaxabs", &max_absorbed_kvar}});
        }
        return true;
    }

    /// `on` is the state of the inverter, which cuts in and out at different powers.
    Complex output_kva(double sun, double celsius, bool& on) const {
        const double panel_kw = irradiance * sun * peak_kw * (derating ? derating->at(celsius) : 1);
        on = panel_kw >= kva * (on ? cut_out_percent : cut_in_percent) / 100;
        const double converted_kw = panel_kw * (efficiency ? efficiency->at(panel_kw / kva) : 1);
        double kw = on ? std::min(converted_kw, peak_kw * limit_percent / 100) : 0;
        const double wanted_kvar = !on && vars_follow ? 0 : fixed_kvar.value_or(kvar_at(kw));
        const double most = max_kvar >= 0 ? max_kvar : kva;
        const double kvar = std::clamp(wanted_kvar, max_absorbed_kvar >= 0 ? -max_absorbed_kvar : -most, most);
        if (factor_priority && kvar != wanted_kvar) {
            kw *= kvar / wanted_kvar;
        }
        const double apparent = std::hypot(kw, kvar);
        if (apparent <= kva) {
            return {kw, kvar};
        }
        const auto rest = [&](double used) { return std::sqrt(std::max(0.0, kva * kva - used * used)); };
        if (factor_priority) {
            return Complex{kw, kvar} * (kva / apparent);
        }
        return watt_priority ? Complex{std::min(kw, kva), std::copysign(rest(kw), kvar)}
                             : Complex{rest(kvar), std::clamp(kvar, -kva, kva)};
    }

    void settle() override { output_kva(1, temperature, running); }

    void add_to(Assembly& assembly) const override {
        const auto pairs = assembly.connect(*this, delta);
        if (pairs.empty()) {
            return;
        }
        bool on = running;
        const Complex snapshot_kva = output_kva(1, temperature, on);
        Load load = generating(assembly, *this, snapshot_kva, law);
        const Shape* sun = shapes.followed();
        const Shape* heat = temperatures.followed();
        if (sun != nullptr || heat != nullptr) {
            const auto response = [this, sun, heat, on](double hour, double real, double /*reactive*/) mutable {
                return output_kva(sun ? real : 1, heat ? heat->at(hour) : temperature, on);
            };
            load.shape = assembly.add_shape(sun ? *sun : *heat, *this, snapshot_kva, response);
        }
        assembly.add_load(*this, pairs, load);
    }

    double irradiance = 1;
    double peak_kw = 500;
    double limit_percent = 100;
    double temperature = 25;
    double kva = 500;
    double cut_in_percent = 20;
    double cut_out_percent = 20;
    double max_kvar = -1;  ///< negative if not given
    double max_absorbed_kvar = -1;
    std::optional<double> fixed_kvar;
    bool watt_priority = false;
    bool factor_priority = false;
    bool vars_follow = false;
    bool running = true;  ///< after the last line of properties
    std::size_t law = 1;
    const Curve* efficiency = nullptr;
    const Curve* derating = nullptr;
    Shapes temperatures;
};

}  // namespace

std::vector<Class> generation_classes() {
    return {
        {"generator",
         Names{"phases bus1 kv kw pf kvar model vminpu vmaxpu yearly daily duty -dispmode dispvalue conn status "
               "-class vpu maxkvar minkvar -pvfactor -forceon -kva -mva -xd -xdp -xdpp -h -d usermodel userdata "
               "shaftmodel shaftdata dutystart -debugtrace balanced -xrdp usefuel -fuelkwh -%fuel -%reserve -refuel "
               "dynamiceq dynout -spectrum -basefreq enabled like"},
         Generator::make},
        {"pvsystem",
         Names{"phases bus1 kv irradiance pmpp %pmpp temperature pf conn kvar kva %cutin %cutout effcurve p-tcurve "
               "-%r -%x model vminpu vmaxpu balanced limitcurrent yearly daily duty tyearly tdaily tduty -class "
               "usermodel userdata -debugtrace varfollowinverter dutystart wattpriority pfpriority %pminnovars "
               "%pminkvarmax kvarmax kvarmaxabs -kvdc -kp -pitol -safevoltage -safemode dynamiceq dynout "
               "controlmode amplimit -amplimitgain -spectrum -basefreq enabled like"},
         PvSystem::make}};
}

}  // namespace plugsim::power::opendss
