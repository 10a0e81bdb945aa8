#include "studies/run/remarks.hpp"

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
}

std::vector<std::string> Remarks::warnings() const {
    std::vector<std::string> warnings = of_plugins;
    if (any_in_need && !any_charged) {
        warnings.emplace_back(
            "the controller never charges a car. Check its parameters, and that its commands arrive: events.csv, from "
            "run --out, says what each charger was asked for.");
    }
    return warnings;
}

}  // namespace plugsim::studies
