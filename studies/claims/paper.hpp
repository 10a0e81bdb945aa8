// A paper's experiments, and its claims with the criteria by which they hold.
#pragma once

#include "studies/risk/capacity.hpp"

namespace plugsim::studies {

struct Experiment {
    std::string name;
    std::filesystem::path scenario;
    std::uint64_t runs = 1;
    std::vector<std::string> overrides;
    std::vector<std::string> controllers;  ///< empty for all
    std::optional<CapacityOptions> capacity;
    scenarios::Location where;
};

struct FigureName {
    std::size_t experiment = 0;
    std::string controller;
    std::string metric;  ///< in which one * stands for any text
    scenarios::Location where;
};

struct Criteria {
    // On the estimate.
    std::optional<double> at_least;
    std::optional<double> at_most;
    // On the whole interval.
    std::optional<double> above;
    std::optional<double> below;

    [[nodiscard]] bool met_by(const Estimate& estimate) const;
    /// How far inside the nearest bound it lies.
    [[nodiscard]] double room(const Estimate& estimate) const;
    /// Such as "0.6 to 1, surely below 1".
    [[nodiscard]] std::string describe() const;
};

struct Claim {
    std::string text;
    std::string paper;  ///< its figure, as a number or in words
    FigureName figure;
    std::optional<FigureName> other;
    bool is_ratio = false;  ///< to the other figure, and not a difference from it
    Criteria criteria;
    std::string note;
};

struct Paper {
    std::string name;
    std::string citation;
    std::vector<Experiment> experiments;
    std::vector<Claim> claims;
};

/// The names of those that come with plugsim, in order.
std::vector<std::string> bundled_papers();

/// `study` is one of those names, a claims file or a folder that holds a claims.yaml. Throws an InputError.
Paper load_paper(const std::string& study);

}  // namespace plugsim::studies
