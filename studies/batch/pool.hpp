// Spreads a study's items over the workers, and hands their results back in the order of the items. Nothing that
// depends on timing reaches a result, so results are the same for any number of workers.
#pragma once

#include <functional>

#include "studies/work/case.hpp"
#include "studies/work/jobs.hpp"

namespace plugsim::studies {

class Crew;
class Journal;

inline constexpr std::uint64_t max_runs = 1'000'000'000;
inline constexpr std::size_t max_jobs = 1024;

struct Progress {
    std::string stage;
    std::uint64_t done = 0;      ///< simulations
    std::uint64_t expected = 0;  ///< in all; 0 if that is unknown
    std::uint64_t resumed = 0;   ///< of those done, the ones that came from the journal
};

struct PoolOptions {
    std::size_t jobs = 0;  ///< on each rank; 0 for all cores, or for one under an MPI launcher
    Duration timeout = std::chrono::seconds{20};
    bool use_mpi = true;
    /// Called at least ten times a second during the work. It may throw, to end the study.
    std::function<void(const Progress&)> on_progress;
};

/// The items of a job from 0 up to `count`.
struct Batch {
    const Case* about;
    Job job;
    std::uint64_t count;
};

struct Delivery {
    std::size_t batch;
    std::uint64_t item;
    Result& result;
    std::span<const std::string> metrics;  ///< the names of the values in a RunResult that has any
};

class Pool {
public:
    explicit Pool(PoolOptions options = {});
    Pool(const Pool&) = delete;
    Pool& operator=(const Pool&) = delete;
    ~Pool();

    /// On a rank other than 0, works for the study until it ends and returns true.
    bool serve();

    /// Loads and checks a scenario. Throws an InputError.
    Case open(const Source& source) { return shelf_.load(source).about; }
    std::shared_ptr<const Study> study(const Case& about) { return shelf_.load(about.source).study; }

    /// From now on, takes results from the journal while it has any, and adds new ones to it. Null ends that.
    void keep(Journal* journal) {
        journal_ = journal;
        calls_before_journal_ = calls_;
    }
    /// The study keeps this up to date, but for `resumed`.
    Progress& progress() { return progress_; }

    /// Passes each result in turn to `take`, until that returns false.
    using Taker = std::function<bool(const Delivery&)>;
    void run(std::span<const Batch> batches, const Taker& take);
    /// The same for one job, whose results are of type `Taken`.
    template <typename Taken, typename Take>
    void run(const Case& about, Job job, std::uint64_t count, Take take) {
        const Batch batch{&about, std::move(job), count};
        run({&batch, 1}, [&](const Delivery& delivery) { return take(std::get<Taken>(delivery.result)); });
    }

private:
    class Call;
    struct Errand {
        std::uint64_t call = 0;  // 0 if the worker is idle
        std::uint64_t chunk = 0;
    };

    PoolOptions options_;
    Shelf shelf_;
    std::unique_ptr<Crew> crew_;
    std::vector<Errand> errands_;  // by worker
    Journal* journal_ = nullptr;
    Progress progress_;
    std::uint64_t calls_ = 0;
    std::uint64_t calls_before_journal_ = 0;
};

}  // namespace plugsim::studies
