// The commands. Each prints its results and returns the exit status.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "scenarios/reading/charging_log.hpp"

namespace plugsim::studies {
struct Request;
}

namespace plugsim::cli {

/// All that a command line can say. Each command reads its own part.
struct Arguments {
    std::string input;
    bool json = false;
    std::string out;
    bool force = false;

    std::vector<std::string> overrides;
    std::optional<std::uint64_t> seed;
    std::string trace;
    std::vector<std::string> plugin_folders;
    std::string controller;
    std::string replication = "0";

    std::uint64_t jobs = 0;
    std::optional<Duration> timeout;
    bool no_mpi = false;
    std::optional<std::uint64_t> runs;
    std::vector<std::string> controllers;
    std::vector<std::string> metrics;
    std::string worst;
    std::vector<std::string> varied;
    std::string metric;
    std::optional<double> above;
    std::optional<double> below;
    std::optional<double> precision;
    bool plain = false;
    std::optional<double> risk;
    std::optional<double> served;
    std::string group;
    std::optional<std::uint64_t> max_cars;
    bool bound = false;
    std::uint64_t chargers = 0;
    std::uint64_t links = 0;
    std::optional<Duration> length;
    bool random = false;
    bool keep_faults = false;

    std::optional<bool> three_phase;
    std::string at;

    scenarios::LogOptions log;
    std::vector<std::string> columns;
    std::optional<double> charger_kw;

    std::optional<std::uint64_t> components;
    std::uint64_t max_components = 20;
    std::string criterion = "bic";
    std::string weather;
    std::string unit;

    std::vector<std::string> words;
    std::string from_log;
};

using Command = int (*)(const Arguments&);

studies::Request request_of(const Arguments& arguments);

int run(const Arguments& arguments);
int compare(const Arguments& arguments);
int risk(const Arguments& arguments);
int capacity(const Arguments& arguments);
int sweep(const Arguments& arguments);
int stress(const Arguments& arguments);
int reproduce(const Arguments& arguments);
int report(const Arguments& arguments);
int check(const Arguments& arguments);
int trace(const Arguments& arguments);
int flow(const Arguments& arguments);
int sessions(const Arguments& arguments);
int fit(const Arguments& arguments);
int plugins(const Arguments& arguments);
int create(const Arguments& arguments);
int create_plugin(const std::string& place, bool replace);

/// How the command line says to read a charging log.
scenarios::LogOptions log_options(const Arguments& arguments);

}  // namespace plugsim::cli
