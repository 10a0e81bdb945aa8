#include "studies/output/saving.hpp"

#include "studies/report/page.hpp"

namespace plugsim::studies {

Saving::Saving(const std::string& out, bool replace, std::string command, std::span<const Case> cases)
    : out_{out}, replace_{replace}, command_{std::move(command)}, cases_{cases} {
    if (!out.empty()) {
        // All that any study may write. The results come last, so that they are the last to be put in place.
        std::vector<std::string> names{"sweep.csv",   "stress.yaml",    plots_name,  report_name,  "series.csv",
                                       "charges.csv", "events.csv",     "buses.csv", "values.csv", "car_values.csv",
                                       "tables.csv",  "regulation.csv", "runs.csv",  results_name};
        folder_.emplace(out_, std::move(names), replace, files_of(cases));
        plots_.emplace(command_);
    }
}

Saving::~Saving() {
    if (pool_ != nullptr) {
        pool_->keep(nullptr);
    }
}

void Saving::describe(const Study& study, const Source& source, std::span<const std::string> warnings) {
    if (plots_) {
        plots_->describe(study, source.file, warnings);
    }
}

void Saving::resume(Pool& pool) {
    if (folder_) {
        pool_ = &pool;
        pool.keep(&journal_.emplace(out_ / journal_name, command_, cases_, replace_));
    }
}

void Saving::commit(const std::string& json) {
    if (folder_) {
        folder_->file(results_name).write(json);
        plots_->write(*folder_, json);
        folder_->commit();
    }
    if (journal_) {
        journal_->discard();
    }
}

}  // namespace plugsim::studies
