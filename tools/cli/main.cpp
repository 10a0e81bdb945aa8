// Turns the way in which a command ends into a message and an exit status.
#include <csignal>
#include <cstdio>

#include "tools/cli/commands/commands.hpp"
#include "tools/cli/commands/signals.hpp"
#include "tools/cli/commands/terminal.hpp"
#include "tools/cli/options/command_line.hpp"

int main(int count, char** words) {
    using namespace plugsim;
    // A write past a limit of size then fails, as on a full disk, and does not end the process on the spot.
    std::signal(SIGXFSZ, SIG_IGN);
    try {
        const int status = cli::obey(count, words);
        if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
            throw std::runtime_error{"cannot write to the standard output. Check the space on its disk."};
        }
        return status;
    } catch (const cli::Interrupted& interruption) {
        cli::end_by(interruption);
    } catch (const scenarios::InputError& error) {
        cli::tell(error.what());
        return cli::bad_input;
    } catch (const std::bad_alloc&) {
        cli::tell("plugsim: out of memory. Use fewer cars or a shorter run.");
    } catch (const std::exception& error) {
        cli::tell(std::string{"plugsim: "} + error.what());
    }
    return 1;
}
