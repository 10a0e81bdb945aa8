#include "networks/power/files/pgm_branches.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>

namespace plugsim::power::pgm {
namespace {

using scenarios::VectorGroup;
using scenarios::Winding;

// A link's conductance and susceptance, in per unit of 1 MVA.
constexpr double link_pu = 1e8;
constexpr int max_tap = 127;

double angular_frequency(const Surroundings& around) { return 2 * std::numbers::pi * around.nominal_hz; }

void require_one_voltage(const Component& line, const Surroundings& around) {
    if (std::abs(around.rated_v[0] - around.rated_v[1]) > 1e-8) {
        line.fail(fmt::format("joins {} V to {} V. Use a transformer, or correct a u_rated.", around.rated_v[0],
                              around.rated_v[1]));
    }
}

Complex series_admittance(const Component& branch, const std::string& sequence) {
    const Complex impedance{branch.number("r" + sequence), branch.number("x" + sequence)};
    if (impedance == 0.0) {
        branch.fail(fmt::format("has zero for both r{0} and x{0}. Give it an impedance, or use a link.", sequence));
    }
    return 1.0 / impedance;
}

/// From the attributes that hold its lower triangle, such as r_ba.
Matrix symmetric_matrix(const Component& line, char quantity, std::size_t size) {
    Matrix matrix;
    for (std::size_t row = 0; row < size; ++row) {
        for (std::size_t column = 0; column < size; ++column) {
            matrix.emplace_back(line.number(
                fmt::format("{}_{}{}", quantity, "abcn"[std::max(row, column)], "abcn"[std::min(row, column)])));
        }
    }
    return matrix;
}

Complex positive_sequence_of(const Matrix& matrix) {
    return (matrix[0] + matrix[4] + matrix[8] - matrix[1] - matrix[2] - matrix[5]) / 3.0;
}

class TapChanger {
public:
    TapChanger(const Component& transformer, int windings)
        : transformer_{transformer},
          side_{transformer.whole("tap_side", 0, windings - 1)},
          min_{transformer.whole("tap_min", -max_tap, max_tap)},
          max_{transformer.whole("tap_max", -max_tap, max_tap)},
          nominal_{transformer.whole("tap_nom", -max_tap, max_tap, 0)},
          position_{std::clamp(transformer.whole("tap_pos", -max_tap, max_tap, nominal_), std::min(min_, max_),
                               std::max(min_, max_))} {}

    /// Windings count from 0.
    [[nodiscard]] double winding_v(int winding) const {
        const int steps = winding != side_ ? 0 : max_ > min_ ? position_ - nominal_ : nominal_ - position_;
        const double voltage =
            transformer_.positive(fmt::format("u{}", winding + 1)) + steps * transformer_.number("tap_size");
        if (!(voltage > 0)) {
            transformer_.fail("has no voltage left at this tap. Check tap_size, which is in volts.");
        }
        return voltage;
    }

