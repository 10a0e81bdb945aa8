// Capacitor and Reactor: to ground, in delta, or in series between two buses.
#include <algorithm>
#include <numbers>

#include "networks/power/files/opendss/assembly.hpp"

namespace plugsim::power::opendss {
namespace {

using std::numbers::pi;

struct Bank : Element {
    bool set_common(const Word& word, const Model& model) {
        if (word.name == "bus1" || word.name == "bus2") {
            // A far end on the same bus is a neutral, and a new bus1 grounds it again.
            if (word.name == "bus1" && terminals.size() == 2 && terminals[0].bus == terminals[1].bus) {
                terminals.pop_back();
            }
            terminal(word.name == "bus1" ? 0 : 1).connect(word);
        } else if (word.name == "phases") {
            phases = word.whole(1, max_conductors);
        } else if (word.name == "kv") {
            kv = word.positive();
        } else if (word.name == "conn") {
            delta = word.is_delta();
        } else {
            return word.name == "basefreq" && word.number() == model.settings.frequency_hz;
        }
        return true;
    }

    /// Of one phase, if all together take `kvar` at the rated voltage.
    [[nodiscard]] double siemens(double kvar) const {
        return 1000 * kvar / static_cast<double>(phases) / std::pow(phase_volts(kv, phases, delta), 2);
    }

    void add(Assembly& assembly, const Matrix& admittance) const {
        if (delta) {
            Matrix ring{phases > 2 ? phases : phases + 1};
            for (std::size_t phase = 0; phase < phases; ++phase) {
                ring.connect(phase, (phase + 1) % ring.order(), admittance(phase, phase));
            }
            assembly.add_branch(*this, Branch::Kind::shunt, 1, ring);
        } else if (terminals.size() < 2) {
            assembly.add_branch(*this, Branch::Kind::shunt, 1, admittance);
        } else {
            const auto kind = terminals[0].bus == terminals[1].bus ? Branch::Kind::shunt : Branch::Kind::line;
            assembly.add_branch(*this, kind, 2, admittance.in_series());
        }
    }

    double kv = 12.47;
    bool delta = false;
};

struct Capacitor : ElementOf<Capacitor, Bank> {
    struct Step {
        double kvar = 1200;
        double microfarads = 0;
        double resistance = 0;
        double reactance = 0;
        double closed = 1;
    };

    bool set(const Word& word, Model& model) override {
        const std::string_view key = word.name;
        if (key == "numsteps") {
            divide(word.whole(1, 100));
        } else if (key == "kvar" || key == "cuf") {
            by_kvar = key == "kvar";
            set_steps(word, by_kvar ? &Step::kvar : &Step::microfarads);
        } else if (key == "r" || key == "states") {
            set_steps(word, key == "r" ? &Step::resistance : &Step::closed);
        } else if (key == "xl") {
            set_steps(word, &Step::reactance);
            for (Step& step : steps) {
                step.resistance = step.resistance == 0 ? std::abs(step.reactance) / 1000 : step.resistance;
            }
        } else {
            return set_common(word, model);
        }
        return true;
    }

    void divide(std::size_t count) {
        if (steps.size() == 1) {
            const auto parts = static_cast<double>(count);
            const Step whole = steps[0];
            steps.assign(count, {whole.kvar / parts, whole.microfarads, whole.resistance * parts,
                                 whole.reactance * parts, count == 1 ? whole.closed : 1});
        }
        steps.resize(count, steps.back());
    }

    void set_steps(const Word& word, double Step::*field) {
        const std::vector<double> values = word.numbers();
        if (values.size() != steps.size()) {
            word.refuse("must have one value for each step. Give numsteps first.");
        }
        for (std::size_t index = 0; index < values.size(); ++index) {
            steps[index].*field = values[index];
        }
    }

