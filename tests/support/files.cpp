#include "tests/support/files.hpp"

#include <cstdlib>
#include <fstream>
#include <sstream>

namespace plugsim::tests {

std::filesystem::path source_dir() { return PLUGSIM_SOURCE_DIR; }
std::filesystem::path binary_dir() { return PLUGSIM_BINARY_DIR; }
std::filesystem::path shared_dir() { return std::filesystem::path{PLUGSIM_SHARED_DIR}.lexically_normal(); }

std::string contents_of(const std::filesystem::path& path) {
    std::ostringstream contents;
    contents << std::ifstream{path, std::ios::binary}.rdbuf();
    return contents.str();
}

Scratch::Scratch() {
    std::string pattern = std::filesystem::temp_directory_path() / "plugsim-test-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) {
        throw std::runtime_error{"cannot make a scratch folder"};
    }
    path_ = pattern;
}

Scratch::~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

std::filesystem::path Scratch::write(const std::filesystem::path& name, std::string_view bytes) const {
    std::filesystem::path file = path_ / name;
    std::filesystem::create_directories(file.parent_path());
    std::ofstream{file, std::ios::binary} << bytes;
    return file;
}

}  // namespace plugsim::tests
