#include "tools/cli/commands/signals.hpp"

#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <string_view>
#include <tuple>

namespace plugsim::cli {
namespace {

constexpr unsigned seconds_to_unwind = 3;
volatile std::sig_atomic_t held = 0;

void hold(int signal) {
    held = signal;
    alarm(seconds_to_unwind);
}

void crash(int /*signal*/) {
    constexpr std::string_view message =
        "plugsim: the run crashed, most likely in a plugin. Run this command under gdb to see where.\n";
    std::ignore = write(STDERR_FILENO, message.data(), message.size());
    _exit(1);
}

void handle(int signal, void (*handler)(int)) {
    struct sigaction action {};
    action.sa_handler = handler;
    action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART | SA_ONSTACK);
    sigaction(signal, &action, nullptr);
}

}  // namespace

void hold_interruptions() {
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
        // One that is ignored, as under nohup, stays so.
        if (std::signal(signal, SIG_IGN) != SIG_IGN) {
            handle(signal, hold);
        }
    }
}

void throw_if_interrupted() {
    if (held != 0) {
        throw Interrupted{held};
    }
}

void end_by(const Interrupted& interruption) {
    std::raise(interruption.signal);
    std::_Exit(1);
}

void report_crashes() {
    // The stack itself may be what has run out.
    static std::array<char, 1 << 16> spare;
    const stack_t stack{.ss_sp = spare.data(), .ss_size = spare.size()};
    sigaltstack(&stack, nullptr);
    for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT}) {
        handle(signal, crash);
    }
}

}  // namespace plugsim::cli