    void add_to(Assembly& assembly) const override {
        Complex total;
        for (const Step& step : steps) {
            // OpenDSS sizes every step by the kvar of the first.
            const Complex own{
                0, by_kvar ? siemens(steps[0].kvar) : 2e-6 * pi * assembly.settings.frequency_hz * step.microfarads};
            const Complex filter{step.resistance, step.reactance};
            if (delta && filter != 0.0) {
                refuse("has R or XL in delta, which is not supported. Put a reactor in series.");
            }
            total += step.closed == 1 ? own / (1.0 + own * filter) : 0.0;
        }
        if (delta && std::ranges::count(steps, 1.0, &Step::closed) > 1) {
            assembly.warn(*this, "counts each step once. In delta, OpenDSS counts all but the last more than once.");
        }
        add(assembly, Matrix::from_sequences(phases, total, total));
    }

    std::vector<Step> steps{1};
    bool by_kvar = true;
};

struct Reactor : ElementOf<Reactor, Bank> {
    enum class Given : std::uint8_t { kvar, ohms, matrices, sequences };

    bool set(const Word& word, Model& model) override {
        const std::string_view key = word.name;
        if (key == "kvar") {
            kvar = word.positive();
            given = Given::kvar;
        } else if (key == "x" || key == "lmh") {
            reactance = word.number() * (key == "x" ? 1 : 2e-3 * pi * model.settings.frequency_hz);
            given = Given::ohms;
        } else if (key == "z") {
            resistance = word.complex().real();
            reactance = word.complex().imag();
            given = Given::ohms;
        } else if (key == "z1") {
            positive = word.complex();
            given = Given::sequences;
        } else if (key == "z0") {
            zero = word.complex();
        } else if (key.ends_with("matrix")) {
            (key == "rmatrix" ? resistances : reactances) = word.matrix(phases);
            given = Given::matrices;
        } else if (key == "parallel") {
            return !word.yes();
        } else {
            return set_common(word, model) || set_number(word, {{"r", &resistance}, {"rp", &parallel_resistance}});
        }
        return true;
    }

    [[nodiscard]] Matrix impedance() const {
        if (given == Given::sequences) {
            return Matrix::from_sequences(phases, positive, phases == 1 ? positive : zero.value_or(positive));
        }
        if (given != Given::matrices) {
            Complex ohms{resistance, given == Given::kvar ? 1 / siemens(kvar) : reactance};
            ohms /= parallel_resistance > 0 ? 1.0 + ohms / parallel_resistance : 1.0;
            return Matrix::from_sequences(phases, ohms, ohms);
        }
        if (resistances.order() != phases || reactances.order() != phases) {
            refuse("needs both rmatrix and xmatrix. Give them after its phases.");
        }
        Matrix ohms{phases};
        for (std::size_t row = 0; row < phases; ++row) {
            for (std::size_t column = 0; column < phases; ++column) {
                ohms(row, column) = {resistances(row, column).real(), reactances(row, column).real()};
            }
        }
        return ohms;
    }

    void add_to(Assembly& assembly) const override {
        if (delta && (given == Given::matrices || given == Given::sequences)) {
            refuse("has coupled phases in delta, which is not supported. Give kvar, or R and X.");
        }
        const auto admittance = impedance().inverse();
        if (!admittance) {
            refuse("has no impedance. Give it a small one.");
        }
        add(assembly, *admittance);
    }

    Given given = Given::kvar;
    double kvar = 100;
    double resistance = 0;
    double reactance = 0;
    double parallel_resistance = 0;
    Complex positive;
    std::optional<Complex> zero;
    Matrix resistances;
    Matrix reactances;
};

}  // namespace

std::vector<Class> shunt_classes() {
    return {{"capacitor",
             Names{"bus1 bus2 phases kvar kv conn cmatrix cuf r xl harm numsteps states -normamps -emergamps "
                   "-faultrate -pctperm -repair basefreq enabled like"},
             Capacitor::make},
            {"reactor",
             Names{"bus1 bus2 phases kvar kv conn rmatrix xmatrix parallel r x rp z1 z2 z0 z rcurve lcurve lmh "
                   "-normamps -emergamps -faultrate -pctperm -repair basefreq enabled like"},
             Reactor::make}};
}

}  // namespace plugsim::power::opendss
