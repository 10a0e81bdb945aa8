#include "tests/support/plugin_compiler.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <vector>

namespace plugsim::tests {
namespace {

std::filesystem::path sdk_dir() { return source_dir() / "plugins/sdk/include/plugsim"; }

void compile(const char* compiler, const char* standard, std::filesystem::path source) {
    const std::filesystem::path folder = source.parent_path();
    const std::filesystem::path log = folder / "compiler.log";
    std::vector<std::string> words{compiler, standard, "-Wall", "-Werror", "-pedantic", "-shared", "-fPIC"};
    words.insert(words.end(), {"-fvisibility=hidden", "-I", folder, source, "-o"});
    words.push_back(source.replace_extension(".so"));
    std::vector<char*> arguments(words.size() + 1);
    for (std::size_t i = 0; i < words.size(); ++i) {
        arguments[i] = words[i].data();
    }

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, log.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0600);
    pid_t child = 0;
    const int error = posix_spawn(&child, compiler, &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    int status = 0;
    if (error != 0 || waitpid(child, &status, 0) != child || status != 0) {
        throw std::runtime_error{words.front() + " failed:\n" + contents_of(log)};
    }
}

}  // namespace

std::filesystem::path compile_c_plugin(const Scratch& scratch, const std::string& name, std::string_view source) {
    scratch.write("plugsim/abi.h", contents_of(sdk_dir() / "abi.h"));
    compile(PLUGSIM_C_COMPILER, "-std=c11", scratch.write(name + ".c", source));
    return scratch.path();
}

std::filesystem::path compile_cpp_plugin(const Scratch& scratch, const std::string& name, std::string_view source) {
    std::filesystem::copy(sdk_dir(), scratch.path() / "plugsim",
                          std::filesystem::copy_options::recursive | std::filesystem::copy_options::skip_existing);
    compile(PLUGSIM_CXX_COMPILER, "-std=c++20", scratch.write(name + ".cpp", source));
    return scratch.path();
}

std::string ramp_source() { return contents_of(source_dir() / "tests/plugins/c/ramp.c"); }

}  // namespace plugsim::tests
