// The files that tell one replication in detail: the load over time, each charge, and why each charger's power changed.
#pragma once

#include "studies/metrics/control.hpp"
#include "studies/output/csv.hpp"
#include "studies/study.hpp"

namespace plugsim::studies {

/// The names of all the files that a study may write.
std::vector<std::string> result_files();

class Details {
public:
    explicit Details(OutputFolder& folder);

    /// For one run at a time.
    [[nodiscard]] Watcher watcher() {
        return [this](const Controller& controller, const Observed& observed) { watch(controller, observed); };
    }
    /// Call it after each run that was watched. A run that finished gets a last row at its end.
    void end_run(bool finished);

private:
    struct Charge {
        ControlHistory history;
        double cost = 0;
        double power_kw = 0;
        double price_integral = 0;  // when the cost was last brought up to date
        std::optional<Time> full_at;
    };
    struct Load {
        Time time;
        power::GridState state;
        double base_load_kw;
        double pv_kw;
        double price_per_kwh;
    };

    void watch(const Controller& controller, const Observed& observed);
    void add(const agents::GridChange& change);
    void add(const agents::PowerChange& change);
    void add(const agents::LinkChange& change);
    void add(const agents::SessionEnd& end, const Observed& observed);
    void write(const Load& load);
    [[nodiscard]] double price_integral(Time time) const;
    void bill(Charge& charge, Time time) const;

    CsvWriter series_;
    CsvWriter charges_;
    CsvWriter events_;

    std::string controller_;
    scenarios::Clock clock_;
    engine::Interval period_;
    const std::vector<scenarios::ChargerSpec>* chargers_ = nullptr;
    std::vector<Charge> open_charges_;
    std::optional<Load> load_;   // held back, since its instant may bring another
    double price_integral_ = 0;  // over hours, up to the time of `load_`
};

/// runs.csv: a row for each metric of each controller in each replication.
class RunTable {
public:
    explicit RunTable(OutputFolder& folder);
    /// `outcome` is null if the run failed.
    void add(std::uint64_t replication, const Controller& controller, const Outcome* outcome);

private:
    CsvWriter table_;
};

}  // namespace plugsim::studies
