#include "scenarios/reading/text_file.hpp"

#include <fmt/format.h>
#include <xxhash.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <memory>
#include <utility>

#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

thread_local FileDigests* recording = nullptr;

std::string size_text(std::size_t bytes) {
    constexpr std::size_t mebibyte = std::size_t{1} << 20;
    return bytes % mebibyte == 0 ? fmt::format("{} MiB", bytes / mebibyte) : counted(bytes, "byte");
}

// Up to this size, a gzipped file is unpacked on trust.
constexpr std::size_t trusted_bytes = std::size_t{64} << 20;

struct Contents {
    std::string bytes;
    std::size_t size = 0;    ///< of all that was read
    bool too_dense = false;  ///< at its rate so far, the file unpacks to too much
};

// Reads to the end, or until it is plain that there is more than `max_bytes`. `stored` is 0 for a pipe.
Contents read_keeping(gzFile file, std::size_t most_kept, std::size_t max_bytes, std::size_t stored) {
    Contents contents;
    contents.bytes.reserve(stored);
    std::string block(std::size_t{1} << 16, '\0');
    while (contents.size <= max_bytes && !contents.too_dense) {
        const int got = gzread(file, block.data(), static_cast<unsigned>(block.size()));
        if (got <= 0) {
            break;
        }
        contents.size += got;
        if (contents.size <= std::min(most_kept, max_bytes)) {
            contents.bytes.append(block, 0, got);
        }
        // Unpacking all that is allowed would take seconds.
        contents.too_dense = contents.size > trusted_bytes && stored > 0 &&
                             contents.size * stored > max_bytes * static_cast<std::size_t>(gzoffset(file));
    }
    return contents;
}

}  // namespace

ReadingRecord::ReadingRecord(FileDigests& digests) : outer_{std::exchange(recording, &digests)} {}

ReadingRecord::~ReadingRecord() { recording = outer_; }

std::string read_bytes(const std::filesystem::path& path, const Location& named_at, std::size_t max_bytes) {
    const auto refusal = [&](std::string_view cause, std::string_view remedy) {
        constexpr std::size_t longest_path = 500;
        return InputError{
            named_at, fmt::format("cannot read \"{}\": {}. {}", printable(path.string(), longest_path), cause, remedy)};
    };
    const auto too_large = [&] {
        return refusal(fmt::format("it holds more than {}", size_text(max_bytes)), "Use a smaller part of it.");
    };
    std::error_code unknown;
    if (std::filesystem::is_directory(path, unknown)) {
        throw refusal("it is a folder", "Name a file in it.");
    }
    if (std::filesystem::is_character_file(path, unknown) || std::filesystem::is_block_file(path, unknown)) {
        throw refusal("it is a device", "Name a file or a pipe.");
    }
    const std::uintmax_t size = std::filesystem::file_size(path, unknown);
    if (!unknown && size > max_bytes) {
        throw too_large();
    }
    // zlib passes a file that is not gzipped through as it is.
    const std::unique_ptr<gzFile_s, decltype(&gzclose)> file{gzopen(path.c_str(), "rb"), gzclose};
    if (!file) {
        const int error = errno;
        throw refusal(error == ENOENT ? "no such file" : lower(std::generic_category().message(error)),
                      "Check the path.");
    }
    const auto keeping = [&](std::size_t most) {
        return read_keeping(file.get(), most, max_bytes, unknown ? 0 : size);
    };
    // A small file may unpack to far too much, so what is large is measured before it is kept. A pipe is read but once.
    Contents contents = keeping(unknown ? max_bytes : std::max<std::size_t>(trusted_bytes, 8 * size));
    if (contents.too_dense) {
        throw refusal(fmt::format("to judge by its beginning, it unpacks to more than {}", size_text(max_bytes)),
                      "Use a smaller part of it, or unpack it first.");
    }
    if (contents.size > contents.bytes.size() && contents.size <= max_bytes && gzrewind(file.get()) == 0) {
        contents = keeping(max_bytes);
    }
    if (contents.size > max_bytes) {
        throw too_large();
    }
    int status = Z_OK;
    gzerror(file.get(), &status);
    if (status != Z_OK || contents.size != contents.bytes.size()) {
        throw refusal(status == Z_ERRNO ? "the system reports an error" : "its gzip data is damaged or cut short",
                      "Copy or download it again.");
    }
    if (recording != nullptr) {
        (*recording)[path.lexically_normal()] = XXH3_64bits(contents.bytes.data(), contents.size);
    }
    return std::move(contents.bytes);
}

}  // namespace plugsim::scenarios
