// The constants of IEC 60076-7's thermal model. The defaults are those of an ONAN distribution transformer, and give
// a hot spot of 98 degrees Celsius at rated load and 20 degrees ambient.
#pragma once

#include "engine/time.hpp"

namespace plugsim::scenarios {

struct ThermalSettings {
    double oil_exponent = 0.8;
    double winding_exponent = 1.6;
    double k11 = 1;
    double k21 = 1;
    double k22 = 2;
    Duration oil_time = std::chrono::minutes{180};
    Duration winding_time = std::chrono::minutes{4};
    double oil_rise_k = 55;
    double hot_spot_rise_k = 23;
    double loss_ratio = 5;  ///< load loss at the rating over no-load loss
    bool upgraded_paper = false;
};

}  // namespace plugsim::scenarios
