#include "studies/report/page.hpp"

#include <fmt/core.h>
#include <google/protobuf/util/json_util.h>

#include "scenarios/reading/stored_format.hpp"
#include "scenarios/reading/text_file.hpp"
#include "scenarios/schema/json.hpp"
#include "schema/plots.pb.h"
#include "schema/studies.pb.h"
#include "studies/batch/journal.hpp"
#include "studies/files/folder.hpp"
#include "studies/files/format.hpp"
#include "studies/report/assets.hpp"
#include "studies/statistics/curve.hpp"

namespace plugsim::studies {
namespace {

namespace fs = std::filesystem;
using scenarios::InputError;

constexpr std::string_view remedy = "Run the study again with --out and --force.";

template <typename Saved>
Saved parse(const std::string& json, const fs::path& file, std::string_view what) {
    Saved saved;
    const auto status = google::protobuf::util::JsonStringToMessage(json, &saved);
    if (status.ok() && saved.format() == results_format) {
        return saved;
    }
    scenarios::refuse_newer_json(json, results_format, "file", {file});
    const std::string cause = status.ok() ? fmt::format("its format is {}, and not {}", saved.format(), results_format)
                                          : scenarios::printable(status.message().ToString(), 100);
    throw InputError{{file}, fmt::format("this is not {} as this plugsim saves them ({}). {}", what, cause, remedy)};
}

/// A study may have thousands of controllers and points, so the page gets only what it shows.
template <typename Compared>
void keep_means(Compared& compared) {
    for (auto& controller : *compared.mutable_controllers()) {
        controller.clear_differences();
        controller.clear_quantiles();
        for (auto& [name, estimate] : *controller.mutable_metrics()) {
            estimate.set_mean(rounded_to(8, estimate.mean()));
            estimate.set_low(rounded_to(8, estimate.low()));
            estimate.set_high(rounded_to(8, estimate.high()));
        }
    }
}

schema::Comparison means_of(schema::Comparison comparison) {
    keep_means(comparison);
    return comparison;
}

schema::Sweep means_of(schema::Sweep sweep) {
    for (auto& point : *sweep.mutable_points()) {
        keep_means(point);
        point.clear_no_cars();
        for (auto& controller : *point.mutable_controllers()) {
            controller.clear_worst();
        }
    }
    return sweep;
}

std::string checked_results(const std::string& study, const std::string& json, const fs::path& folder) {
    const auto read = [&]<typename Results>(const Results&) {
        return parse<Results>(json, folder / results_name, "the results of " + study);
    };
    const auto compact = [](const auto& results) { return schema::to_json(results, schema::Layout::compact); };
    if (study == "run") {
        return compact(read(schema::RunResult{}));
    }
    if (study == "compare") {
        return compact(means_of(read(schema::Comparison{})));
    }
    if (study == "sweep") {
        return compact(means_of(read(schema::Sweep{})));
    }
    if (study == "risk") {
        return compact(read(schema::Risk{}));
    }
    if (study == "capacity") {
        return compact(read(schema::Capacity{}));
    }
    if (study == "stress") {
        return compact(read(schema::Stress{}));
    }
    if (study == "reproduce") {
        return compact(read(schema::Reproduction{}));
    }
    throw InputError{{folder / plots_name},
                     fmt::format("this plugsim has no study {}. {}", scenarios::in_quotes(study), remedy)};
}

/// JSON has a "<" only within a string. With none left, no name can end the script element that holds the data.
void append_inert(std::string& html, std::string_view json) {
    for (const char letter : json) {
        if (letter == '<') {
            html += "\\u003c";
        } else {
            html += letter;
        }
    }
}

void require_saved_study(const fs::path& folder) {
    std::error_code ignored;
    if (!fs::is_directory(folder, ignored)) {
        throw InputError{{folder}, "this is not a folder. Name one that a study wrote with --out."};
    }
    for (const char* name : {results_name, plots_name}) {
        if (fs::is_regular_file(folder / name, ignored)) {
            continue;
        }
        throw InputError{{folder},
                         fs::exists(folder / journal_name, ignored)
                             ? "the study here is unfinished. Repeat its command to finish it, with its report."
                             : fmt::format("there is no {} here. Name a folder that a study wrote with --out.", name)};
    }
}

}  // namespace

std::string report_html(const schema::Plots& plots, const std::string& results_json, const fs::path& folder) {
    std::string html{page_opening()};
    append_inert(html, R"({"results":)" + checked_results(plots.study(), results_json, folder));
    append_inert(html, R"(,"plots":)" + schema::to_json(plots, schema::Layout::compact) + '}');
    return html.append(page_closing());
}

std::string report_html(const fs::path& folder) {
    require_saved_study(folder);
    const auto text_of = [&](const char* name) {
        return scenarios::decode_text(scenarios::read_bytes(folder / name), folder / name).utf8;
    };
    return report_html(parse<schema::Plots>(text_of(plots_name), folder / plots_name, "a study's plots"),
                       text_of(results_name), folder);
}

fs::path rebuild_report(const fs::path& folder) {
    const std::string html = report_html(folder);
    SingleFile{folder / report_name, true}.save(html);
    return folder / report_name;
}

}  // namespace plugsim::studies
