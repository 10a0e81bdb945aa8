// The replies that a study has had so far, kept on disk so that it can be resumed.
//
// A study is a fixed sequence of calls, each of which takes its results in order. So resuming is running it again,
// with the results read from here for as long as they last. Every record has a checksum, and a torn one ends the file.
#pragma once

#include "studies/work/order.hpp"

namespace plugsim::studies {

inline constexpr const char* journal_name = "unfinished.journal";

class Journal {
public:
    /// `study` says what is asked, and `cases` what it is asked of. If the file holds another study, or the cases'
    /// files have changed, this throws an InputError or, with `replace`, starts afresh.
    Journal(std::filesystem::path file, const std::string& study, std::span<const Case> cases, bool replace);
    Journal(const Journal&) = delete;
    Journal& operator=(const Journal&) = delete;
    /// A journal that holds no results is removed.
    ~Journal();

    /// The next reply, if it belongs to the call with that number.
    std::optional<Reply> replay(std::uint64_t call);
    /// Call it only once `replay` has nothing more.
    void add(std::uint64_t call, const std::string& packed_reply);
    [[nodiscard]] bool holds_results() const { return holds_results_; }
    /// Removes the file, once the results are safe.
    void discard();

private:
    struct Record {
        std::uint64_t call;
        std::string bytes;
    };

    std::optional<Record> read();
    void write(const Record& record, const std::string& before = {});

    std::filesystem::path path_;
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
    std::uint64_t size_ = 0;
    std::uint64_t sound_ = 0;  // where the last whole record ends
    std::optional<Record> next_;
    bool writing_ = false;
    bool holds_results_ = false;
};

}  // namespace plugsim::studies
