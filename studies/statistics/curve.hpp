// A quantity over time in bounded memory, thinned so that no peak is lost.
//
// Every point is kept while they fit. Beyond that, time is cut into grains, and each grain keeps its lowest, its
// highest and its last point and its first gap, at their own times. Each size of grain is a multiple of the one
// before, so thinning twice gives the same as thinning once.
#pragma once

#include <vector>

#include "engine/time.hpp"

namespace plugsim::studies {

class Curve {
public:
    struct Point {
        Duration at;
        double value;  ///< NaN for a gap
    };

    /// It never holds more than twice `limit` points.
    explicit Curve(std::size_t limit) : limit_{limit} {}

    /// For a value that holds until the next. One that lasts no time or changes nothing is dropped.
    void step(Duration at, double value);
    /// For a line that runs straight between its points.
    void add(Duration at, double value);
    /// Leaves at most `limit` points, or four if that is more.
    void thin(std::size_t limit);

    [[nodiscard]] const std::vector<Point>& points() const { return points_; }
    /// Zero while nothing has been thinned.
    [[nodiscard]] Duration grain() const { return grain_; }
    /// Whether it has any value other than this one.
    [[nodiscard]] bool leaves(double value) const;

private:
    void keep_extremes();

    std::size_t limit_;
    std::vector<Point> points_;
    Duration grain_{};
};

/// The next larger grain: a round length, and a multiple of this one.
Duration coarser(Duration grain);

/// Rounded to that many significant digits, so that it prints short.
double rounded_to(int digits, double value);

}  // namespace plugsim::studies
