#include "engine/random.hpp"

#include <Random123/philox.h>

namespace plugsim::engine {
namespace {

std::uint64_t philox(std::uint64_t key, std::uint64_t first, std::uint64_t second) {
    return r123::Philox2x64{}({{first, second}}, {{key}})[0];
}

}  // namespace

RandomStream::RandomStream(Replication replication, std::uint64_t entity, std::uint64_t purpose)
    : key_{philox(philox(purpose, replication.seed, replication.number), entity, 0)} {}

double RandomStream::at(std::uint64_t index, std::uint64_t lane) const {
    return (static_cast<double>(philox(key_, index, lane) >> 12) + 0.5) * 0x1p-52;
}

}  // namespace plugsim::engine
