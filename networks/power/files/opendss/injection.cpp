#include "networks/power/files/opendss/injection.hpp"

namespace plugsim::power::opendss {

bool Injection::set_common(const Word& word, Model& model) {
    if (word.name == "bus1") {
        terminal(0).connect(word);
    } else if (word.name == "phases") {
        phases = word.whole(1, 3);
    } else if (word.name == "kv") {
        kv = word.positive();
    } else if (word.name == "conn") {
        delta = word.is_delta();
    } else if (word.name == "pf") {
        power_factor = word.number();
        if (power_factor == 0 || std::abs(power_factor) > 1) {
            word.refuse("must lie from -1 to 1, and not be 0. Give kvar for a purely reactive power.");
        }
    } else {
        return shapes.set(word.name, "loadshape", word, model) ||
               set_number(word, {{"vminpu", &band.min_pu}, {"vmaxpu", &band.max_pu}});
    }
    return true;
}

double Injection::kvar_at(double kw) const {
    return kw == 0 ? 0 : kw * std::sqrt(1 - power_factor * power_factor) / power_factor;
}

void Injection::take_power_factor(Complex power_kva) {
    if (power_kva != 0.0) {
        power_factor = std::copysign(std::min(1.0, std::abs(power_kva.real()) / std::abs(power_kva)), power_kva.imag());
    }
}

Load Injection::rated(Complex power_kva) const {
    if (band.min_pu < 0 || band.max_pu <= 0 || band.max_pu < band.min_pu) {
        refuse("has no band of voltage. Give 0 <= vminpu <= vmaxpu.");
    }
    return {.power_kva = power_kva, .nominal_v = phase_volts(kv, phases, delta), .band = band};
}

}  // namespace plugsim::power::opendss
