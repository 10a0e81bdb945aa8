// Gathers what a study's report shows beyond its results: where they come from, and some of its runs in detail.
#pragma once

#include "studies/files/folder.hpp"
#include "studies/report/feeder_map.hpp"
#include "studies/run/study.hpp"

namespace plugsim::schema {
class Plots;
}

namespace plugsim::studies {

class Sketch;
class Spreads;

class Plots {
public:
    /// `command` repeats the study, and its second word is the study's kind.
    explicit Plots(const std::string& command);
    Plots(const Plots&) = delete;
    Plots& operator=(const Plots&) = delete;
    ~Plots();

    /// Records a scenario, and the versions of its plugins. `file` is as the user named it.
    void describe(const Study& study, const std::string& file, std::span<const std::string> warnings);

    /// For one run at a time, of `runs` in all. They must share their grid and their period.
    [[nodiscard]] Watcher watcher(std::size_t runs);
    /// Call it after each run that was watched and has finished. `label` tells runs of one controller apart.
    void end_run(const std::string& label = {});
    /// Call it after the runs in detail.
    void add(Spreads& spreads);

    /// Writes plots.json and report.html.
    void write(OutputFolder& folder, const std::string& results_json) const;

private:
    void describe(const Observed& observed);

    std::unique_ptr<schema::Plots> plots_;
    FeederMap map_;
    std::unique_ptr<Sketch> sketch_;
    std::size_t particles_left_;
    std::string controller_;
    std::string replication_;
};

}  // namespace plugsim::studies
