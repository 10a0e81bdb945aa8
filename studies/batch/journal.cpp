#include "studies/batch/journal.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>
#include <xxhash.h>

#include <array>
#include <set>

#include "scenarios/reading/stored_format.hpp"
#include "scenarios/reading/text.hpp"
#include "studies/files/folder.hpp"

namespace plugsim::studies {
namespace {

using scenarios::InputError;

constexpr std::uint32_t journal_format = 1;
// The file's first line is this and the format.
constexpr std::string_view journal_mark = "plugsim journal, format ";

struct Frame {
    std::uint64_t call;
    std::uint64_t size;
    std::uint64_t checksum;
};

std::uint64_t checksum(std::uint64_t call, const std::string& bytes) {
    return XXH3_64bits_withSeed(bytes.data(), bytes.size(), call);
}

std::string digest_line(std::uint64_t digest) { return fmt::format("\n{:016x}", digest); }

// The study, and then a line for each file's contents.
std::string heading_of(const std::string& study, std::span<const Case> cases) {
    std::set<std::uint64_t> digests;
    for (const Case& one : cases) {
        for (const auto& [path, digest] : one.files) {
            digests.insert(digest);
        }
    }
    std::string heading = study + '\0';
    for (const std::uint64_t digest : digests) {
        heading += digest_line(digest);
    }
    return heading;
}

std::string difference(const std::string& earlier, const std::string& study, std::span<const Case> cases) {
    const std::string asked = earlier.substr(0, earlier.find('\0'));
    if (asked != study) {
        return fmt::format("it belongs to another unfinished study ({}). Repeat that one to resume it", asked);
    }
    for (const Case& one : cases) {
        for (const auto& [path, digest] : one.files) {
            if (earlier.find(digest_line(digest)) == std::string::npos) {
                return fmt::format("{} has changed since this study was interrupted. Restore it to resume", path);
            }
        }
    }
    return "the study reads other files than when it was interrupted. Restore them to resume";
}

}  // namespace

Journal::Journal(std::filesystem::path file, const std::string& study, std::span<const Case> cases, bool replace)
    : path_{std::move(file)}, file_{std::fopen(path_.c_str(), "a+be"), std::fclose} {
    if (!file_) {
        cannot_write(path_);
    }
    // This kind of lock does not pass to the workers. A file system without locks is used all the same.
    struct flock whole {
        .l_type = F_WRLCK
    };
    if (fcntl(fileno(file_.get()), F_SETLK, &whole) != 0 && (errno == EAGAIN || errno == EACCES)) {
        throw InputError{{path_}, "a study is running in this folder. Wait for it, or choose another folder."};
    }
    size_ = std::filesystem::file_size(path_);
    const std::string heading = heading_of(study, cases);
    const std::string first_line = fmt::format("{}{}\n", journal_mark, journal_format);
    std::array<char, 64> buffer{};
    const std::string_view line = std::fgets(buffer.data(), buffer.size(), file_.get()) != nullptr ? buffer.data() : "";
    if (!replace && line.starts_with(journal_mark)) {
        scenarios::refuse_newer_format(scenarios::trim(line.substr(journal_mark.size())), journal_format, "journal",
                                       {path_});
    }
    sound_ = line.size();
    const std::optional<Record> earlier = line == first_line ? read() : std::nullopt;
    if (earlier && earlier->bytes == heading) {
        next_ = read();
        holds_results_ = next_.has_value();
        return;
    }
    if (!replace && size_ > 0 && (!earlier || read())) {
        throw InputError{{path_},
                         (earlier ? difference(earlier->bytes, study, cases) : "it is damaged. Choose another folder") +
                             ", or add --force to start afresh."};
    }
    sound_ = 0;
    try {
        write({0, heading}, first_line);
    } catch (const std::runtime_error&) {
        discard();  // half a heading would pass for damage
        throw;
    }
}

Journal::~Journal() {
    if (!holds_results_) {
        discard();
    }
}

void Journal::discard() {
    std::error_code ignored;
    if (file_) {
        std::filesystem::remove(path_, ignored);
    }
    file_.reset();
    holds_results_ = false;
}

std::optional<Journal::Record> Journal::read() {
    Frame frame{};
    if (std::fread(&frame, sizeof frame, 1, file_.get()) != 1 || frame.size > size_ - sound_) {
        return std::nullopt;
    }
    Record record{frame.call, std::string(frame.size, '\0')};
    if (std::fread(record.bytes.data(), 1, frame.size, file_.get()) != frame.size ||
        checksum(record.call, record.bytes) != frame.checksum) {
        return std::nullopt;
    }
    sound_ += sizeof frame + frame.size;
    return record;
}

void Journal::write(const Record& record, const std::string& before) {
    const Frame frame{record.call, record.bytes.size(), checksum(record.call, record.bytes)};
    std::FILE* file = file_.get();
    const bool at_end =
        writing_ || (ftruncate(fileno(file), static_cast<off_t>(sound_)) == 0 && std::fseek(file, 0, SEEK_END) == 0);
    writing_ = true;
    if (!at_end || std::fputs(before.c_str(), file) < 0 || std::fwrite(&frame, sizeof frame, 1, file) != 1 ||
        std::fwrite(record.bytes.data(), 1, frame.size, file) != frame.size || std::fflush(file) != 0) {
        cannot_write(path_);
    }
}

std::optional<Reply> Journal::replay(std::uint64_t call) {
    if (!next_ || next_->call != call) {
        return std::nullopt;
    }
    Reply reply = unpack_reply(next_->bytes);
    next_ = read();
    return reply;
}

void Journal::add(std::uint64_t call, const std::string& packed_reply) {
    write({call, packed_reply});
    holds_results_ = true;
}

}  // namespace plugsim::studies
