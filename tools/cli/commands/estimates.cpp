#include "tools/cli/commands/estimates.hpp"

#include <fmt/core.h>

#include "tools/cli/commands/terminal.hpp"

namespace plugsim::cli {

std::string rounded(double value) {
    return std::abs(value) >= 1000 ? figure(value, 0) : fmt::format("{:.4g}", value + 0.0);
}

std::string with_interval(const studies::Estimate& estimate) {
    const std::string low = rounded(estimate.low);
    const std::string high = rounded(estimate.high);
    return rounded(estimate.mean) + (low == high ? "" : fmt::format(" ({} to {})", low, high));
}

std::string chance(const studies::Estimate& estimate) {
    const bool tiny = estimate.high > 0 && estimate.high < 1e-4;
    const auto text = [&](double value) {
        return tiny && value > 0 ? fmt::format("{:.2e}", value) : fmt::format("{:.3g}", 100 * value);
    };
    return text(estimate.mean) + (tiny ? "" : "%") +
           (estimate.low == estimate.high ? "" : fmt::format(" ({} to {})", text(estimate.low), text(estimate.high)));
}

std::string listed(std::span<const studies::NotedRun> runs) {
    std::string text;
    for (const studies::NotedRun& run : runs) {
        text += fmt::format("{}{} ({})", text.empty() ? "" : ", ", run.replication, rounded(run.value));
    }
    return text;
}

}  // namespace plugsim::cli
