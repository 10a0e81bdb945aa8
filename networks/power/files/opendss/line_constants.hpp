// The impedance and capacitance of wires and cables from their geometry, with return through the earth.
//
// The earth is Carson's first terms, his series to the fourth power, or Deri's image at a complex depth. Each cable's
// concentric neutral or tape shield is one more conductor, which is grounded and eliminated.
#pragma once

#include "networks/power/files/opendss/model.hpp"

namespace plugsim::power::opendss {

/// In metres, and ohms a metre.
struct Conductor {
    struct Screen {
        double resistance = 0;
        double gmr = 0;
        double radius = 0;
        double strands = 0;      ///< 0 for a tape
        double capacitance = 0;  ///< to the core, in farads a metre
    };
    double x = 0;
    double height = 0;
    double dc_resistance = 0;
    double ac_resistance = 0;
    double gmr = 0;
    double radius = 0;
    std::optional<Screen> screen;
    double ampacity_a = unrated;
};

struct LineConstants {
    Matrix impedance;    ///< ohms a metre
    Matrix capacitance;  ///< farads a metre
};

inline constexpr double vacuum_permittivity = 8.854e-12;

/// The conductors after the first `kept` are grounded and eliminated. Nothing if two are in one place.
std::optional<LineConstants> line_constants(std::span<const Conductor> conductors, std::size_t kept, Earth earth,
                                            double resistivity, double frequency_hz);

}  // namespace plugsim::power::opendss
