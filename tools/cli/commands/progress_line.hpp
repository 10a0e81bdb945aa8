// One line on a terminal that says how far a study has come, and how long it has left.
#pragma once

#include <chrono>

#include "studies/batch/pool.hpp"

namespace plugsim::cli {

class ProgressLine {
public:
    /// It shows nothing unless standard error is a terminal.
    ProgressLine();
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;
    ~ProgressLine() { clear(); }

    void show(const studies::Progress& progress);
    void clear();

private:
    using Clock = std::chrono::steady_clock;

    bool on_terminal_;
    bool shown_ = false;
    Clock::time_point began_ = Clock::now();
    Clock::time_point last_ = began_;
};

}  // namespace plugsim::cli
