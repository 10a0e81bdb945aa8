// Splits MATLAB text into words, leaving out comments and line continuations.
#pragma once

#include <string>
#include <string_view>

namespace plugsim::power::matlab {

struct Token {
    enum class Kind { number, name, text, symbol, end };
    Kind kind = Kind::end;
    /// A text's is without its quotes. The end of a line is the symbol "\n".
    std::string_view text;
    int line = 1;
    // Inside brackets, spaces tell "[1 -2]" from "[1 - 2]".
    bool space_before = false;
    bool space_after = false;

    [[nodiscard]] bool is(std::string_view symbol) const { return kind == Kind::symbol && text == symbol; }
};

class Tokens {
public:
    /// `text` must outlive this.
    Tokens(std::string_view text, std::string file);

    [[nodiscard]] const Token& next() const { return next_; }
    Token take();
    /// Takes the next token if it is this symbol.
    bool accept(std::string_view symbol);
    void expect(std::string_view symbol);
    std::string take_name();

    /// Refuses the file at the line of the next token.
    [[noreturn]] void fail(std::string_view message) const;
    [[noreturn]] void unexpected() const;

private:
    void skip_line();
    void skip_comment();
    void skip_space();
    [[nodiscard]] std::size_t number_length() const;
    [[nodiscard]] std::size_t text_length() const;

    std::string_view rest_;
    std::string file_;
    int line_ = 1;
    bool at_line_start_ = true;
    Token next_;
};

}  // namespace plugsim::power::matlab
