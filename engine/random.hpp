// Keyed random streams: Philox 2x64-10 (Salmon et al., SC 2011), a counter-based generator.
//
// A draw is a pure function of (seed, replication, entity, purpose, index). No draw depends on another having been
// made, so adding a car, a controller or a worker moves nothing else.
#pragma once

#include <cstdint>
#include <string_view>

namespace plugsim::engine {

/// A stable number for a name (64-bit FNV-1a), to key streams by entity and purpose.
constexpr std::uint64_t key_of(std::string_view name) {
    std::uint64_t hash = 0xcbf29ce484222325;
    for (const char letter : name) {
        hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001b3;
    }
    return hash;
}

struct Replication {
    std::uint64_t seed = 1;
    std::uint64_t number = 0;
};

class RandomStream {
public:
    RandomStream(Replication replication, std::uint64_t entity, std::uint64_t purpose);

    /// The draw at a position of the stream: uniform, strictly between 0 and 1.
    [[nodiscard]] double at(std::uint64_t index, std::uint64_t lane = 0) const;
    /// The draws at positions 0, 1, 2 and so on.
    double next() { return at(position_++); }

private:
    std::uint64_t key_;
    std::uint64_t position_ = 0;
};

}  // namespace plugsim::engine
