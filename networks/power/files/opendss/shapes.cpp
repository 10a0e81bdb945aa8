#include "networks/power/files/opendss/shapes.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "scenarios/reading/text.hpp"

namespace plugsim::power::opendss {
namespace {

using scenarios::is_among;

constexpr double longest_hours = 1e6;
constexpr std::size_t max_stairs = 12;

std::vector<double> column_of(const std::vector<double>& rows, std::size_t column, std::size_t width) {
    std::vector<double> values;
    for (std::size_t at = column; at < rows.size(); at += width) {
        values.push_back(rows[at]);
    }
    return values;
}

Table share(std::vector<double> values, Model& model, const Location& where) {
    model.count_points(values.size(), where);
    return std::make_shared<const std::vector<double>>(std::move(values));
}

/// `xs` rises.
double interpolate(std::span<const double> xs, const std::vector<double>& ys, double x) {
    if (xs.size() == 1) {
        return ys[0];
    }
    const auto upper = static_cast<std::size_t>(std::lower_bound(xs.begin() + 1, xs.end() - 1, x) - xs.begin());
    const double width = xs[upper] - xs[upper - 1];
    return width == 0 ? ys[upper] : ys[upper - 1] + (ys[upper] - ys[upper - 1]) * (x - xs[upper - 1]) / width;
}

double largest(const std::vector<double>& values) {
    return values.empty() ? 0 : *std::ranges::max_element(values, {}, [](double value) { return std::abs(value); });
}

}  // namespace

bool Shape::set(const Word& word, Model& model) {
    const std::string_view key = word.name;
    peak_.reset();
    if (key == "npts") {
        points_ = word.whole(1, max_points);
        for (Table* values : {&real_, &reactive_, &hours_}) {
            if (*values && (*values)->size() > points_) {
                *values = table(**values, model);
            }
        }
    } else if (key.ends_with("interval")) {
        interval_s_ = word.number() * (key[0] == 's' ? 1 : key[0] == 'm' ? 60 : 3600);
    } else if (is_among(key, "mult pmult temp qmult")) {
        std::vector<double> values = model.files.numbers(word, most_points());
        if (values.size() < points_ && word.text.find('=') == std::string_view::npos) {
            model.warnings.push_back(
                word.where->say(fmt::format("{} has {} for npts={}. As in OpenDSS, the rest are zero.", key,
                                            scenarios::counted(values.size(), "value"), points_)));
            values.resize(points_);
        }
        (key == "qmult" ? reactive_ : real_) = table(std::move(values), model);
    } else if (key == "hour") {
        hours_ = table(model.files.numbers(word, most_points()), model);
        interval_s_ = 0;
    } else if (key.ends_with("file")) {
        read_file(word, model);
    } else if (key == "useactual") {
        actual = word.yes();
    } else if (key == "action") {
        if (word.choice("normalize dblsave sngsave") == "normalize") {
            normalise(model);
        }
    } else if (key == "interpolation") {
        return word.choice("avg edge") == "avg";
    } else {
        return set_number(word, {{"pbase", &real_base_}, {"qbase", &reactive_base_}});
    }
    return true;
}

Table Shape::table(std::vector<double> values, Model& model) const {
    values.resize(std::min(values.size(), most_points()));
    values.shrink_to_fit();
    return share(std::move(values), model, where);
}

void Shape::read_file(const Word& word, Model& model) {
    const std::size_t first = interval_s_ == 0 ? 1 : 0;
    const std::size_t width = first + (word.name == "pqcsvfile" ? 2 : 1);
    const std::vector<double> rows = model.files.rows(word.name, word, most_points(), width);
    real_ = table(column_of(rows, first, width), model);
    if (first == 1) {
        hours_ = table(column_of(rows, 0, width), model);
    }
    if (word.name == "pqcsvfile") {
        reactive_ = table(column_of(rows, first + 1, width), model);
    }
}

void Shape::normalise(Model& model) {
    for (const auto& [values, base] : {std::pair{&real_, real_base_}, std::pair{&reactive_, reactive_base_}}) {
        if (*values) {
            std::vector<double> scaled = **values;
            const double divisor = base > 0 ? base : std::abs(largest(scaled));
            for (double& value : scaled) {
                value /= divisor > 0 ? divisor : 1;
            }
            *values = table(std::move(scaled), model);
        }
    }
    actual = false;
}

std::size_t Shape::checked_size() const {
    const std::size_t size = real_ ? real_->size() : 0;
    if (size == 0) {
        refuse("has no values. Give it mult or a file.");
    }
    if ((reactive_ && reactive_->size() != size) || (interval_s_ == 0 && (!hours_ || hours_->size() != size))) {
        refuse("has lists of different lengths. Give an hour and a qmult, if any, for each value.");
    }
    const double period_h = interval_s_ == 0 ? hours_->back() : interval_s_ * static_cast<double>(size) / 3600;
    if ((interval_s_ != 0 && interval_s_ < 1e-3) || period_h < 1e-7 || period_h > longest_hours) {
        refuse("must have an interval of at least a millisecond, and last at most a million hours.");
    }
    return size;
}

Complex Shape::peak() const {
    if (!peak_ && real_ && !real_->empty()) {
        const auto index = static_cast<std::size_t>(std::ranges::find(*real_, largest(*real_)) - real_->begin());
        peak_ = {(*real_)[index], reactive_ && index < reactive_->size() ? (*reactive_)[index] : 0};
    }
    return peak_.value_or(0);
}

double Shape::at(double hour) const {
    const std::size_t size = checked_size();
    if (interval_s_ == 0) {
        return interpolate(*hours_, *real_, hour - hours_->back() * (std::ceil(hour / hours_->back()) - 1));
    }
    return (*real_)[static_cast<std::size_t>(std::max(0.0, std::ceil(hour * 3600 / interval_s_ - 1e-6) - 1)) % size];
}

std::size_t Shape::most_steps() const { return checked_size() * (interval_s_ > 0 ? 1 : max_stairs); }

LoadShape Shape::steps() const {
    const std::size_t size = checked_size();
    const auto point = [&](std::size_t index) {
        return Complex{(*real_)[index], reactive_ ? (*reactive_)[index] : actual ? 0 : (*real_)[index]};
    };
    LoadShape shape{.name = name};
    const auto hold = [&](Complex value, double until_s) {
        if (const Duration until = engine::from_seconds(until_s); until > shape.period) {
            shape.steps.push_back({shape.period, value.real(), value.imag()});
            shape.period = until;
        }
    };
    for (std::size_t index = 0; index < size; ++index) {
        if (interval_s_ > 0) {
            hold(point(index), interval_s_ * static_cast<double>(index + 1));
            continue;
        }
        const double from_s = index == 0 ? 0 : 3600 * (*hours_)[index - 1];
        const double span_s = 3600 * (*hours_)[index] - from_s;
        if (span_s < 0 || span_s > 3600 * longest_hours) {
            refuse(fmt::format("has hours that do not rise, at point {}. Sort them.", index + 1));
        }
        const Complex before = point(index == 0 ? 0 : index - 1);
        const int stairs =
            before == point(index) ? 1 : static_cast<int>(std::clamp<double>(span_s / 60, 1, max_stairs));
        for (int stair = 1; stair <= stairs; ++stair) {
            const double part = static_cast<double>(stair) / stairs;
            hold(before + (point(index) - before) * part, from_s + span_s * part);
        }
    }
    return shape;
}

bool Shapes::set(std::string_view span, std::string_view type, const Word& name, Model& model) {
    if (!is_among(span, "yearly daily duty")) {
        return false;
    }
    const bool none = name.text.empty() || scenarios::lower(name.text) == "none";
    (span == "yearly" ? yearly : span == "daily" ? daily : duty) = none ? nullptr : &model.find<Shape>(type, name);
    return true;
}

bool Curve::set(const Word& word, Model& model) {
    const auto keep = [&](std::vector<double> values) {
        values.resize(std::min(values.size(), points_));
        return share(std::move(values), model, where);
    };
    if (word.name == "npts") {
        points_ = word.whole(1, max_points);
    } else if (word.name.ends_with("array")) {
        (word.name == "xarray" ? x_ : y_) = keep(model.files.numbers(word));
    } else if (word.name == "points" || word.name.ends_with("file")) {
        const auto rows =
            word.name == "points" ? model.files.numbers(word) : model.files.rows(word.name, word, max_points, 2);
        x_ = keep(column_of(rows, 0, 2));
        y_ = keep(column_of(rows, 1, 2));
    } else {
        return false;
    }
    if (x_ && !std::ranges::is_sorted(*x_)) {
        word.refuse("has x values that do not rise. Sort the points.");
    }
    return true;
}

double Curve::at(double x) const {
    if (!x_ || !y_ || x_->empty() || x_->size() != y_->size()) {
        refuse("lacks points. Give as many x as y values.");
    }
    return interpolate(*x_, *y_, x);
}

std::vector<Class> shape_classes() {
    return {{"loadshape",
             Names{"npts interval mult hour -mean -stddev csvfile sngfile dblfile action qmult useactual pmax qmax "
                   "sinterval minterval pbase qbase pmult pqcsvfile -memorymapping interpolation like"},
             Shape::make},
            {"tshape",
             Names{"npts interval temp hour -mean -stddev csvfile sngfile dblfile sinterval minterval -action like"},
             Shape::make},
            {"xycurve", Names{"npts points yarray xarray csvfile sngfile dblfile x y xshift yshift xscale yscale like"},
             Curve::make}};
}

}  // namespace plugsim::power::opendss
