// The reheat-turbine model of system frequency as Hamid and Barria (2015) use it, in closed form.
//
// Under a constant imbalance P, the distance y from the settling frequency obeys a y'' + b y' + c y = 0, with
// a = 2 H R T, b = 2 H R + D R T + F T and c = D R + 1. A step in P leaves the frequency as it is, and changes its
// slope by -P / 2H. Between the zeros of y' the frequency is monotonic, so crossings are found by bisection.
#include <algorithm>
#include <numbers>

#include "networks/power/frequency.hpp"

namespace plugsim::power {
namespace {

constexpr double endless = std::numeric_limits<double>::infinity();
constexpr double at_rest_hz = 1e-11;

// A solution of y'' + 2 decay y' + stiffness y = 0, from its value and slope at time zero.
struct Swing {
    double decay;
    double stiffness;
    double start;
    double start_slope;

    [[nodiscard]] Swing slope() const {
        return {decay, stiffness, start_slope, -2 * decay * start_slope - stiffness * start};
    }
    [[nodiscard]] double discriminant() const { return stiffness - decay * decay; }
    [[nodiscard]] double rate() const { return std::sqrt(std::abs(discriminant())); }
    [[nodiscard]] double kick() const { return start_slope + decay * start; }

    [[nodiscard]] double at(double t) const {
        if (discriminant() > 0) {
            return std::exp(-decay * t) * (start * std::cos(rate() * t) + kick() * std::sin(rate() * t) / rate());
        }
        // Written with the slower exponential outside, so that nothing overflows.
        const double spent = -std::expm1(-2 * rate() * t);
        return std::exp((rate() - decay) * t) *
               (start * (1 - spent / 2) + kick() * (rate() > 0 ? spent / (2 * rate()) : t));
    }
    [[nodiscard]] double integral(double from, double to) const {
        return -(slope().at(to) - slope().at(from) + 2 * decay * (at(to) - at(from))) / stiffness;
    }
    // The first zero after `t`.
    [[nodiscard]] double next_zero(double t) const {
        if (discriminant() > 0) {
            const double first = std::atan2(-start * rate(), kick()) / rate();
            const double half_period = std::numbers::pi / rate();
            return first + (std::floor((t - first) / half_period + 1e-9) + 1) * half_period;
        }
        const double linear = -start / kick();
        const double zero = rate() > 0 ? std::atanh(linear * rate()) / rate() : linear;
        return zero > t ? zero : endless;
    }
};

class ReheatFrequency final : public FrequencyModel {
public:
    ReheatFrequency(const scenarios::ReheatSettings& settings, double nominal_hz, Time start)
        : nominal_hz_{nominal_hz}, settled_hz_{nominal_hz}, present_{start} {
        const auto& [base_kva, inertia, damping, droop, fraction, reheat] = settings;
        const double a = 2 * inertia * droop * reheat;
        const double b = 2 * inertia * droop + damping * droop * reheat + fraction * reheat;
        const double c = damping * droop + 1;
        swing_ = {b / (2 * a), c / a, 0, 0};
        hz_per_kw_ = nominal_hz * droop / c / base_kva;
        slope_per_kw_ = nominal_hz / (2 * inertia) / base_kva;
    }

    FrequencySpan advance(Time time, FrequencyBand band) override {
        const double end = elapsed(time);
        FrequencySpan span{hz(0), hz(0), 0};
        for (double from = 0; from < end;) {
            const double to = std::min(end, piece_end(from));
            span.min_hz = std::min(span.min_hz, hz(to));
            span.max_hz = std::max(span.max_hz, hz(to));
            span.outside_hz_hours += (beyond(from, to, band.high_hz, 1) + beyond(from, to, band.low_hz, -1)) / 3600;
            from = to;
        }
        swing_ = {swing_.decay, swing_.stiffness, swing_.at(end), swing_.slope().at(end)};
        present_ = time;
        return span;
    }

    void set_imbalance_kw(double imbalance_kw) override {
        const double step_kw = imbalance_kw - imbalance_kw_;
        imbalance_kw_ = imbalance_kw;
        settled_hz_ = nominal_hz_ - imbalance_kw * hz_per_kw_;
        swing_.start += step_kw * hz_per_kw_;
        swing_.start_slope -= step_kw * slope_per_kw_;
    }

    [[nodiscard]] double at(Time time) const override { return hz(elapsed(time)); }

    [[nodiscard]] Time first_outside(FrequencyBand band, Time from, Time end) const override {
        for (Time inside = from; inside < end;) {
            if (band.excludes(at(inside))) {
                return inside;
            }
            const Time turn = present_ + engine::from_seconds(piece_end(elapsed(inside)));
            Time outside = std::min(std::max(turn, inside + Duration{1}), end);
            if (band.excludes(at(outside))) {
                while (outside - inside > Duration{1}) {
                    const Time middle = inside + (outside - inside) / 2;
                    (band.excludes(at(middle)) ? outside : inside) = middle;
                }
            }
            inside = outside;
        }
        return engine::never;
    }

    [[nodiscard]] Time next_sample(Time time) const override {
        constexpr double visible_hz = 1e-5;
        if (!moving(elapsed(time), visible_hz)) {
            return engine::never;
        }
        const Time turn = present_ + engine::from_seconds(piece_end(elapsed(time + Duration{1})));
        return std::min(time + std::chrono::milliseconds{100}, std::max(turn, time + Duration{1}));
    }

private:
    [[nodiscard]] double elapsed(Time time) const { return engine::in_seconds(time - present_); }
    [[nodiscard]] double hz(double t) const { return settled_hz_ + swing_.at(t); }
    [[nodiscard]] bool moving(double t, double size_hz) const {
        return std::abs(swing_.at(t)) + std::abs(swing_.slope().at(t)) / std::sqrt(swing_.stiffness) > size_hz;
    }
    // The end of the monotonic piece that begins at `t`.
    [[nodiscard]] double piece_end(double t) const {
        return moving(t, at_rest_hz) ? swing_.slope().next_zero(t) : endless;
    }

    // The area between a monotonic piece and `edge_hz`, on its upper side for a `side` of 1 and its lower for -1.
    [[nodiscard]] double beyond(double from, double to, double edge_hz, double side) const {
        const auto out = [&](double t) { return side * (hz(t) - edge_hz) > 0; };
        const bool starts_out = out(from);
        if (starts_out != out(to)) {
            double early = from;
            double late = to;
            for (int halving = 0; halving < 64; ++halving) {
                const double middle = (early + late) / 2;
                (out(middle) == starts_out ? early : late) = middle;
            }
            (starts_out ? to : from) = late;
        } else if (!starts_out) {
            return 0;
        }
        return std::max(0.0, side * ((settled_hz_ - edge_hz) * (to - from) + swing_.integral(from, to)));
    }

    double nominal_hz_;
    double hz_per_kw_;
    double slope_per_kw_;
    double imbalance_kw_ = 0;
    double settled_hz_;
    Swing swing_{};  // in Hz, from the present
    Time present_;
};

}  // namespace

std::unique_ptr<FrequencyModel> reheat_frequency(const scenarios::ReheatSettings& settings, double nominal_hz,
                                                 Time start) {
    return std::make_unique<ReheatFrequency>(settings, nominal_hz, start);
}

}  // namespace plugsim::power
