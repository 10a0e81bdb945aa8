// The current that a load draws, as an admittance that depends on the magnitude of its voltage.
#pragma once

#include <cmath>

#include "networks/power/solver/arithmetic.hpp"

namespace plugsim::power::solver {

class LoadModel {
public:
    explicit LoadModel(const Load& load)
        : exponents_{load.exponents},
          band_{load.band},
          per_v2_{load.nominal_v > 0 ? 1 / (load.nominal_v * load.nominal_v) : 1} {
        if (exponents_.real == 2 && exponents_.reactive == 2) {
            band_ = {};
        }
    }

    /// Whether the load draws the same power at any voltage.
    static bool is_constant_power(const Load& load) {
        return load.exponents.real == 0 && load.exponents.reactive == 0 && load.band.min_pu <= 0 &&
               load.band.max_pu == unrated;
    }

    [[nodiscard]] Complex admittance(Complex power_va, double voltage_v2) const {
        const Complex nominal = std::conj(power_va) * per_v2_;
        const double pu2 = (voltage_v2 + tiny_v2) * per_v2_;
        if (pu2 > band_.max_pu * band_.max_pu) {
            return nominal * share_at_edge(band_.max_pu);
        }
        if (pu2 < band_.min_pu * band_.min_pu) {
            return nominal * share_below_band(std::sqrt(pu2));
        }
        const double real = share(exponents_.real, pu2);
        const double reactive = exponents_.reactive == exponents_.real ? real : share(exponents_.reactive, pu2);
        return {nominal.real() * real, nominal.imag() * reactive};
    }

private:
    // A share is the admittance over the nominal one.
    static double share(double exponent, double pu2) {
        if (exponent == 0) {
            return 1 / pu2;
        }
        if (exponent == 1) {
            return 1 / std::sqrt(pu2);
        }
        return exponent == 2 ? 1 : std::pow(pu2, exponent / 2 - 1);
    }

    /// In OpenDSS a constant-current load leaves its band at its nominal current, and any other at its nominal power.
    [[nodiscard]] double share_at_edge(double edge_pu) const {
        return exponents_.real == 1 && exponents_.reactive == 1 ? 1 / edge_pu : 1 / (edge_pu * edge_pu);
    }

    [[nodiscard]] double share_below_band(double pu) const {
        const double edge = share_at_edge(band_.min_pu);
        if (!band_.low_pu) {
            return edge;
        }
        const double low_pu = *band_.low_pu;
        if (pu <= low_pu) {
            return 1;
        }
        return (low_pu + (edge * band_.min_pu - low_pu) * (pu - low_pu) / (band_.min_pu - low_pu)) / pu;
    }

    Load::Exponents exponents_;
    Load::Band band_;
    double per_v2_;
};

}  // namespace plugsim::power::solver
