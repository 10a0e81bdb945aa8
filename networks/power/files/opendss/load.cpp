// Load: its power in any of OpenDSS's forms, and how that follows the voltage.
#include <fmt/core.h>

#include "networks/power/files/opendss/injection.hpp"

namespace plugsim::power::opendss {
namespace {

struct Consumer : ElementOf<Consumer, Injection> {
    /// The last of these to be set decides.
    enum class Given : std::uint8_t { kw, kvar, kva };

    Consumer() { band = {.min_pu = 0.95, .max_pu = 1.05, .low_pu = 0.5}; }

    bool set(const Word& word, Model& model) override {
        const std::string_view key = word.name;
        if (key == "model") {
            law = word.whole(1, 8);
            return law != 6 && law != 7;
        }
        if (key == "status") {
            status = word.choice("variable fixed exempt");
        } else if (key == "zipv") {
            zip = word.numbers();
            if (zip.size() != 7) {
                word.refuse("must have 7 values: three shares of kW, three of kvar, and a cut-off voltage.");
            }
        } else if (set_common(word, model)) {
            factor_given = factor_given || key == "pf";
            take_peak(key == "yearly" ? shapes.yearly : key == "daily" ? shapes.daily : nullptr);
            take_peak(key == "duty" ? shapes.duty : nullptr);
        } else {
            return set_power(word) || set_number(word, {{"vlowpu", &*band.low_pu},
                                                        {"cvrwatts", &exponents.real},
                                                        {"cvrvars", &exponents.reactive},
                                                        {"rneut", &neutral_r},
                                                        {"xneut", &neutral_x}});
        }
        return true;
    }

    bool set_power(const Word& word) {
        if (set_number(word, {{"kw", &kw}})) {
            given = Given::kw;
        } else if (set_number(word, {{"kvar", &kvar}})) {
            given = Given::kvar;
            factor_given = false;
        } else if (set_number(word, {{"kva", &kva}})) {
            given = Given::kva;
        } else if (set_number(word, {{"xfkva", &transformer_kva}, {"allocationfactor", &allocation}})) {
            if (transformer_kva > 0) {
                given = Given::kw;
                kw = transformer_kva * allocation * std::abs(power_factor);
            }
        } else if (set_number(word, {{"kwh", &kwh}, {"kwhdays", &days}, {"cfactor", &peak_ratio}})) {
            given = Given::kw;
            kw = kwh / (24 * days) * peak_ratio;
        } else {
            return false;
        }
        return true;
    }

    /// A shape of actual powers sets the load to its peak.
    void take_peak(const Shape* shape) {
        if (shape != nullptr && shape->actual) {
            kw = shape->peak().real();
            kvar = shape->peak().imag();
            given = factor_given ? Given::kw : Given::kvar;
        }
    }

    void settle() override {
        if (given == Given::kvar) {
            take_power_factor({kw, kvar});
            return;
        }
        if (given == Given::kva) {
            kw = kva * std::abs(power_factor);
        }
        kvar = kvar_at(kw);
    }

    [[nodiscard]] std::optional<std::uint32_t> shape_of(Assembly& assembly, Complex snapshot_kva) const {
        const Shape* shape = shapes.followed();
        if (shape == nullptr || status == "fixed") {
            return std::nullopt;
        }
        if (!shape->actual) {
            return assembly.add_shape(*shape);
        }
        return assembly.add_shape(*shape, *this, snapshot_kva, [this](double /*hour*/, double real, double reactive) {
            return Complex{real, reactive == 0 && factor_given ? kvar_at(real) : reactive};
        });
    }

    void add_to(Assembly& assembly) const override {
        const auto pairs = assembly.connect(*this, delta);
        if (pairs.empty()) {
            return;
        }
        if (!delta && neutral_r >= 0) {
            Matrix earthing{phases + 1};
            earthing(phases, phases) = grounding({neutral_r, neutral_x});
            assembly.add_branch(*this, Branch::Kind::shunt, 1, earthing);
        }
        Load load = rated(Complex{kw, kvar} * (status == "variable" ? assembly.settings.load_multiplier : 1));
        load.shape = shape_of(assembly, load.power_kva);
        // Below vlowpu a load is its nominal impedance, whatever its band.
        load.band.min_pu = std::max(load.band.min_pu, load.band.low_pu.value_or(0));
        if (law == 8) {
            add_zip(assembly, pairs, load);
            return;
        }
        const Load::Exponents laws[] = {{0, 0}, {2, 2}, {0, 2}, exponents, {1, 1}};
        load.exponents = laws[law - 1];
        if (law == 2) {
            load.band = {};
        }
        assembly.add_load(*this, pairs, load);
    }

    void add_zip(Assembly& assembly, std::span<const std::pair<NodeId, NodeId>> pairs, const Load& whole) const {
        if (zip.empty()) {
            refuse("has model=8 and no zipv. Give its 7 values.");
        }
        if (zip[6] > 0) {
            assembly.warn(*this, fmt::format("stays on below its cut-off of {} p.u., unlike in OpenDSS.", zip[6]));
        }
        for (std::size_t part = 0; part < 3; ++part) {
            Load load = whole;
            load.power_kva = {whole.power_kva.real() * zip[part], whole.power_kva.imag() * zip[part + 3]};
            load.exponents.real = load.exponents.reactive = 2 - static_cast<double>(part);
            load.band = part == 0 ? Load::Band{} : load.band;
            if (zip[part] != 0 || zip[part + 3] != 0) {
                assembly.add_load(*this, pairs, load);
            }
        }
    }

    Given given = Given::kw;
    bool factor_given = false;
    double kw = 10;
    double kvar = 5;
    double kva = 0;
    double transformer_kva = 0;
    double allocation = 0.5;
    double kwh = 0;
    double days = 30;
    double peak_ratio = 4;
    std::size_t law = 1;
    Load::Exponents exponents{1, 2};
    std::vector<double> zip;
    std::string_view status = "variable";
    double neutral_r = -1;
    double neutral_x = 0;
};

}  // namespace

std::vector<Class> load_classes() {
    return {
        {"load",
         Names{"phases bus1 kv kw pf model yearly daily duty -growth conn kvar rneut xneut status -class vminpu "
               "vmaxpu -vminnorm -vminemerg xfkva allocationfactor kva -%mean -%stddev cvrwatts cvrvars kwh kwhdays "
               "cfactor cvrcurve -numcust zipv -%seriesrl -relweight vlowpu -puxharm -xrharm -spectrum -basefreq "
               "enabled like"},
         Consumer::make}};
}

}  // namespace plugsim::power::opendss
