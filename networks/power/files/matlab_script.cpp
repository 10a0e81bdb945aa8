#include "networks/power/files/matlab_script.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <sstream>

#include "networks/power/files/grid_file.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::power::matlab {
namespace {

using scenarios::in_quotes;
using scenarios::is_among;

/// One of MATPOWER's functions that name columns. It lists its results in order: each is one more than the last,
/// unless a number before it says otherwise.
struct ColumnNames {
    std::string_view function;
    const char* results;
};

constexpr std::array column_names{
    ColumnNames{"idx_bus",
                "PQ PV REF NONE 1 BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX "
                "MU_VMIN"},
    ColumnNames{"idx_brch",
                "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS 14 PF QF PT QT MU_SF MU_ST 12 "
                "ANGMIN ANGMAX 20 MU_ANGMIN MU_ANGMAX"},
    ColumnNames{"idx_gen",
                "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN 22 MU_PMAX MU_PMIN MU_QMAX MU_QMIN 11 PC1 PC2 "
                "QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF"},
    ColumnNames{"idx_cost", "PW_LINEAR POLYNOMIAL 1 MODEL STARTUP SHUTDOWN NCOST COST"},
};

std::vector<std::pair<std::string, int>> results_of(const ColumnNames& names) {
    std::vector<std::pair<std::string, int>> results;
    std::istringstream words{names.results};
    int number = 1;
    for (std::string word; words >> word;) {
        if (scenarios::is_digit(word[0])) {
            number = std::stoi(word);
        } else {
            results.emplace_back(word, number++);
        }
    }
    return results;
}

/// Of the table that opens with the next token. Counting them is far cheaper than reading them.
std::size_t rows_ahead(Tokens ahead) {
    std::size_t rows = 0;
    ahead.take();
    for (bool in_row = false; rows <= max_buses && ahead.next().kind != Token::Kind::end && !ahead.next().is("]");) {
        const Token token = ahead.take();
        const bool ends_row = token.is(";") || token.is("\n");
        rows += in_row || ends_row ? 0 : 1;
        in_row = !ends_row;
    }
    return rows;
}

class Script {
public:
    Script(std::string_view text, const std::string& file)
        : file_{file}, tokens_{text, file}, evaluator_{tokens_, variables_, 10'000'000 + 20 * text.size()} {}

    Variables run() {
        for (bool first = true; skip_separators(); first = false) {
            if (first && tokens_.next().text == "function") {
                read_heading();
            } else if (tokens_.next().kind == Token::Kind::name &&
                       is_among(tokens_.next().text, "end endfunction return")) {
                break;
            } else {
                statement();
            }
            if (!at_separator()) {
                tokens_.unexpected();
            }
        }
        Variables fields;
        // A case of version 1 returns its tables by position, whatever it calls them.
        constexpr std::array tables{"baseMVA", "bus", "gen", "branch"};
        if (results_.size() >= tables.size()) {
            for (std::size_t i = 0; i < tables.size(); ++i) {
                if (const auto found = variables_.find(results_[i]); found != variables_.end()) {
                    fields[tables.at(i)] = found->second;
                }
            }
            return fields;
        }
        for (auto& [name, value] : variables_) {
            if (name.starts_with(prefix_)) {
                fields[name.substr(prefix_.size())] = std::move(value);
            }
        }
        return fields;
    }

private:
    [[nodiscard]] bool at_line_end() const {
        return tokens_.next().is("\n") || tokens_.next().kind == Token::Kind::end;
    }
    [[nodiscard]] bool at_separator() const {
        return at_line_end() || tokens_.next().is(";") || tokens_.next().is(",");
    }

    bool skip_separators() {
        while (at_separator() && tokens_.next().kind != Token::Kind::end) {
            tokens_.take();
        }
        return tokens_.next().kind != Token::Kind::end;
    }

    std::vector<std::string> read_results() {
        if (!tokens_.accept("[")) {
            return {tokens_.take_name()};
        }
        std::vector<std::string> names;
        while (!tokens_.accept("]")) {
            names.push_back(tokens_.accept("~") ? "~" : tokens_.take_name());
            tokens_.accept(",");
        }
        return names;
    }

    void read_heading() {
        tokens_.take();
        results_ = read_results();
        prefix_ = results_.size() == 1 ? results_[0] + "." : "";
        while (!at_separator()) {
            tokens_.take();
        }
    }

    void name_columns() {
        const std::vector<std::string> names = read_results();
        tokens_.expect("=");
        const auto* function = std::ranges::find(column_names, tokens_.next().text, &ColumnNames::function);
        if (function == column_names.end()) {
            tokens_.unexpected();
        }
        const auto results = results_of(*function);
        if (names.size() > results.size()) {
            tokens_.fail(fmt::format("{} gives only {} names. Remove the rest.", function->function, results.size()));
        }
        for (std::size_t i = 0; i < names.size(); ++i) {
            variables_[names[i]] = Value::scalar(results[i].second);
        }
        tokens_.take();
        if (tokens_.accept("(")) {
            tokens_.expect(")");
        }
    }

    void assign_part(Value& target) {
        const Selection chosen = evaluator_.selection(target);
        tokens_.expect("=");
        const Value value = evaluator_.expression();
        const bool single = value.entries.size() == 1;
        const bool both_vectors =
            std::min(value.rows, value.columns) == 1 && std::min(chosen.rows, chosen.columns) == 1;
        if (!single && (value.entries.size() != chosen.places.size() || (value.rows != chosen.rows && !both_vectors))) {
            tokens_.fail(
                fmt::format("{} by {} values are assigned to {} by {} places. Make them agree; to take out a "
                            "branch or generator, set its status to 0.",
                            value.rows, value.columns, chosen.rows, chosen.columns));
        }
        for (std::size_t i = 0; i < chosen.places.size(); ++i) {
            target.entries[chosen.places[i]] = value.entries[single ? 0 : i];
        }
    }

    void statement() {
        if (tokens_.next().is("[")) {
            name_columns();
            return;
        }
        const int line = tokens_.next().line;
        const std::string name = evaluator_.path();
        if (name + "." != prefix_ && tokens_.accept("=")) {
            if (name == prefix_ + "bus" && tokens_.next().is("[")) {
                check_bus_count(rows_ahead(tokens_), {file_, line});
            }
            Value value = evaluator_.expression();
            value.assigned_at = line;
            variables_[name] = std::move(value);
        } else if (variables_.contains(name) && tokens_.accept("(")) {
            assign_part(variables_[name]);
        } else if (name == "define_constants") {
            for (const ColumnNames& names : column_names) {
                for (const auto& [column, number] : results_of(names)) {
                    variables_[column] = Value::scalar(number);
                }
            }
        } else if (name != "clc") {
            tokens_.fail(
                fmt::format("the statement that begins with {} is not supported: plugsim follows assignments "
                            "to tables and runs nothing. Write the case out with MATPOWER's savecase.",
                            in_quotes(name)));
        }
    }

    std::string file_;
    Tokens tokens_;
    Variables variables_;
    Evaluator evaluator_;
    std::vector<std::string> results_;
    std::string prefix_ = "mpc.";
};

}  // namespace

Variables read_case(std::string_view text, const std::string& file) { return Script{text, file}.run(); }

}  // namespace plugsim::power::matlab
