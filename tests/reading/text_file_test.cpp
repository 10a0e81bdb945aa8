#include "scenarios/reading/text_file.hpp"

#include <gmock/gmock.h>

#include "scenarios/reading/text.hpp"
#include "tests/support/files.hpp"

namespace plugsim::scenarios {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;
using tests::message_of;

TEST(TextFile, DecodesWhatTheBytesShow) {
    for (const std::string& bytes : {"aé\nb"s, "\xEF\xBB\xBF"s + "aé\r\nb", "a\xE9\rb"s, "aé\0\r\r\nb\x1A"s,
                                     "\xFF\xFE"s + "a\0\xE9\0\n\0b\0"s, "\0a\0\xE9\0\n\0b"s}) {
        EXPECT_EQ(decode_text(bytes, "f").utf8, "aé\nb");
    }
    EXPECT_EQ(decode_text("é\n\xE9", "f").utf8, "é\né");
    EXPECT_EQ(decode_text("é\n\xE9", "f").guessed_at_line, 2);
    EXPECT_EQ(decode_text("\xE9", "f", "CP1251").utf8, "й");
    EXPECT_EQ(decode_text("```yaml\na: 1\n```\n", "f").utf8, "\na: 1\n");
}

TEST(TextFile, RefusesWhatIsNotText) {
    const auto refusal = [](const std::string& bytes, const std::string& encoding = {}) {
        return message_of<InputError>([&] { decode_text(bytes, "f", encoding); });
    };
    EXPECT_THAT(refusal("PK\x03\x04 sheet"), HasSubstr("export it as CSV"));
    EXPECT_THAT(refusal("\x01\x02\x03\x04\x05"), HasSubstr("binary"));
    EXPECT_THAT(refusal("a\n\xE9 b", "UTF-8"), HasSubstr("f:2: this line is not valid UTF-8"));
    EXPECT_THAT(refusal("a", "runes"), HasSubstr("unknown encoding \"runes\""));
}

TEST(TextFile, UnpacksGzipWithinTheLimit) {
    // A hundred letters, from gzip -n.
    const std::string packed =
        "\x1F\x8B\x08\x00\x00\x00\x00\x00\x00\x03\x4B\x4C\xA4\x3D\x00\x00\x64\x7A\x70\xAF\x64\x00\x00\x00"s;
    const tests::Scratch scratch;
    const auto refusal = [](const std::filesystem::path& path, std::size_t limit) {
        return message_of<InputError>([&] { read_bytes(path, {"s.yaml", 3}, limit); });
    };
    EXPECT_EQ(read_bytes(scratch.write("a.gz", packed)), std::string(100, 'a'));
    EXPECT_THAT(refusal(scratch.path() / "a.gz", 99), HasSubstr("more than 99 bytes"));
    EXPECT_THAT(refusal(scratch.write("cut.gz", packed.substr(0, 14)), 999), HasSubstr("cut short"));
    EXPECT_THAT(refusal(scratch.path() / "absent", 999), testing::StartsWith("s.yaml:3: cannot read"));
    EXPECT_THAT(refusal(scratch.path(), 999), HasSubstr("folder"));
}

TEST(Text, QuotesSafely) {
    EXPECT_EQ(in_quotes("a\x1B[1m\n\xFF"), "\"a [1m \uFFFD\"");
    EXPECT_EQ(printable("ééé", 2), "éé...");
}

}  // namespace
}  // namespace plugsim::scenarios
