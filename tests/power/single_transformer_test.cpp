#include "networks/power/single_transformer.hpp"

#include <gtest/gtest.h>

namespace plugsim::power {
namespace {

TEST(SingleTransformer, ReturnsExactlyToZero) {
    const scenarios::Trace trace{.chargers = {{"a"}, {"b"}}};
    SingleTransformer grid{{}, trace};
    for (int i = 1; i < 1000; ++i) {
        grid.set_charger_kw(i % 2, 7.4 / i);
    }
    grid.set_charger_kw(0, 0);
    grid.set_charger_kw(1, 0);
    grid.solve();
    EXPECT_EQ(grid.state().power_kw, 0);
}

}  // namespace
}  // namespace plugsim::power
