// The studies, as the Python package calls them: options go in as a dict, and results come out as JSON.
// They run without the interpreter's lock, and take it only to call Python.
#include <unistd.h>

#include "engine/calendar.hpp"
#include "python/native/bindings.hpp"
#include "python/native/episodes.hpp"
#include "python/native/times.hpp"
#include "scenarios/loading/document.hpp"
#include "scenarios/reading/values.hpp"
#include "scenarios/trace_file.hpp"
#include "studies/batch/forking.hpp"
#include "studies/conduct.hpp"
#include "studies/output/json.hpp"
#include "studies/output/study_json.hpp"

namespace plugsim::python {
namespace {

using Texts = std::vector<std::string>;
using studies::Pool;
using studies::Request;

constexpr std::chrono::milliseconds between_looks{50};

class Options {
public:
    explicit Options(py::dict given) : given_{std::move(given)} {}

    /// Sets `target`, unless the option is absent or None.
    template <typename Value>
    const Options& read(const char* name, Value& target) const {
        if (given_.contains(name) && !given_[name].is_none()) {
            target = given_[name].cast<Value>();
        }
        return *this;
    }
    template <typename Value>
    [[nodiscard]] Value get(const char* name, Value otherwise = {}) const {
        read(name, otherwise);
        return otherwise;
    }

