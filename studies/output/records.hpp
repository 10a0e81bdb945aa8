// The files of the results that plugins publish, and of the regulation. Each is written only if it has a row.
#pragma once

#include <map>

#include "studies/files/csv.hpp"
#include "studies/metrics/gauge.hpp"

namespace plugsim::studies {

class Records {
public:
    explicit Records(OutputFolder& folder) : folder_{folder} {}

    /// For one run at a time.
    void watch(const std::string& controller, const Observed& observed);

private:
    /// One of a car's values over the time for which it was set.
    struct Course {
        Time since;
        double value;  // NaN while it is withdrawn
        double last;
        double min;
        double max;
        double hours = 0;
        double integral = 0;

        void set(Time time, double next);
    };

    CsvWriter& file(const std::string& name, std::initializer_list<std::string_view> columns);
    /// Begins a row with the controller and the time.
    CsvWriter& stamp(CsvWriter& writer, Time time) const;
    void add(const agents::ValueChange& change);
    void add(const agents::TableRow& row);
    void add(const agents::SessionEnd& end);

    OutputFolder& folder_;
    std::map<std::string, CsvWriter> files_;
    std::string controller_;
    const scenarios::Trace* trace_ = nullptr;
    std::vector<std::map<std::string, Course, std::less<>>> courses_;  // by charger
    std::map<std::string, double, std::less<>> row_counts_;            // by table
};

}  // namespace plugsim::studies
