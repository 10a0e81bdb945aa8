#include "studies/run/remarks.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace plugsim::studies {

void Remarks::add(const Remarks& more) {
    for (const std::string& warning : more.of_plugins) {
        if (of_plugins.size() < kept && std::ranges::count(of_plugins, warning) == 0) {
            of_plugins.push_back(warning);
        }
    }
    any_in_need = any_in_need || more.any_in_need;
    any_charged = any_charged || more.any_charged;
    sessions += more.sessions;
    cut_short += more.cut_short;
}

std::vector<std::string> Remarks::warnings() const {
    std::vector<std::string> warnings = of_plugins;
    if (any_in_need && !any_charged) {
        warnings.emplace_back(
            "the controller never charges a car. Check its parameters, and that its commands arrive: events.csv, from "
            "run --out, says what each charger was asked for.");
    }
    if (5 * cut_short > sessions) {
        warnings.push_back(fmt::format(
            "the run ends before {:.0f}% of the cars have left or been served, and the metrics of service leave those "
            "out. Let it end when the chargers are empty, such as at noon for cars that charge overnight.",
            100 * cut_short / sessions));
    }
    return warnings;
}

}  // namespace plugsim::studies
