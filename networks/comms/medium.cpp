#include "networks/comms/medium.hpp"

#include <simgrid/kernel/resource/Model.hpp>
#include <simgrid/s4u/Comm.hpp>
#include <simgrid/s4u/Engine.hpp>
#include <simgrid/s4u/Host.hpp>
#include <simgrid/s4u/NetZone.hpp>

#include <array>
#include <csignal>
#include <memory>
#include <unordered_map>
#include <utility>

namespace plugsim::comms {
namespace {

namespace s4u = simgrid::s4u;

// SimGrid takes over these signals for the sake of its actors, of which there are none here.
class KeptSignals {
public:
    KeptSignals() {
        for (std::size_t i = 0; i < signals.size(); ++i) {
            sigaction(signals.at(i), nullptr, &actions_.at(i));
        }
        sigaltstack(nullptr, &stack_);
    }
    KeptSignals(const KeptSignals&) = delete;
    KeptSignals& operator=(const KeptSignals&) = delete;
    ~KeptSignals() {
        for (std::size_t i = 0; i < signals.size(); ++i) {
            sigaction(signals.at(i), &actions_.at(i), nullptr);
        }
        sigaltstack(&stack_, nullptr);
    }

private:
    static constexpr std::array signals{SIGINT, SIGSEGV, SIGBUS};
    std::array<struct sigaction, signals.size()> actions_{};
    stack_t stack_{};
};

struct Shape {
    double bandwidth_kbps;
    bool shared;
    bool operator==(const Shape&) const = default;
};

struct Transfer {
    s4u::CommPtr comm;
    std::uint32_t ticket;
};

// A star with the coordinator at its centre.
struct Platform {
    Platform(const Shape& wanted, std::size_t link_count) : shape{wanted} {
        const KeptSignals kept;
        xbt_log_control_set("root.thresh:error");
        engine = std::make_unique<s4u::Engine>("plugsim");
        // Plain fair sharing, with none of TCP's effects. The settings outlive the engine, and cannot be made twice.
        static bool configured = false;
        if (!std::exchange(configured, true)) {
            for (const char* setting : {"network/model:CM02", "network/crosstraffic:0", "network/optim:Full"}) {
                s4u::Engine::set_config(setting);
            }
        }
        s4u::NetZone* zone = s4u::create_star_zone("site");
        coordinator = zone->create_host("coordinator", 1.0)->seal();
        const double bytes_per_s = shape.bandwidth_kbps * 1000 / 8;

        const s4u::Link* common = shape.shared ? zone->create_link("medium", bytes_per_s)->seal() : nullptr;
        for (std::size_t link = 0; link < link_count; ++link) {
            const std::string name = std::to_string(link);
            chargers.push_back(zone->create_host(name, 1.0)->seal());
            const s4u::LinkInRoute hop =
                shape.shared ? s4u::LinkInRoute{common}
                             : s4u::LinkInRoute{zone->create_split_duplex_link(name, bytes_per_s)->seal(),
                                                s4u::LinkInRoute::Direction::UP};
            zone->add_route(chargers.back()->get_netpoint(), nullptr, nullptr, nullptr, {hop}, true);
        }
        zone->add_route(coordinator->get_netpoint(), nullptr, nullptr, nullptr, {}, true);
        zone->seal();
        engine->seal_platform();
        for (auto* candidate : engine->get_all_models()) {
            model = candidate->get_name().starts_with("Network") ? candidate : model;
        }
    }

    Shape shape;
    std::unique_ptr<s4u::Engine> engine;
    simgrid::kernel::resource::Model* model = nullptr;
    s4u::Host* coordinator = nullptr;
    std::vector<s4u::Host*> chargers;
    std::unordered_map<const s4u::Activity*, Transfer> transfers;
    std::vector<const s4u::Activity*> completed;
    bool in_use = false;
};

// Never destroyed at exit, where SimGrid's own statics may already be gone.
Platform* platform = nullptr;

}  // namespace

Medium::Medium(const scenarios::LinkSettings& settings, std::size_t link_count) {
    if (platform != nullptr && platform->in_use) {
        throw std::logic_error{"two simulations with limited bandwidth cannot run in one process at once"};
    }
    const Shape shape{*settings.bandwidth_kbps, settings.shared};
    if (platform == nullptr) {
        s4u::Activity::on_completion_cb(
            [](const s4u::Activity& activity) { platform->completed.push_back(&activity); });
    }
    if (platform == nullptr || platform->shape != shape || platform->chargers.size() < link_count) {
        delete platform;
        platform = new Platform{shape, link_count};
    }
    platform->in_use = true;
}

Medium::~Medium() {
    std::vector<std::uint32_t> ignored;
    while (const auto span = next_change()) {
        advance(*span, ignored);
    }
    platform->in_use = false;
}

void Medium::start(LinkId link, Direction direction, std::size_t bytes, std::uint32_t ticket) {
    s4u::Host* charger = platform->chargers[link];
    s4u::CommPtr comm = direction == Direction::up ? s4u::Comm::sendto_async(charger, platform->coordinator, bytes)
                                                   : s4u::Comm::sendto_async(platform->coordinator, charger, bytes);
    const s4u::Activity* key = comm.get();
    platform->transfers.emplace(key, Transfer{std::move(comm), ticket});
}

std::optional<Duration> Medium::next_change() {
    if (platform->transfers.empty()) {
        return std::nullopt;
    }
    return std::max(Duration{1}, engine::at_least_seconds(platform->model->next_occurring_event(0)));
}

void Medium::advance(Duration span, std::vector<std::uint32_t>& finished) {
    double left_s = engine::in_seconds(span);
    while (!platform->transfers.empty()) {
        const double next_s = platform->model->next_occurring_event(0);
        if (next_s > left_s + engine::rounding_s) {
            if (left_s > 0) {
                platform->model->update_actions_state(0, left_s);
            }
            return;
        }
        platform->model->update_actions_state(0, next_s);
        left_s -= next_s;
        if (platform->model->get_finished_action_set()->empty()) {
            continue;
        }
        platform->engine->run_until(0);  // reports the finished transfers, and leaves the clock alone
        for (const s4u::Activity* activity : platform->completed) {
            if (auto entry = platform->transfers.extract(activity)) {
                finished.push_back(entry.mapped().ticket);
            }
        }
        platform->completed.clear();
    }
}

}  // namespace plugsim::comms
