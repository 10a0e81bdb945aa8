// What loads, generators and PV systems have in common.
#pragma once

#include "networks/power/files/opendss/assembly.hpp"
#include "networks/power/files/opendss/shapes.hpp"

namespace plugsim::power::opendss {

struct Injection : Element {
    /// Takes the connection, the rated voltage and its band, the power factor and the shapes.
    bool set_common(const Word& word, Model& model);
    /// The reactive power that goes with `kw`. A negative power factor gives it the other sign.
    [[nodiscard]] double kvar_at(double kw) const;
    /// As in OpenDSS, it gets the sign of the reactive power alone.
    void take_power_factor(Complex power_kva);
    /// A load with the element's voltage and band.
    [[nodiscard]] Load rated(Complex power_kva) const;

    double kv = 12.47;
    bool delta = false;
    double power_factor = 0.88;
    Load::Band band{.min_pu = 0.9, .max_pu = 1.1};
    Shapes shapes;
};

}  // namespace plugsim::power::opendss
