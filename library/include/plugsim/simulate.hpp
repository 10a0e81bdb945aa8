// Runs scenarios from a program of your own, which links plugsim::library. Call it from one thread at a time.
// Options have the names of the command's, and results those of its JSON.
#pragma once

#include <plugsim/abi.h>

#include <chrono>
#include <cstdint>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace plugsim {

/// A mistake in the scenario, its files, its plugins or the options.
struct PLUGSIM_EXPORT InputError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// A run could not finish, as when a plugin fails. `compare` counts such runs in `failed_runs` instead.
struct PLUGSIM_EXPORT RunFailure : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// What all studies take.
struct Setup {
    std::string scenario;            ///< its file
    std::vector<std::string> set{};  ///< PATH=VALUE
    std::optional<std::uint64_t> seed{};
    std::string trace{};  ///< a saved one to replay: its file or its folder
    std::vector<std::string> plugin_dirs{};
    std::string out{};  ///< a folder for the result files and the report, or empty for none
    bool force = false;
};

struct Check {
    std::vector<std::string> warnings;
    std::string json;  ///< all that `plugsim check --json` prints
};

/// Finds mistakes, and takes each controller through its first instant, in this process. It saves nothing.
PLUGSIM_EXPORT Check check(const Setup& setup);

struct RunOptions {
    std::string controller{};       ///< by default the scenario's first
    std::string replication = "0";  ///< a number, or a name that `risk` gave
};

struct Run {
    std::string controller;
    std::string trace_hash;
    bool overloaded = false;
    std::map<std::string, double> metrics;
    std::vector<std::string> warnings;
    std::string json;  ///< all that `plugsim run --json` prints
};

/// One replication, in this process.
PLUGSIM_EXPORT Run run(const Setup& setup, const RunOptions& options = {});

struct CompareOptions {
    std::vector<std::string> controllers{};  ///< by default all the scenario's
    std::uint64_t runs = 1;
    bool bound = false;
    std::size_t jobs = 0;              ///< forked workers, or 0 for one a core
    std::chrono::seconds timeout{20};  ///< for a run whose clock stands still
};

/// A mean or a probability, with its 95% interval.
struct Estimate {
    double mean = 0;
    double low = 0;
    double high = 0;
};

struct Comparison {
    struct Controller {
        std::string name;
        std::uint64_t failed_runs = 0;
        Estimate overload_probability;
        std::map<std::string, Estimate> metrics;
    };
    std::vector<Controller> controllers;
    std::vector<std::string> warnings;
    std::string json;  ///< all that `plugsim compare --json` prints
};

/// The controllers on the same traces.
PLUGSIM_EXPORT Comparison compare(const Setup& setup, const CompareOptions& options = {});

}  // namespace plugsim
