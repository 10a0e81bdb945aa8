// plugsim_bench: times Study::run on one trace, for a scenario's controllers. The run's metrics come out as counters,
// so that a driver can check the very runs that were timed.
#include <benchmark/benchmark.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <iostream>

#include "scenarios/reading/input_error.hpp"
#include "studies/run/study.hpp"

namespace {

using namespace plugsim;

void time_runs(benchmark::State& state, const studies::Study& study, const scenarios::Trace& trace,
               const studies::Controller& controller) {
    studies::Outcome outcome;
    while (state.KeepRunning()) {
        outcome = study.run(trace, controller);
    }
    for (const studies::Metric& metric : outcome.metrics) {
        state.counters[std::string{metric.name}] = metric.value;
    }
    const double days = engine::in_hours(trace.period.to - trace.period.from) / 24;
    state.counters["cpu_s_per_day"] = {days,
                                       benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert};
}

int run(int argc, char** argv) {
    CLI::App app{"Times a scenario's controllers. Google Benchmark's --benchmark_* options apply too."};
    std::string scenario;
    studies::StudyOptions options;
    app.add_option("SCENARIO", scenario, "The scenario file")->required();
    app.add_option("--trace", options.trace, "Replay this saved trace, in place of replication 0");
    app.add_option("--set", options.overrides, "Change a value of the scenario: PATH=VALUE")->allow_extra_args(false);
    // It takes its own options out, but would answer --help by itself and exit.
    if (std::none_of(argv, argv + argc, [](std::string_view argument) { return argument == "--help"; })) {
        benchmark::Initialize(&argc, argv);
    }
    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? 0 : 2;
    }

    const studies::Study study{scenario, options};
    const scenarios::Trace trace = study.trace(0);
    for (const studies::Controller& controller : study.controllers()) {
        // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library keeps what is registered.
        benchmark::RegisterBenchmark(controller.name.c_str(), time_runs, std::cref(study), std::cref(trace), controller)
            ->MeasureProcessCPUTime()
            ->Unit(benchmark::kMicrosecond);
    }
    return benchmark::RunSpecifiedBenchmarks() > 0 ? 0 : 2;
}

}  // namespace

int main(int argc, char** argv) {
    try {
        return run(argc, argv);
    } catch (const scenarios::InputError& error) {
        std::cerr << error.what() << '\n';
        return 2;
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
