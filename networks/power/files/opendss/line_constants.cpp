#include "networks/power/files/opendss/line_constants.hpp"

#include <numbers>

namespace plugsim::power::opendss {
namespace {

using std::numbers::pi;
constexpr double permeability = 4e-7 * pi;

/// Carson's P + jQ, in the series for k well below 1.
Complex carson_series(double k, double angle) {
    const auto term = [&](int power) { return std::pow(k, power) * std::cos(power * angle); };
    const auto log_term = [&](int power, double constant) {
        return (constant - std::log(k)) * term(power) + angle * std::pow(k, power) * std::sin(power * angle);
    };
    const double odd = (term(3) / 15) / (3 * std::numbers::sqrt2);
    const double first = term(1) / (3 * std::numbers::sqrt2);
    return {pi / 8 - first + log_term(2, 1.3659315) / 16 + odd - pi / 1536 * term(4),
            std::log(1.85138 / k) / 2 + first - pi / 64 * term(2) + odd - log_term(4, 1.3659315 + 5.0 / 12) / 384};
}

struct Surroundings {
    Earth earth;
    double resistivity;
    double frequency_hz;

    /// Between two conductors at `distance`, or of one with itself at its geometric mean radius.
    [[nodiscard]] Complex impedance(const Conductor& one, const Conductor& other, double distance) const {
        const double scale = frequency_hz * permeability;
        const double heights = std::abs(one.height) + std::abs(other.height);
        const double across = std::abs(one.x - other.x);
        if (earth == Earth::carson) {
            return scale * Complex{pi / 4, std::log(658.5 * std::sqrt(resistivity / frequency_hz) / distance)};
        }
        if (earth == Earth::deri) {
            const Complex depth = heights + 2.0 / std::sqrt(Complex{0, 2 * pi * scale / resistivity});
            return Complex{0, scale} * std::log(std::sqrt(depth * depth + across * across) / distance);
        }
        const double to_image = std::hypot(heights, across);
        const double k = 2.8099e-3 * to_image * std::sqrt(frequency_hz / resistivity);
        return scale *
               (2.0 * carson_series(k, std::atan2(across, heights)) + Complex{0, std::log(to_image / distance)});
    }

    /// With Deri's earth, OpenDSS works out the skin effect of a solid wire from the resistance to direct current.
    [[nodiscard]] double resistance(const Conductor& wire) const {
        if (earth != Earth::deri) {
            return wire.ac_resistance;
        }
        const Complex argument = Complex{1, 1} * std::sqrt(frequency_hz * permeability / wire.dc_resistance);
        // The continued fraction of the Bessel ratio I0 / I1.
        Complex ratio = 1;
        for (int depth = std::abs(argument) > 35 ? 0 : 60; depth > 0; --depth) {
            ratio = 2.0 * depth / argument + 1.0 / ratio;
        }
        return (argument * ratio).real() * wire.dc_resistance / 2;
    }
};

double distance(const Conductor& one, const Conductor& other) {
    return std::hypot(one.x - other.x, one.height - other.height);
}

/// From the screen of `cable` to a core or a bare wire.
double screen_distance(const Conductor& cable, const Conductor& other) {
    const Conductor::Screen& screen = *cable.screen;
    if (&cable == &other) {
        return screen.radius;
    }
    const double centres = distance(cable, other);
    return screen.strands == 0
               ? centres
               : centres * std::pow(1 - std::pow(screen.radius / centres, screen.strands), 1 / screen.strands);
}

Matrix series_impedance(std::span<const Conductor> conductors, const Surroundings& around) {
    std::vector<const Conductor*> all;
    for (const Conductor& conductor : conductors) {
        all.push_back(&conductor);
    }
    for (const Conductor& conductor : conductors) {
        if (conductor.screen) {
            all.push_back(&conductor);
        }
    }
    Matrix impedance{all.size()};
    for (std::size_t row = 0; row < all.size(); ++row) {
        const Conductor& one = *all[row];
        const bool screen = row >= conductors.size();
        impedance(row, row) = screen ? one.screen->resistance + around.impedance(one, one, one.screen->gmr)
                                     : around.resistance(one) + around.impedance(one, one, one.gmr);
        for (std::size_t column = 0; column < row; ++column) {
            const Conductor& other = *all[column];
            const double apart =
                screen && column < conductors.size() ? screen_distance(one, other) : distance(one, other);
            impedance(row, column) = impedance(column, row) = around.impedance(one, other, apart);
        }
    }
    return impedance;
}

std::optional<Matrix> shunt_capacitance(std::span<const Conductor> conductors) {
    Matrix matrix{conductors.size()};
    if (conductors[0].screen) {
        for (std::size_t row = 0; row < conductors.size(); ++row) {
            matrix(row, row) = conductors[row].screen ? conductors[row].screen->capacitance : 0;
        }
        return matrix;
    }
    for (std::size_t row = 0; row < conductors.size(); ++row) {
        for (std::size_t column = 0; column < conductors.size(); ++column) {
            const Conductor& one = conductors[row];
            const Conductor& other = conductors[column];
            const double to_image = std::hypot(one.x - other.x, one.height + other.height);
            matrix(row, column) = std::log(to_image / (row == column ? one.radius : distance(one, other))) /
                                  (2 * pi * vacuum_permittivity);
        }
    }
    return matrix.inverse();
}

}  // namespace

std::optional<LineConstants> line_constants(std::span<const Conductor> conductors, std::size_t kept, Earth earth,
                                            double resistivity, double frequency_hz) {
    Matrix impedance = series_impedance(conductors, {earth, resistivity, frequency_hz});
    std::optional<Matrix> capacitance = shunt_capacitance(conductors);
    for (const Complex cell : impedance.cells()) {
        if (!capacitance || !std::isfinite(std::abs(cell))) {
            return std::nullopt;
        }
    }
    while (impedance.order() > kept) {
        impedance.eliminate(impedance.order() - 1);
        impedance = impedance.without(impedance.order() - 1);
    }
    while (capacitance->order() > kept) {
        capacitance = capacitance->without(capacitance->order() - 1);
    }
    return LineConstants{impedance, *capacitance};
}

}  // namespace plugsim::power::opendss
