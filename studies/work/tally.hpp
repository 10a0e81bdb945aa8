// What every study keeps of its runs beside its statistics: the worst of them, and those that failed.
#pragma once

#include "studies/work/case.hpp"
#include "studies/work/jobs.hpp"

namespace plugsim::studies {

/// A replication that deserves a look.
struct NotedRun {
    std::string replication;
    double value = 0;    ///< of the metric by which it is among the worst
    std::string reason;  ///< for which it failed
    std::string replay;  ///< a shell command
};

struct NotedRuns {
    std::string worst_by;
    std::vector<NotedRun> worst;  ///< the worst first
    std::uint64_t failed_runs = 0;
    std::vector<NotedRun> failures;  ///< the first few
};

class Notebook {
public:
    static constexpr std::size_t kept = 5;

    Notebook(std::string metric, bool low_is_worse)
        : runs_{.worst_by = std::move(metric)}, sign_{low_is_worse ? -1.0 : 1.0} {}

    /// Of equals, the earlier stays.
    [[nodiscard]] bool is_among_worst(double value) const {
        return runs_.worst.size() < kept || sign_ * value > sign_ * runs_.worst.back().value;
    }
    void add(const std::string& replication, double value);
    /// `failure` is the first of that many.
    void add(const Failure& failure, std::uint64_t count = 1);
    void add(const Trial& trial, const Event& event);
    [[nodiscard]] NotedRuns runs(const Source& source, const std::string& controller) const;

private:
    NotedRuns runs_;
    double sign_;
};

/// Whether a metric's lowest values are its worst.
bool low_is_worse(std::string_view metric);

/// Throws an InputError that suggests a name, if there is no such metric.
std::size_t metric_index(std::span<const std::string> names, const std::string& name);
std::size_t metric_index(const Metrics& metrics, const std::string& name);

}  // namespace plugsim::studies
