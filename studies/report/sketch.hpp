// Watches one run, and keeps as much of it as a report has room for.
#pragma once

#include <map>

#include "studies/metrics/gauge.hpp"
#include "studies/report/feeder_map.hpp"
#include "studies/report/particles.hpp"
#include "studies/statistics/curve.hpp"

namespace plugsim::studies {

class Sketch {
public:
    static constexpr std::size_t room_particles = 24'000;

    /// It shares the report's room with `runs` - 1 others. `map` is empty if the grid has no buses.
    Sketch(const Observed& observed, const FeederMap& map, std::size_t runs);
    Sketch(const Sketch&) = delete;
    Sketch& operator=(const Sketch&) = delete;

    /// Once, after the run. Nothing that it observed need still exist. `particles_left` is the report's room for them.
    void fill(schema::PlottedRun& run, std::size_t& particles_left);

private:
    using Curves = std::map<std::string_view, Curve>;
    /// By charger, as an Outage names them.
    using Spells = std::map<std::uint64_t, std::vector<engine::Interval>>;
    struct Strip {
        explicit Strip(std::string charger, std::size_t limit);
        [[nodiscard]] std::vector<Curve*> curves();

        std::string name;
        Curve power_kw;
        Curve soc;
        Curve link_down;
        Curve offline;
        Curve fallback;
        Curves faults;
    };
    /// The time spent at loads that share their leading digits, and the highest of them.
    struct Level {
        double load_kw;
        Duration time;
    };

    Curve& curve(std::string_view name);
    Strip* strip(std::uint64_t charger);
    void add_faults(const scenarios::Trace& trace);
    /// `curve_of(strip)` gives the strip's own curve of them.
    template <typename CurveOf>
    void add_spells(Spells spells, Curve& share, CurveOf curve_of);
    void add(const agents::GridSpan& span);
    void add_loadings(const power::GridState& state, Duration at);
    void add_voltages(const agents::GridSpan& span);
    void add(const agents::PowerChange& change);
    void add(const agents::SessionEnd& end);
    void drop_dull_curves();
    void thin();
    void fill_load_duration(schema::PlottedRun& run) const;

    const FeederMap& map_;
    std::size_t runs_;
    engine::Interval period_;
    double rating_kva_;
    bool loading_tells_more_ = false;  // than the load beside the rating does
    Curves curves_;
    Curves faults_;
    std::vector<std::int32_t> strip_of_charger_;  // -1 if it is not in the sample
    std::vector<Strip> strips_;
    std::map<double, Level> levels_;
    std::vector<std::pair<double, double>> voltages_pu_;  // each node's lowest and highest
    Particles particles_;
};

}  // namespace plugsim::studies
