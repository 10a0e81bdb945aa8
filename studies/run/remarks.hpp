// What a user should know of a controller's runs, beside their figures.
#pragma once

#include <string>
#include <vector>

namespace plugsim::studies {

struct Remarks {
    static constexpr std::size_t kept = 5;

    std::vector<std::string> of_plugins;  ///< the first few distinct warnings
    // Of the cars at the chargers that it steers.
    bool any_in_need = false;
    bool any_charged = false;
    // Sums of the metrics `sessions` and `sessions_cut_short`.
    double sessions = 0;
    double cut_short = 0;

    /// Those of further runs.
    void add(const Remarks& more);
    [[nodiscard]] std::vector<std::string> warnings() const;
};

}  // namespace plugsim::studies
