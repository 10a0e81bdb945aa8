#include "tools/cli/commands/progress_line.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "scenarios/reading/text.hpp"
#include "tools/cli/commands/terminal.hpp"

namespace plugsim::cli {
namespace {

constexpr std::chrono::milliseconds between_updates{250};

std::string roughly(double seconds) {
    if (seconds < 100) {
        return fmt::format("{:.0f} s", std::ceil(seconds));
    }
    return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60) : fmt::format("{:.1f} h", seconds / 3600);
}

std::size_t columns() {
    winsize size{};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 10 ? size.ws_col : 80;
}

}  // namespace

ProgressLine::ProgressLine() : on_terminal_{isatty(STDERR_FILENO) != 0} {}

void ProgressLine::show(const studies::Progress& progress) {
    if (!on_terminal_ || Clock::now() - last_ < between_updates) {
        return;
    }
    last_ = Clock::now();
    const auto done = static_cast<double>(progress.done);
    const auto expected = static_cast<double>(progress.expected);
    std::string text = figure(done, 0) + (expected > done ? " of " + figure(expected, 0) : "") + " runs";
    if (expected > done && progress.done > progress.resumed) {
        const double seconds = std::chrono::duration<double>{last_ - began_}.count();
        text += ", " + roughly(seconds * (expected - done) / static_cast<double>(progress.done - progress.resumed)) +
                " left";
    }
    text += progress.stage.empty() ? "" : ": " + progress.stage;
    fmt::print(stderr, "\r{}\033[K", scenarios::printable(text, columns() - 4));
    shown_ = true;
}

void ProgressLine::clear() {
    if (shown_) {
        std::fputs("\r\033[K", stderr);
    }
    shown_ = false;
}

}  // namespace plugsim::cli
