// The simulator's side of the Gymnasium environment: a concentrator that takes its decisions from a pipe.
//
// At each step it writes a frame and reads an order. A frame is five doubles, and then as floats the site,
// the forecast and the chargers, in the columns that plugsim/gym.py names. An order is one float that is 0 to
// abandon the episode, and then a share of its rating for each charger.
#pragma once

#include <optional>

#include "studies/work/case.hpp"

namespace plugsim::python {

struct EpisodeShape {
    Duration step;
    std::uint32_t horizon;   ///< steps of forecast
    std::uint32_t chargers;  ///< rows, of which the last may stay empty
};

struct Pipes {
    int orders;
    int frames;
};

class Episodes {
public:
    /// The source's only controller must be the plugin "agent". One process can make only one.
    explicit Episodes(const studies::Source& source);

    [[nodiscard]] const studies::Study& study() const { return study_; }

    struct Ending {
        std::string frame;  ///< not yet written
        studies::Outcome outcome;
    };
    /// There is no ending if it is abandoned. Throws a RunFailure or an InputError in place of a frame.
    [[nodiscard]] std::optional<Ending> play(const engine::Replication& replication, const EpisodeShape& shape,
                                             Pipes pipes) const;

private:
    studies::Study study_;
};

}  // namespace plugsim::python
