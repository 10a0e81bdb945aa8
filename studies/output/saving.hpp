// The folder of a study's results, which until they are whole holds the journal to resume it from.
#pragma once

#include "studies/batch/journal.hpp"
#include "studies/batch/pool.hpp"
#include "studies/files/folder.hpp"
#include "studies/report/plots.hpp"

namespace plugsim::studies {

class Saving {
public:
    /// With no `out`, nothing is saved. `command` is the one that repeats the study. The cases must outlive this.
    Saving(const std::string& out, bool replace, std::string command, std::span<const Case> cases);
    Saving(const Saving&) = delete;
    Saving& operator=(const Saving&) = delete;
    ~Saving();

    /// Null if nothing is saved.
    [[nodiscard]] OutputFolder* folder() { return folder_ ? &*folder_ : nullptr; }
    /// What the report shows beyond the results. Null if nothing is saved.
    [[nodiscard]] Plots* plots() { return plots_ ? &*plots_ : nullptr; }
    /// Records a scenario in the report, if there is to be one.
    void describe(const Study& study, const Source& source, std::span<const std::string> warnings);
    /// Keeps the pool's results from now on, and gives it back those of an interrupted study.
    void resume(Pool& pool);
    void commit(const std::string& json);

private:
    std::filesystem::path out_;
    bool replace_;
    std::string command_;
    std::span<const Case> cases_;
    std::optional<OutputFolder> folder_;
    std::optional<Plots> plots_;
    std::optional<Journal> journal_;
    Pool* pool_ = nullptr;
};

}  // namespace plugsim::studies
