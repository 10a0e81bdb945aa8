// The admittance matrices of power-grid-model's branches, as its manual defines them, with every terminal closed.
#pragma once

#include "networks/power/files/pgm_components.hpp"
#include "networks/power/model/elements.hpp"

namespace plugsim::power::pgm {

struct Surroundings {
    bool balanced;
    double nominal_hz;
    /// Of the node at each terminal, between phases.
    std::vector<double> rated_v;
};

Matrix line_admittance(const Component& line, const Surroundings& around);
Matrix asym_line_admittance(const Component& line, const Surroundings& around);
Matrix link_admittance(const Component& link, const Surroundings& around);
Matrix generic_branch_admittance(const Component& branch, const Surroundings& around);
Matrix transformer_admittance(const Component& transformer, const Surroundings& around);
Matrix three_winding_admittance(const Component& transformer, const Surroundings& around);
Matrix shunt_admittance(const Component& shunt, const Surroundings& around);

}  // namespace plugsim::power::pgm
