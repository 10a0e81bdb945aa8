// Distributions of a fleet's numbers. Each is drawn by inverting its distribution function, so that one value takes
// exactly one uniform draw and rises with it.
#pragma once

#include <limits>

namespace plugsim::scenarios {

class Distribution {
public:
    enum class Family { fixed, uniform, normal, gamma, lognormal };

    struct Shape {
        Family family = Family::fixed;
        double mean = 0;
        double sd = 0;
        /// The distribution is cut off here and scaled up, not piled up. `mean` and `sd` are those before the cut.
        double min = -std::numeric_limits<double>::infinity();
        double max = std::numeric_limits<double>::infinity();
        /// Where a gamma or lognormal distribution begins.
        double origin = 0;
    };

    Distribution(double value = 0) : shape_{.mean = value} {}
    explicit Distribution(const Shape& shape);

    [[nodiscard]] bool fixed() const { return shape_.family == Family::fixed; }
    /// The probability that lies between the cuts.
    [[nodiscard]] double mass() const { return mass_; }
    [[nodiscard]] double quantile(double probability) const;

private:
    Shape shape_;
    double below_ = 0;
    double mass_ = 1;
};

}  // namespace plugsim::scenarios
