// A forked process that carries out orders. SimGrid allows one engine a process, and a plugin may crash.
#pragma once

#include "studies/work/runner.hpp"

namespace plugsim::studies {

class Process {
public:
    explicit Process(Shelf& shelf);
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;
    /// Kills it.
    ~Process();

    /// Readable when there is a reply, or when the process has died.
    [[nodiscard]] int socket() const { return socket_; }
    [[nodiscard]] const Whereabouts& whereabouts() const { return *whereabouts_; }
    /// A failure shows in `receive`.
    void send(const Order& order) const;
    /// Waits for the reply. There is none if the process has died.
    [[nodiscard]] std::optional<Reply> receive() const;

    struct End {
        std::string cause;  ///< such as "crashed (Segmentation fault)"
        bool from_outside;  ///< by a signal that a fault in the program does not raise
    };
    /// Kills it if it still lives.
    End end();

private:
    int id_ = 0;
    int socket_ = -1;
    std::unique_ptr<Whereabouts, void (*)(Whereabouts*)> whereabouts_;
};

}  // namespace plugsim::studies
