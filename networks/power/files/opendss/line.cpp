// Line and LineCode: a pi section from sequence values, matrices or a geometry.
#include <numbers>

#include "networks/power/files/opendss/assembly.hpp"
#include "networks/power/files/opendss/geometry.hpp"

namespace plugsim::power::opendss {
namespace {

using std::numbers::pi;

constexpr double switch_length = 0.001;

/// The factor from one unit of length to another. It is 1 if either is "none".
double conversion(double from_m, double to_m) { return from_m > 0 && to_m > 0 ? from_m / to_m : 1; }

void warn_of_both_forms(const Element& element, Assembly& assembly) {
    assembly.warn(element,
                  "has both sequence values and matrices. The later ones hold here, and OpenDSS may take others. "
                  "Give one form.");
}

/// For one unit of length, in ohms and nanofarads.
struct PerLength {
    explicit PerLength(const Model& model) : base_hz{model.settings.frequency_hz} { fill(3, false); }

    /// A line of one phase takes the positive sequence alone, but a line code does not.
    void fill(std::size_t phases, bool positive_only) {
        const Complex z1{r1, x1};
        impedance = Matrix::from_sequences(phases, z1, positive_only ? z1 : Complex{r0, x0});
        capacitance = Matrix::from_sequences(phases, c1, positive_only ? c1 : c0);
    }

    bool set_impedance(const Word& word) {
        if (set_number(word, {{"r1", &r1}, {"x1", &x1}, {"r0", &r0}, {"x0", &x0}, {"c1", &c1}, {"c0", &c0}})) {
            by_sequence = true;
        } else if (word.name == "b1" || word.name == "b0") {
            (word.name == "b1" ? c1 : c0) = 1000 * word.number() / (2 * pi * base_hz);
            by_sequence = true;
        } else if (word.name.ends_with("matrix")) {
            set_matrix(word.name[0], word.matrix(impedance.order()));
            by_sequence = false;
        } else {
            return false;
        }
        return true;
    }

    void set_matrix(char part, const Matrix& values) {
        for (std::size_t row = 0; row < values.order(); ++row) {
            for (std::size_t column = 0; column < values.order(); ++column) {
                const double value = values(row, column).real();
                if (part == 'r') {
                    impedance(row, column).real(value);
                } else if (part == 'x') {
                    impedance(row, column).imag(value);
                } else {
                    capacitance(row, column) = value;
                }
            }
        }
    }

    bool set_other(const Word& word) {
        if (word.name == "basefreq" || word.name == "rho") {
            (word.name == "rho" ? resistivity : base_hz) = word.positive();
            return true;
        }
        return set_number(word, {{"rg", &earth_r}, {"xg", &earth_x}, {"normamps", &ampacity_a}});
    }

    /// At another frequency than its own, the part of the impedance that is the earth's changes as Carson gives it.
    [[nodiscard]] Complex at_frequency(Complex ohms, double frequency_hz) const {
        const double ratio = frequency_hz / base_hz;
        const double shift = earth_x / std::log(658.5 * std::sqrt(resistivity / base_hz)) * std::log(ratio) / 2;
        return {ohms.real() + earth_r * (ratio - 1), (ohms.imag() - shift) * ratio};
    }

    double base_hz;
    double r1 = 0.058;
    double x1 = 0.1206;
    double r0 = 0.1784;
    double x0 = 0.4047;
    double c1 = 3.4;
    double c0 = 1.6;
    double earth_r = 0.01805;
    double earth_x = 0.155081;
    double resistivity = 100;
    double ampacity_a = 0;  ///< 0 if not given
    double unit_m = 0;      ///< a code's; 0 if it is the line's own
    bool by_sequence = true;
    Matrix impedance;
    Matrix capacitance;
};

struct LineCode : ElementOf<LineCode> {
    explicit LineCode(const Model& model) : values{model} {}

