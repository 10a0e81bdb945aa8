#include "scenarios/reading/input_error.hpp"

#include <gtest/gtest.h>

namespace plugsim::scenarios {
namespace {

TEST(InputError, OpensWithTheKnownPartsOfItsPlace) {
    EXPECT_STREQ(InputError({"a.yaml", 14, 5}, "wrong.").what(), "a.yaml:14:5: wrong.");
    EXPECT_STREQ(InputError({"a.csv", 3}, "wrong.").what(), "a.csv:3: wrong.");
    EXPECT_STREQ(InputError({}, "wrong.").what(), "wrong.");
}

TEST(Suggest, FindsATypoOrAnotherUnitAndOtherwiseLists) {
    const std::vector<std::string> keys{"count", "charger_kw"};
    EXPECT_EQ(suggest("cuont", keys), "Did you mean \"count\"?");
    EXPECT_EQ(suggest("charger_megawatts", keys), "Did you mean \"charger_kw\"?");
    EXPECT_EQ(suggest("colour", keys), "Choose from: count, charger_kw.");
}

}  // namespace
}  // namespace plugsim::scenarios
