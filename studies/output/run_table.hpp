// runs.csv: a row for each controller in each replication, with a column for each metric.
#pragma once

#include "studies/compare/compare.hpp"
#include "studies/files/csv.hpp"

namespace plugsim::studies {

class RunTable {
public:
    explicit RunTable(OutputFolder& folder) : table_{folder.file("runs.csv")} {}
    void add(const std::string& controller, const ComparedRun& run);
    void finish();

private:
    struct Failed {
        std::uint64_t replication;
        std::string controller;
    };

    void begin(std::span<const std::string> metrics);
    void add(const Failed& failed);

    CsvWriter table_;
    std::optional<std::size_t> metrics_;
    std::vector<Failed> waiting_;  // for a run to finish and name the metrics
};

}  // namespace plugsim::studies