    bool set(const Word& word, Model& /*model*/) override {
        if (word.name == "nphases") {
            if (const std::size_t count = word.whole(1, max_conductors); count != phases) {
                phases = neutral = count;
                values.fill(phases, false);
            }
        } else if (word.name == "units") {
            values.unit_m = word.unit_m();
        } else if (word.name == "neutral") {
            neutral = word.whole(0, phases);
        } else if (word.name == "kron") {
            if (word.yes() && !values.by_sequence && neutral > 0 && phases > 1) {
                eliminate_neutral();
            }
        } else if (const bool had_matrix = !values.by_sequence; values.set_impedance(word)) {
            mixed = mixed || (had_matrix && values.by_sequence);
        } else {
            return values.set_other(word);
        }
        return true;
    }

    void add_to(Assembly& assembly) const override {
        if (mixed) {
            warn_of_both_forms(*this, assembly);
        }
    }

    void eliminate_neutral() {
        values.impedance.eliminate(neutral - 1);
        values.impedance = values.impedance.without(neutral - 1);
        values.capacitance = values.capacitance.without(neutral - 1);
        --phases;
        neutral = 0;
    }

    void settle() override {
        if (values.by_sequence) {
            values.fill(phases, false);
        }
    }

    PerLength values;
    std::size_t neutral = 3;
    bool mixed = false;  ///< sequence values have replaced a matrix
};

struct Line : ElementOf<Line> {
    explicit Line(const Model& model) : values{model}, earth{model.settings.earth} {}

    bool set(const Word& word, Model& model) override {
        const std::string_view key = word.name;
        const bool was_by_sequence = values.by_sequence;
        if (key == "bus1" || key == "bus2") {
            terminal(key == "bus1" ? 0 : 1).connect(word);
        } else if (key == "length") {
            length = word.positive();
        } else if (key == "units") {
            // Values on the line itself are for the first unit that follows them.
            own_per_unit *= conversion(word.unit_m(), unit_m);
            unit_m = word.unit_m();
        } else if (key == "phases") {
            set_phases(word);
        } else if (key == "linecode") {
            values = model.find<LineCode>("linecode", word).values;
            phases = values.impedance.order();
            mixed = own_values && was_by_sequence && !values.by_sequence;
            coded = true;
            own_values = false;
            layout.reset();
        } else if (key == "switch") {
            if (word.yes()) {
                make_switch();
            }
        } else if (key == "earthmodel") {
            earth = earth_model(word);
        } else if (set_own_impedance(word)) {
            capacitance_given = capacitance_given || key[0] == 'c' || key[0] == 'b';
            mixed = mixed || (values.by_sequence != was_by_sequence && (own_values || !was_by_sequence));
            own_values = true;
            forget_code();
        } else if (!values.set_other(word)) {
            set_layout(word, model);
        }
        return true;
    }

    /// A matrix leaves the other two as the sequence values before it have made them.
    bool set_own_impedance(const Word& word) {
        if (word.name.ends_with("matrix") && own_values && values.by_sequence) {
            values.fill(values.impedance.order(), phases == 1);
        }
        return values.set_impedance(word);
    }

    void set_phases(const Word& word) {
        const std::size_t count = word.whole(1, max_conductors);
        if (count == phases) {
            return;
        }
        if (layout || !values.by_sequence) {
            word.refuse("differs from the line's matrices or geometry. Make them agree.");
        }
        phases = count;
        values.fill(phases, phases == 1);
    }

    void set_layout(const Word& word, Model& model) {
        if (word.name == "geometry") {
            layout = Layout::of_geometry(word, model);
        } else {
            if (!layout) {
                layout.emplace();
            }
            layout->set(word, model);
            layout->reduce = true;
        }
        phases = layout->kept();
        values.ampacity_a = 0;
    }

    void make_switch() {
        values.r1 = values.x1 = values.r0 = values.x0 = values.c0 = 1;
        values.c1 = 1.1;
        values.by_sequence = own_values = true;
        length = switch_length;
        forget_code();
    }

