// What a report shows of a comparison's replications: bands of the load, exceedance curves, and who beats whom.
// Its memory does not grow beyond that of the first `band_runs` replications.
#pragma once

#include "studies/compare/compare.hpp"
#include "studies/statistics/quantiles.hpp"

namespace plugsim::schema {
class Plots;
class Spread;
class Standing;
}  // namespace plugsim::schema

namespace plugsim::studies {

class Spreads {
public:
    explicit Spreads(const std::vector<std::string>& controllers);

    /// Takes each replication's runs in the order of the controllers.
    void add(const ComparedRun& run);
    void fill(schema::Plots& plots);

private:
    struct Column {
        std::string name;
        bool failed = false;
        std::vector<std::vector<float>> profiles_kw;
        // By ranked metric.
        std::vector<double> latest;  // empty if the latest run failed
        std::vector<Moments> means;
        std::vector<Quantiles> quantiles;
    };
    /// How much worse one controller is than an earlier one.
    struct Duel {
        Moments worse_by;
        std::uint64_t worse_runs = 0;
        std::uint64_t better_runs = 0;
    };

    void learn(std::span<const std::string> metrics);
    Duel& duel(std::size_t later, std::size_t earlier, std::size_t metric);
    void fill(schema::Spread& spread, Column& column) const;
    void fill(schema::Standing& standing, std::size_t metric);

    std::vector<Column> columns_;
    std::vector<std::string> ranked_;  // "overloaded", and then metrics
    std::vector<std::size_t> places_;  // of those metrics among a run's values
    std::vector<Duel> duels_;
};

}  // namespace plugsim::studies
