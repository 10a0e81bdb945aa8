// The command that rebuilds a saved study's report.
#include <fmt/core.h>

#include "studies/report/page.hpp"
#include "tools/cli/commands/commands.hpp"
#include "tools/cli/commands/terminal.hpp"

namespace plugsim::cli {

int report(const Arguments& arguments) {
    fmt::print("{}", line(studies::rebuild_report(arguments.input).string()));
    return 0;
}

}  // namespace plugsim::cli
