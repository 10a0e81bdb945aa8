// Vsource: a voltage behind an impedance, which may be given as fault levels.
#include <algorithm>
#include <bitset>
#include <numbers>

#include "networks/power/files/opendss/assembly.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::power::opendss {
namespace {

using std::numbers::pi;
using std::numbers::sqrt3;

struct Vsource : ElementOf<Vsource> {
    enum class Given : std::uint8_t { power, current, ohms, per_unit };

    explicit Vsource(const Model& model) : born_hz{model.settings.frequency_hz} { terminal(0).bus = "sourcebus"; }

    bool set(const Word& word, Model& /*model*/) override {
        const std::string_view key = word.name;
        if (key == "bus1") {
            terminal(0).connect(word);
        } else if (key == "bus2") {
            Terminal other;
            other.connect(word);
            return other.numbers.size() >= phases && std::ranges::max(other.numbers) == 0;
        } else if (key == "phases") {
            phases = word.whole(1, 3);
        } else if (key == "basekv") {
            kv = word.positive();
        } else if (key == "sequence") {
            const std::string_view order = word.choice("positive negative zero");
            rotation = order == "zero" ? 0 : order == "positive" ? -1 : 1;
        } else if (key == "model") {
            return word.choice("thevenin ideal") == "thevenin";
        } else {
            return set_impedance(word) || set_number(word, {{"pu", &voltage_pu},
                                                            {"angle", &angle_degrees},
                                                            {"frequency", &frequency_hz},
                                                            {"basefreq", &base_hz},
                                                            {"x1r1", &x1_r1},
                                                            {"x0r0", &x0_r0},
                                                            {"basemva", &base_mva}});
        }
        return true;
    }

    bool set_impedance(const Word& word) {
        const std::string_view key = word.name;
        if (per_unit.any() && scenarios::is_among(key, "r1 x1 r0 x0 z1 z0")) {
            word.refuse("follows an impedance in per unit, which OpenDSS would keep. Give the one or the other.");
        }
        if (set_number(word, {{"mvasc3", &mva3}, {"mvasc1", &mva1}})) {
            given = Given::power;
        } else if (set_number(word, {{"isc3", &amperes3}, {"isc1", &amperes1}})) {
            given = Given::current;
        } else if (scenarios::is_among(key, "r1 x1 r0 x0")) {
            Complex& z = key[1] == '1' ? z1 : z0;
            z = key[0] == 'r' ? Complex{word.number(), z.imag()} : Complex{z.real(), word.number()};
            given = Given::ohms;
        } else if (scenarios::is_among(key, "z1 z0 puz1 puz0")) {
            given = key[0] == 'z' ? Given::ohms : Given::per_unit;
            if (given == Given::per_unit) {
                per_unit.set(key.back() == '1' ? 1 : 0);
            }
            zero_given = zero_given || key.back() == '0';
            (key.back() == '1' ? z1 : z0) = word.complex();
            z0 = zero_given ? z0 : z1;
        } else {
            return false;
        }
        return true;
    }

    /// Every way of giving the impedance follows the last, since the next line may change just one of its values.
    void settle() override {
        const double mva_per_ampere3 = sqrt3 * kv / 1000;
        const double mva_per_ampere1 = (phases == 1 ? 1 : sqrt3) * kv / 1000;
        if (given == Given::current) {
            mva3 = amperes3 * mva_per_ampere3;
            mva1 = amperes1 * mva_per_ampere1;
        }
        const bool by_impedance = given == Given::ohms || given == Given::per_unit;
        if (by_impedance) {
            const double base = given == Given::ohms ? kv * kv : base_mva;
            mva3 = base / std::abs(z1);
            mva1 = 3 * base / std::abs(2.0 * z1 + z0);
        }
        amperes3 = mva3 / mva_per_ampere3;
        amperes1 = mva1 / mva_per_ampere1;
        if (by_impedance) {
            return;
        }
        z1 = Complex{1, x1_r1} * (kv * kv / mva3 / std::hypot(1, x1_r1));
        // A fault on one phase meets |2 z1 + z0| = 3 kV² / MVA, a quadratic in r0.
        const double a = 1 + x0_r0 * x0_r0;
        const double b = 4 * (z1.real() + z1.imag() * x0_r0);
        const double c = 4 * std::norm(z1) - std::pow(3 * kv * kv / mva1, 2);
        z0 = Complex{1, x0_r0} * ((std::sqrt(b * b - 4 * a * c) - b) / (2 * a));
    }

    [[nodiscard]] double level(std::size_t /*terminal*/) const override {
        return 1000 * kv / (phases == 1 ? 1 : 2 * std::sin(pi / static_cast<double>(phases)));
    }

    void add_to(Assembly& assembly) const override {
        if (born_hz != assembly.settings.frequency_hz || frequency_hz != born_hz || base_hz != born_hz) {
            refuse("has another frequency than the circuit. Set DefaultBaseFrequency before the circuit is defined.");
        }
        if (given == Given::per_unit && (!per_unit[1] || (zero_given && !per_unit[0]))) {
            refuse("has only one of its impedances in per unit. Give both puZ1 and puZ0.");
        }
        if (terminals[0].open_phases != 0) {
            refuse("is open, which is not supported. Disable it instead.");
        }
        const double ohms = given == Given::per_unit ? kv * kv / base_mva : 1;
        const bool one_value = phases == 1 && (given == Given::ohms || given == Given::per_unit);
        const auto admittance = Matrix::from_sequences(phases, z1 * ohms, (one_value ? z1 : z0) * ohms).inverse();
        if (!admittance) {
            refuse("has no usable impedance. Give fault levels above zero, with MVAsc1 below 1.5 times MVAsc3.");
        }
        Source source{.name = name, .admittance = admittance->cells()};
        for (std::size_t phase = 0; phase < phases; ++phase) {
            const double turn = rotation * static_cast<double>(phase) / static_cast<double>(phases);
            source.nodes.push_back(assembly.node(*this, 0, phase));
            source.voltage_v.push_back(level(0) * voltage_pu * std::polar(1.0, 2 * pi * (angle_degrees / 360 + turn)));
            if (source.nodes.back() == ground) {
                refuse("has a phase on ground. Check the nodes of its bus.");
            }
        }
        assembly.circuit.sources.push_back(std::move(source));
    }

    double born_hz;  ///< the default when it was defined, for which the elements after it are rated too
    double frequency_hz = born_hz;
    double base_hz = born_hz;
    double kv = 115;
    double voltage_pu = 1;
    double angle_degrees = 0;
    double rotation = -1;
    Given given = Given::power;
    double mva3 = 2000;
    double mva1 = 2100;
    double amperes3 = 10000;
    double amperes1 = 10540;
    double x1_r1 = 4;
    double x0_r0 = 3;
    double base_mva = 100;
    Complex z1{1.65, 6.6};
    Complex z0{1.9, 5.7};
    bool zero_given = false;
    std::bitset<2> per_unit;  ///< whether the zero and the positive sequence have been given so
};

}  // namespace

std::vector<Class> source_classes() {
    return {{"vsource",
             Names{"bus1 basekv pu angle frequency phases mvasc3 mvasc1 x1r1 x0r0 isc3 isc1 r1 x1 r0 x0 -scantype "
                   "sequence bus2 z1 z0 z2 puz1 puz0 puz2 basemva yearly daily duty model -puzideal -spectrum basefreq "
                   "enabled like"},
             Vsource::make}};
}

}  // namespace plugsim::power::opendss
