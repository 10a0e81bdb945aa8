// Ctrl-C and crashes. An interruption unwinds, so that no partial files stay behind.
#pragma once

#include <exception>

namespace plugsim::cli {

struct Interrupted : std::exception {
    explicit Interrupted(int its_signal) : signal{its_signal} {}
    int signal;
};

/// From now on Ctrl-C, or a request to terminate, is held for `throw_if_interrupted`. If nothing calls that within a
/// few seconds, or the signal comes again, the process ends.
void hold_interruptions();
void throw_if_interrupted();
/// Ends the process as the signal would have.
[[noreturn]] void end_by(const Interrupted& interruption);

/// From now on a crash ends the process with a message and status 1.
void report_crashes();

}  // namespace plugsim::cli
