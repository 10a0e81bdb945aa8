// LoadShape, TShape and XYCurve: tables of values.
#pragma once

#include "networks/power/files/opendss/model.hpp"

namespace plugsim::power::opendss {

/// Tables are shared, so that `like=` copies none.
using Table = std::shared_ptr<const std::vector<double>>;

struct Shape : ElementOf<Shape> {
    bool set(const Word& word, Model& model) override;

    /// At a fixed interval, value m holds from m - 1 to m intervals. Between given hours, a staircase follows the ramp.
    /// With no reactive values, those of the steps are the real ones, or zero if they are actual powers.
    [[nodiscard]] LoadShape steps() const;
    [[nodiscard]] std::size_t most_steps() const;
    /// The real value at an hour above zero.
    [[nodiscard]] double at(double hour) const;
    /// The largest real value, with the reactive one of the same time.
    [[nodiscard]] Complex peak() const;

    bool actual = false;

private:
    [[nodiscard]] std::size_t most_points() const { return points_ > 0 ? points_ : max_points; }
    void read_file(const Word& word, Model& model);
    void normalise(Model& model);
    [[nodiscard]] Table table(std::vector<double> values, Model& model) const;
    /// Refuses tables that do not fit together.
    [[nodiscard]] std::size_t checked_size() const;

    std::size_t points_ = 0;
    double interval_s_ = 3600;  ///< 0 if the hours are given
    Table real_;
    Table reactive_;
    Table hours_;
    double real_base_ = 0;
    double reactive_base_ = 0;
    mutable std::optional<Complex> peak_;
};

/// The shapes that an element names. It follows the one for the longest span.
struct Shapes {
    /// `span` is "yearly", "daily" or "duty". False for another.
    bool set(std::string_view span, std::string_view type, const Word& name, Model& model);
    [[nodiscard]] const Shape* followed() const { return yearly ? yearly : daily ? daily : duty; }

    const Shape* yearly = nullptr;
    const Shape* daily = nullptr;
    const Shape* duty = nullptr;
};

struct Curve : ElementOf<Curve> {
    bool set(const Word& word, Model& model) override;
    /// Linear between its points and beyond its ends.
    [[nodiscard]] double at(double x) const;

private:
    std::size_t points_ = max_points;
    Table x_;
    Table y_;
};

}  // namespace plugsim::power::opendss
