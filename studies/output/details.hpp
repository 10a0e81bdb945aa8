// The files that tell one replication in detail: the load over time, the buses' voltages, each charge, and why each
// charger's power changed.
#pragma once

#include "studies/files/csv.hpp"
#include "studies/metrics/battery.hpp"
#include "studies/metrics/control.hpp"
#include "studies/output/records.hpp"
#include "studies/run/study.hpp"

namespace plugsim::studies {

class Details {
public:
    explicit Details(OutputFolder& folder);

    /// For one run at a time.
    [[nodiscard]] Watcher watcher() {
        return [this](const Controller& controller, const Observed& observed) { watch(controller, observed); };
    }
    /// Call it after each run that was watched.
    void end_run();

private:
    struct Charge {
        ControlHistory history;
        BatteryHistory battery;
        double cost = 0;
        double power_kw = 0;
        double price_integral = 0;  // when the cost was last brought up to date
        std::optional<Time> full_at;
    };
    struct Extremes {
        std::string bus;
        double min_pu = std::numeric_limits<double>::infinity();
        double max_pu = 0;
        Time min_at;
    };

    void watch(const Controller& controller, const Observed& observed);
    void add(const agents::GridSpan& span);
    void add_voltages(const agents::GridSpan& span);
    void add(const agents::PowerChange& change);
    void add(const agents::LinkChange& change);
    void add(const agents::SessionEnd& end, const Observed& observed);
    void bill(Charge& charge, Time time) const;
    [[nodiscard]] double price_integral(Time time) const;

    CsvWriter series_;
    CsvWriter charges_;
    CsvWriter events_;
    CsvWriter buses_;
    Records records_;

    std::string controller_;
    scenarios::Clock clock_;
    engine::Interval period_;
    scenarios::Scoring scoring_;
    const std::vector<scenarios::ChargerSpec>* chargers_ = nullptr;
    std::vector<Charge> open_charges_;
    std::vector<Extremes> extremes_;
    std::vector<std::pair<std::string, std::string>> places_;  // each charger's bus and phases
    std::vector<scenarios::Series::Step> prices_;
    std::vector<double> price_integrals_;  // over hours, up to each of the steps
};

}  // namespace plugsim::studies
