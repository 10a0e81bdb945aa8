// Cuts a circuit into parts that cannot affect each other, so that each is solved on its own.
//
// An ideal source holds its voltage whatever the load, so what meets only there is independent. Each such piece with a
// transformer is a part, and all others together are one more. Any other circuit is a single part.
#pragma once

#include <memory>

#include "networks/power/model/circuit.hpp"

namespace plugsim::power {

struct Partition {
    struct Part {
        /// It has a copy of the source. The source's bus has phases only in the first, so that it is surveyed once.
        std::shared_ptr<const Circuit> circuit;
        /// The whole circuit's numbers for its nodes and buses.
        std::vector<NodeId> nodes;
        std::vector<std::uint32_t> buses;
    };
    /// Where an element of the whole circuit lies.
    struct Home {
        std::uint32_t part;
        std::uint32_t index;
    };
    std::vector<Part> parts;
    std::vector<Home> loads;
    std::vector<Home> branches;
};

Partition partition_circuit(const std::shared_ptr<const Circuit>& whole);

}  // namespace plugsim::power