    void forget_code() {
        coded = false;
        unit_m = 0;
        own_per_unit = 1;
        layout.reset();
        phases = values.impedance.order();
    }

    void add_to(Assembly& assembly) const override {
        const double frequency_hz = assembly.settings.frequency_hz;
        PerLength own = values;
        double units = length * (coded ? conversion(unit_m, own.unit_m) : own_per_unit);
        double farads = 1e-9;
        double ampacity_a = unrated;
        if (layout) {
            const std::vector<Conductor> conductors = layout->conductors(*this);
            const auto constants = line_constants(conductors, phases, earth, own.resistivity, frequency_hz);
            if (!constants) {
                refuse("has two conductors in one place. Check the x and h of its geometry.");
            }
            own.impedance = constants->impedance;
            own.capacitance = constants->capacitance;
            own.base_hz = frequency_hz;
            units = length * (unit_m > 0 ? unit_m : 1);
            farads = 1;
            ampacity_a = layout->ampacity_a != unrated ? layout->ampacity_a : conductors[0].ampacity_a;
        } else if (own.by_sequence) {
            own.fill(phases, phases == 1);
            // The default capacitance is for 1000 feet, and OpenDSS converts it if the impedance is the line's own.
            farads *= own_values && !capacitance_given && unit_m > 0 ? unit_m / 304.8 : 1;
        }
        if (mixed && !layout && length != switch_length) {
            warn_of_both_forms(*this, assembly);
        }
        const Matrix admittance = pi_section(own, units, farads, frequency_hz);
        if (Branch* branch = assembly.add_branch(*this, Branch::Kind::line, 2, admittance)) {
            branch->ampacity_a = own.ampacity_a > 0 ? own.ampacity_a : ampacity_a;
        }
    }

    [[nodiscard]] Matrix pi_section(const PerLength& own, double units, double farads, double frequency_hz) const {
        Matrix ohms{phases};
        for (std::size_t row = 0; row < phases; ++row) {
            for (std::size_t column = 0; column < phases; ++column) {
                ohms(row, column) = own.at_frequency(own.impedance(row, column), frequency_hz) * units;
            }
        }
        const auto series = ohms.inverse();
        if (!series) {
            refuse("has no impedance. Give it a small one, or switch=yes.");
        }
        Matrix both = series->in_series();
        for (std::size_t row = 0; row < phases; ++row) {
            for (std::size_t column = 0; column < phases; ++column) {
                const Complex half = own.capacitance(row, column) * Complex{0, pi * frequency_hz * farads * units};
                both(row, column) += half;
                both(phases + row, phases + column) += half;
            }
        }
        return both;
    }

    PerLength values;
    Earth earth;
    std::optional<Layout> layout;
    bool coded = false;
    bool own_values = false;
    bool capacitance_given = false;
    bool mixed = false;  ///< it has had both sequence values and matrices
    double length = 1;
    double unit_m = 0;
    double own_per_unit = 1;  ///< the units of its own values in one of its length
};

}  // namespace

std::vector<Class> line_classes() {
    return {{"line",
             Names{"bus1 bus2 linecode length phases r1 x1 r0 x0 c1 c0 rmatrix xmatrix cmatrix switch rg xg rho "
                   "geometry units spacing wires earthmodel cncables tscables b1 b0 -seasons -ratings -linetype "
                   "normamps -emergamps -faultrate -pctperm -repair basefreq enabled like"},
             Line::make},
            {"linecode",
             Names{"nphases r1 x1 r0 x0 c1 c0 units rmatrix xmatrix cmatrix basefreq normamps -emergamps -faultrate "
                   "-pctperm -repair kron rg xg rho neutral b1 b0 -seasons -ratings -linetype like"},
             LineCode::make}};
}

}  // namespace plugsim::power::opendss