    [[nodiscard]] studies::Source source() const {
        studies::Source source;
        read("file", source.file).read("overrides", source.overrides).read("seed", source.seed);
        read("trace", source.trace).read("plugin_folders", source.plugin_folders);
        return source;
    }
    [[nodiscard]] Request request() const {
        Request request{source()};
        read("out", request.out).read("force", request.replace).read("controllers", request.controllers);
        request.warn = [warn = py::handle{given_["warn"]}](const std::string& text) {
            const py::gil_scoped_acquire held;
            warn(py::bytes{text});
        };
        return request;
    }
    [[nodiscard]] studies::EventChoice event() const {
        studies::EventChoice event;
        read("metric", event.metric).read("above", event.above).read("below", event.below);
        return event;
    }
    [[nodiscard]] studies::CompareOptions comparing() const {
        studies::CompareOptions options;
        read("runs", options.runs).read("worst_by", options.worst_by).read("bound", options.bound);
        return options;
    }

private:
    py::dict given_;
};

/// Lets Python handle its signals. Ctrl-C comes out as an exception.
void attend_to_signals() {
    const py::gil_scoped_acquire held;
    if (PyErr_CheckSignals() != 0) {
        throw py::error_already_set{};
    }
}

int fork_interpreter() {
    const py::gil_scoped_acquire held;
    PyOS_BeforeFork();
    const int id = fork();
    const int cause = errno;
    if (id == 0) {
        PyOS_AfterFork_Child();
        // A worker is killed when it is done, so what a controller prints must not wait in a buffer.
        PySys_SetObject("stdout", PySys_GetObject("stderr"));
    } else {
        PyOS_AfterFork_Parent();
    }
    errno = cause;
    return id;
}

template <typename Conduct>
std::string with_workers(const Options& options, Conduct conduct) {
    const auto progress = options.get<py::object>("progress");
    studies::PoolOptions settings{.jobs = options.get<std::size_t>("jobs"), .use_mpi = false};
    settings.timeout = Duration{options.get("timeout_us", settings.timeout.count())};
    auto told = std::chrono::steady_clock::time_point{};
    settings.on_progress = [&](const studies::Progress& reached) {
        if (const auto now = std::chrono::steady_clock::now(); now > told + between_looks) {
            told = now;
            attend_to_signals();
            if (progress) {
                const py::gil_scoped_acquire held;
                progress(reached.done, reached.expected);
            }
        }
    };
    const Request request = options.request();
    const py::gil_scoped_release released;
    Pool pool{settings};
    return to_json(conduct(pool, request));
}

std::string run(const Options& options) {
    const Request request = options.request();
    const auto controller = options.get<std::string>("controller");
    const auto replication = options.get<std::string>("replication");
    const py::gil_scoped_release released;
    auto looked = std::chrono::steady_clock::now();
    return to_json(
        conduct_run(request, controller, replication, [&](const studies::Controller&, const studies::Observed& seen) {
            seen.probes.span.connect([&](const agents::GridSpan&) {
                if (const auto now = std::chrono::steady_clock::now(); now > looked + between_looks) {
                    looked = now;
                    attend_to_signals();
                }
            });
        }));
}

std::string compare(const Options& options) {
    return with_workers(options, [comparing = options.comparing()](Pool& pool, const Request& request) {
        return conduct_compare(pool, request, comparing);
    });
}

std::string sweep(const Options& options) {
    const auto varied = options.get<Texts>("vary");
    return with_workers(options, [&, comparing = options.comparing()](Pool& pool, const Request& request) {
        return conduct_sweep(pool, request, varied, comparing);
    });
}

std::string risk(const Options& options) {
    studies::RiskOptions settings;
    options.read("controller", settings.question.controller).read("precision", settings.precision);
    options.read("max_runs", settings.max_runs).read("plain", settings.plain_only);
    return with_workers(options, [&, event = options.event()](Pool& pool, const Request& request) {
        return conduct_risk(pool, request, event, settings);
    });
}

std::string capacity(const Options& options) {
    studies::CapacityOptions settings;
    options.read("risk", settings.risk).read("served", settings.served).read("group", settings.group);
    options.read("max_cars", settings.max_cars).read("runs", settings.runs);
    return with_workers(options, [&, event = options.event()](Pool& pool, const Request& request) {
        return conduct_capacity(pool, request, event, settings);
    });
}

std::string stress(const Options& options) {
    studies::StressOptions settings{.budget = {.length = Duration{options.get<std::int64_t>("for_us")}}};
    options.read("controller", settings.controller).read("replication", settings.replication);
    options.read("chargers", settings.budget.chargers).read("links", settings.budget.links);
    options.read("metric", settings.metric).read("runs", settings.runs);
    options.read("random", settings.random_only).read("keep_faults", settings.keep_faults);
    return with_workers(options,
                        [&](Pool& pool, const Request& request) { return conduct_stress(pool, request, settings); });
}

std::string reproduce(const Options& options) {
    const auto runs = options.get<std::optional<std::uint64_t>>("runs");
    return with_workers(options,
                        [&](Pool& pool, const Request& request) { return conduct_reproduce(pool, request, runs); });
}

std::string check(const Options& options) {
    const Request request = options.request();
    const py::gil_scoped_release released;
    const studies::Drawn drawn = conduct_check(request);
    return to_json(*drawn.study, drawn.trace);
}

std::string draw_trace(const Options& options) {
    return trace_to_json(conduct_trace(options.request(), options.get<std::string>("replication")).trace);
}

py::object tree_of(const scenarios::Node& node) {
    using Kind = scenarios::Node::Kind;
    if (node.kind == Kind::list) {
        py::list items;
        for (const scenarios::Node& child : node.children) {
            items.append(tree_of(child));
        }
        return items;
    }
    if (node.kind == Kind::map) {
        py::dict entries;
        for (const scenarios::Node& child : node.children) {
            entries[py::str{child.key}] = tree_of(child);
        }
        return entries;
    }
    return node.kind == Kind::scalar ? py::object{py::str{node.text}} : py::none{};
}

py::object document(const std::string& file, const Texts& overrides) {
    scenarios::Node root = scenarios::read_document(file);
    for (const std::string& assignment : overrides) {
        apply_override(root, assignment);
    }
    return tree_of(root);
}

py::dict describe(const Episodes& episodes) {
    const scenarios::Trace trace = episodes.study().trace(0);
    py::list names;
    bool discharge = false;
    for (const scenarios::ChargerSpec& charger : trace.chargers) {
        names.append(charger.name);
        discharge = discharge || charger.discharge_kw > 0;
    }
    return py::dict{py::arg{"seed"} = trace.replication.seed, py::arg{"chargers"} = names,
                    py::arg{"discharge"} = discharge, py::arg{"warnings"} = episodes.study().warnings(trace)};
}

py::object play(const Episodes& episodes, std::uint64_t seed, std::uint64_t replication, std::int64_t step_us,
                std::uint32_t horizon, std::uint32_t chargers, std::pair<int, int> pipes) {
    const auto ending =
        episodes.play({seed, replication}, {Duration{step_us}, horizon, chargers}, {pipes.first, pipes.second});
    if (!ending) {
        return py::none{};
    }
    py::dict metrics;
    for (const auto& [name, value] : ending->outcome.metrics) {
        metrics[py::str{name.data(), name.size()}] = value;
    }
    return py::make_tuple(py::bytes{ending->frame}, metrics);
}

void bind_studies(py::module_& module) {
    const auto bind = [&](const char* name, std::string (*study)(const Options&)) {
        module.def(name, [study](const py::dict& options) { return study(Options{options}); });
    };
    bind("run", run);
    bind("compare", compare);
    bind("sweep", sweep);
    bind("risk", risk);
    bind("capacity", capacity);
    bind("stress", stress);
    bind("reproduce", reproduce);
    bind("check", check);
    bind("trace", draw_trace);

    module.def("document", document);
    module.def("microseconds_in", [](const std::string& text) {
        const auto span = scenarios::parse_duration(text);
        return span ? std::optional{span->count()} : std::nullopt;
    });
    py::class_<Episodes>{module, "Episodes"}
        .def(py::init([](const py::dict& options) { return std::make_unique<Episodes>(Options{options}.source()); }))
        .def("describe", describe)
        .def("play", play);
}

}  // namespace
}  // namespace plugsim::python

PYBIND11_MODULE(_core, module) {
    using namespace plugsim;
    module.attr("version") = PLUGSIM_VERSION;
    pybind11::register_local_exception<scenarios::InputError>(module, "InputError");
    pybind11::register_local_exception<engine::RunFailure>(module, "RunFailure");
    studies::fork_worker = python::fork_interpreter;
    python::import_datetime();
    python::bind_knowledge(module);
    python::bind_agents(module);
    python::bind_controllers(module);
    python::bind_studies(module);
}