    /// A value that runs linearly from the nominal tap to each end of the range.
    [[nodiscard]] double at_tap(const std::string& name) const {
        const double value = transformer_.number(name);
        const bool towards_max = position_ >= std::min(nominal_, max_) && position_ <= std::max(nominal_, max_);
        const int span = (towards_max ? max_ : min_) - nominal_;
        const double at_end = transformer_.number(name + (towards_max ? "_max" : "_min"), value);
        return span == 0 ? value : value + (at_end - value) * (position_ - nominal_) / span;
    }

private:
    const Component& transformer_;
    int side_;
    int min_;
    int max_;
    int nominal_;
    int position_;
};

/// From its signed magnitude and its real part.
Complex with_magnitude(double magnitude, double real) {
    return {real, std::copysign(std::sqrt(std::max(0.0, magnitude * magnitude - real * real)), magnitude)};
}

Complex magnetising_s(double current_pu, double loss_w, double rating_va, double winding_v) {
    return std::conj(with_magnitude(current_pu * rating_va, loss_w)) / (winding_v * winding_v);
}

Complex grounding_ohm(const Component& transformer, const std::string& side) {
    return {transformer.number("r_grounding_" + side, 0), transformer.number("x_grounding_" + side, 0)};
}

VectorGroup vector_group(const Component& transformer, const std::string& from, const std::string& to,
                         const std::string& clock) {
    // The format numbers the windings in the order of Winding.
    const VectorGroup group{static_cast<Winding>(transformer.whole("winding_" + from, 0, 4)),
                            static_cast<Winding>(transformer.whole("winding_" + to, 0, 4)),
                            (transformer.whole(clock, -12, 12) + 12) % 12};
    if (!group.is_possible()) {
        transformer.fail(fmt::format("has a {} that its windings cannot give. It is odd if just one is a wye.", clock));
    }
    return group;
}

}  // namespace

Matrix line_admittance(const Component& line, const Surroundings& around) {
    require_one_voltage(line, around);
    const auto section = [&](const std::string& sequence) {
        const double susceptance = angular_frequency(around) * line.number("c" + sequence);
        return pi_section(series_admittance(line, sequence),
                          susceptance * Complex{line.number("tan" + sequence, 0), 1});
    };
    return around.balanced ? section("1").matrix() : phase_matrix(section("0"), section("1"));
}

Matrix asym_line_admittance(const Component& line, const Surroundings& around) {
    require_one_voltage(line, around);
    const std::size_t size = line.find("r_na") != nullptr || line.find("x_na") != nullptr ? 4 : 3;
    Matrix impedance = symmetric_matrix(line, 'r', size);
    std::ranges::transform(impedance, symmetric_matrix(line, 'x', size), impedance.begin(), [](Complex r, Complex x) {
        return Complex{r.real(), x.real()};
    });
    const auto series = inverse_of(reduced_to(impedance, std::array<std::size_t, 3>{0, 1, 2}));
    if (!series) {
        line.fail("has a singular impedance matrix. Check its values.");
    }
    Matrix shunt = line.find("c_aa") != nullptr ? symmetric_matrix(line, 'c', 3)
                                                : phase_matrix(line.number("c0"), line.number("c1"), line.number("c1"));
    for (Complex& entry : shunt) {
        entry *= Complex{0, angular_frequency(around)};
    }
    return around.balanced ? pi_section(positive_sequence_of(*series), positive_sequence_of(shunt)).matrix()
                           : pi_section(*series, shunt);
}

Matrix link_admittance(const Component& /*link*/, const Surroundings& around) {
    const double to_v = around.rated_v[1];
    const TwoPort section = pi_section(Complex{link_pu, link_pu} * 1e6 / (to_v * to_v), 0, around.rated_v[0] / to_v);
    return around.balanced ? section.matrix() : phase_matrix(section, section);
}

Matrix generic_branch_admittance(const Component& branch, const Surroundings& around) {
    if (!around.balanced) {
        branch.fail("has no three-phase model. Use a line or a transformer, or set \"three_phase: false\".");
    }
    const double ratio = branch.positive("k", 1) * around.rated_v[0] / around.rated_v[1];
    return pi_section(series_admittance(branch, "1"), {branch.number("g1"), branch.number("b1")},
                      std::polar(ratio, branch.number("theta", 0)))
        .matrix();
}

Matrix transformer_admittance(const Component& transformer, const Surroundings& around) {
    const TapChanger taps{transformer, 2};
    const double to_v = taps.winding_v(1);
    const double rating_va = transformer.positive("sn");
    const double i0 = transformer.number("i0");
    const double p0 = transformer.number("p0");
    const double zero_i0 = transformer.number("i0_zero_sequence", i0);
    const double zero_p0 =
        transformer.number("p0_zero_sequence", p0 + transformer.number("pk") * (zero_i0 * zero_i0 - i0 * i0));
    return TransformerModel{
        .group = vector_group(transformer, "from", "to", "clock"),
        .ratio = taps.winding_v(0) / to_v,
        .series_ohm = with_magnitude(taps.at_tap("uk"), taps.at_tap("pk") / rating_va) * to_v * to_v / rating_va,
        .shunt_s = magnetising_s(i0, p0, rating_va, to_v),
        .zero_shunt_s = magnetising_s(zero_i0, zero_p0, rating_va, to_v),
        .from_grounding_ohm = grounding_ohm(transformer, "from"),
        .to_grounding_ohm = grounding_ohm(transformer, "to")}
        .matrix(around.balanced);
}

// Three transformers of two windings meet at a star point that has the first winding's voltage.
Matrix three_winding_admittance(const Component& transformer, const Surroundings& around) {
    const TapChanger taps{transformer, 3};
    const double star_v = taps.winding_v(0);
    const auto rating_va = [&](int winding) { return transformer.positive(fmt::format("sn_{}", winding + 1)); };
    // A pair's uk and pk hold at the lower of its two ratings.
    const auto leg_share = [&](int leg, std::string_view quantity, int exponent) {
        double sum = 0;
        for (const auto& [one, other] : {std::pair{0, 1}, {0, 2}, {1, 2}}) {
            sum += (leg == one || leg == other ? 0.5 : -0.5) *
                   taps.at_tap(fmt::format("{}_{}{}", quantity, one + 1, other + 1)) /
                   std::pow(std::min(rating_va(one), rating_va(other)), exponent);
        }
        return sum * star_v * star_v;
    };
    const std::size_t phases = around.balanced ? 1 : 3;
    const std::size_t size = 4 * phases;
    Matrix whole(size * size);
    for (int leg = 0; leg < 3; ++leg) {
        const std::string side = std::to_string(leg + 1);
        TransformerModel model{.group = {Winding::grounded_wye, Winding::grounded_wye, 0},
                               .ratio = taps.winding_v(leg) / star_v,
                               .series_ohm = with_magnitude(leg_share(leg, "uk", 1), leg_share(leg, "pk", 2)),
                               .from_grounding_ohm = grounding_ohm(transformer, side)};
        if (leg == 0) {
            model.shunt_s = magnetising_s(transformer.number("i0"), transformer.number("p0"), rating_va(0), star_v);
            model.zero_shunt_s = model.shunt_s;
        } else {
            model.group = vector_group(transformer, side, "1", "clock_1" + side);
            model.group.clock = (12 - model.group.clock) % 12;
        }
        const Matrix part = model.matrix(around.balanced);
        const auto place = [&](std::size_t i) { return (i < phases ? leg : 3) * phases + i % phases; };
        for (std::size_t i = 0; i < part.size(); ++i) {
            whole[place(i / (2 * phases)) * size + place(i % (2 * phases))] += part[i];
        }
    }
    constexpr std::array<std::size_t, 9> terminals{0, 1, 2, 3, 4, 5, 6, 7, 8};
    return reduced_to(whole, std::span{terminals}.first(3 * phases));
}

Matrix shunt_admittance(const Component& shunt, const Surroundings& around) {
    const Complex positive{shunt.number("g1"), shunt.number("b1")};
    return around.balanced ? Matrix{positive}
                           : phase_matrix({shunt.number("g0"), shunt.number("b0")}, positive, positive);
}

}  // namespace plugsim::power::pgm
