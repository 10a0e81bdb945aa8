#include "python/native/episodes.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "engine/calendar.hpp"
#include "engine/home.hpp"
#include "studies/metrics/drivers.hpp"

namespace plugsim::python {
namespace {

constexpr double hour_us = 3600e6;
constexpr double largest = 1e9;  // the bound of the observation space
constexpr std::size_t site_columns = 5;
constexpr std::size_t forecast_columns = 2;
constexpr std::size_t charger_columns = 10;

/// What truly happened during a step. It goes into the reward, and never into the observation.
struct Header {
    double last = 0;
    double delivered_kwh = 0;
    double overload_kwh = 0;
    double shortfall_kwh = 0;
    double cost = 0;
};

plugsim_time microseconds(Time time) { return time.time_since_epoch().count(); }
double hours(plugsim_time span) { return static_cast<double>(span) / hour_us; }

/// `pass` is `read` or `write`. False if the other end has gone.
template <typename Pass, typename Byte>
bool pass_whole(Pass pass, int pipe, std::span<Byte> bytes) {
    while (!bytes.empty()) {
        const ssize_t count = pass(pipe, bytes.data(), bytes.size());
        if (count <= 0) {
            return false;
        }
        bytes = bytes.subspan(static_cast<std::size_t>(count));
    }
    return true;
}

class Episode {
public:
    Episode(const scenarios::Trace& trace, const EpisodeShape& shape, Pipes pipes)
        : shape_{shape},
          pipes_{pipes},
          charger_count_{trace.chargers.size()},
          start_{microseconds(trace.measured().from)},
          end_{microseconds(trace.measured().to)},
          due_{start_},
          accounted_{start_},
          order_(1 + shape.chargers, 1),
          frame_(sizeof(Header) + sizeof(float) * (site_columns + forecast_columns * shape.horizon +
                                                   charger_columns * shape.chargers),
                 '\0') {}

    void watch(const studies::Observed& observed) {
        grid_ = &observed.grid;
        observed.probes.span.connect(
            [this](const agents::GridSpan& span) { account(microseconds(span.during.to), span.price_per_kwh); });
        observed.probes.session_end.connect([this, &limits = observed.scenario.limits](const agents::SessionEnd& end) {
            const studies::DriverOutcome outcome = studies::judge(end, limits);
            header_.shortfall_kwh += outcome.served ? outcome.shortfall_kwh : 0;
        });
    }

    const char* handle(const plugsim_event& event, const plugsim_host* host, plugsim_agent* agent) {
        host_ = host;
        agent_ = agent;
        if (event.kind == PLUGSIM_START) {
            start();
        } else if (event.kind == PLUGSIM_PEER) {
            steer(event.charger);
        } else if (event.kind == PLUGSIM_WAKE) {
            wake();
        }
        return abandoned_ ? "abandoned" : nullptr;
    }

    [[nodiscard]] bool abandoned() const { return abandoned_; }
    [[nodiscard]] bool began() const { return due_ > start_; }
    std::string last_frame() {
        header_.last = 1;
        std::memcpy(frame_.data(), &header_, sizeof header_);
        return frame_;
    }

private:
    struct Sent {
        std::uint32_t session = 0;
        double power_kw = 0;
    };

    [[nodiscard]] plugsim_time now() const { return host_->now(agent_); }

    void start() {
        if (host_->charger_count(agent_) != charger_count_) {
            host_->refuse(agent_,
                          "the environment is one concentrator, and these chargers lie behind several transformers. "
                          "Place them behind one.");
            return;
        }
        sent_.assign(charger_count_, {});
        host_->wake_at(agent_, std::min(due_, end_ - 1));
    }

    void wake() {
        // Messages that arrive in this same instant come first.
        yielded_ = !yielded_;
        if (yielded_) {
            host_->wake_at(agent_, now());
            return;
        }
        observe();
        if (due_ >= end_) {
            return;  // this was the last look
        }
        account(now(), host_->price(agent_, accounted_, nullptr));
        std::memcpy(frame_.data(), &header_, sizeof header_);
        header_ = {};
        abandoned_ = !exchange();
        for (std::uint32_t charger = 0; charger < charger_count_; ++charger) {
            steer(charger);
        }
        const std::int64_t step = shape_.step.count();
        due_ = start_ + ((now() - start_) / step + 1) * step;
        host_->wake_at(agent_, std::min(due_, end_ - 1));
    }

    bool exchange() {
        return pass_whole(write, pipes_.frames, std::span{frame_}) &&
               pass_whole(read, pipes_.orders, std::as_writable_bytes(std::span{order_})) && order_.front() != 0;
    }

    // An order stands, so a car that comes during a step gets it too.
    void steer(std::uint32_t charger) {
        const plugsim_status& status = *host_->peer(agent_, charger)->status;
        const double share = std::clamp(order_[1 + charger], -1.0F, 1.0F);
        const plugsim_period period{now(), share * (share < 0 ? status.discharge_rating_kw : status.rating_kw)};
        Sent& sent = sent_[charger];
        const bool known = sent.session == status.session;
        const bool finished = status.accepted_kw == 0 && status.discharge_rating_kw == 0;
        if (status.session == 0 || (known && (finished || sent.power_kw == period.power_kw))) {
            return;
        }
        sent = {status.session, period.power_kw};
        host_->send_profile(agent_, charger, &period, 1, PLUGSIM_NEVER);
    }

    // The grid has kept its present state since the last call.
    void account(plugsim_time until, double price_per_kwh) {
        if (until <= accounted_) {
            return;
        }
        const double span_h = hours(until - std::exchange(accounted_, until));
        const power::GridState& state = grid_->state();
        header_.delivered_kwh += state.charging_kw * span_h;
        header_.cost += state.charging_kw * span_h * price_per_kwh;
        header_.overload_kwh += state.strain.excess_kva * span_h;
    }

    void put(std::initializer_list<double> values) {
        for (const double value : values) {
            const auto shown = static_cast<float>(std::clamp(value, -largest, largest));
            std::memcpy(&frame_[written_], &shown, sizeof shown);
            written_ += sizeof shown;
        }
    }

    // It reads only through the host's table, as a plugin would.
    void observe() {
        const plugsim_time time = now();
        const plugsim_meter* meter = host_->meter(agent_);
        const double expected_kw = host_->forecast_kw(agent_, time, nullptr);
        const double rating_kva = host_->rating_kva(agent_);
        written_ = sizeof(Header);
        put({std::max(0.0, 24 - hours(host_->next_time_of_day(agent_, 0, time + 1) - time)), hours(end_ - time),
             meter != nullptr ? meter->power_kw : expected_kw, meter != nullptr ? meter->other_kw : expected_kw,
             std::isfinite(rating_kva) ? rating_kva : 0});
        for (std::int64_t ahead = 0; ahead < shape_.horizon; ++ahead) {
            const plugsim_time then = time + ahead * shape_.step.count();
            put({host_->forecast_kw(agent_, then, nullptr), host_->price(agent_, then, nullptr)});
        }
        for (std::uint32_t charger = 0; charger < charger_count_; ++charger) {
            const plugsim_peer& peer = *host_->peer(agent_, charger);
            const plugsim_status& status = *peer.status;
            const bool occupied = status.session != 0;
            // A charger reports only changes, so its power is taken to have held since.
            const double since_kwh = std::min(status.power_kw * hours(time - status.time), status.needed_kwh);
            const double stored_kwh = since_kwh > 0   ? since_kwh * status.efficiency
                                      : since_kwh < 0 ? since_kwh / status.discharge_efficiency
                                                      : 0;
            put({peer.reachable ? 1.0 : 0.0, occupied ? 1.0 : 0.0, status.rating_kw, status.power_kw,
                 status.accepted_kw, status.max_discharge_kw, status.fallback_kw, status.needed_kwh - since_kwh,
                 occupied ? hours(status.stated_departure - time) : 0,
                 status.capacity_kwh > 0
                     ? std::clamp(status.state_of_charge + stored_kwh / status.capacity_kwh, 0.0, 1.0)
                     : 0});
        }
    }

    EpisodeShape shape_;
    Pipes pipes_;
    std::size_t charger_count_;
    plugsim_time start_;
    plugsim_time end_;
    plugsim_time due_;
    plugsim_time accounted_;
    std::vector<float> order_;
    std::string frame_;
    std::size_t written_ = 0;
    std::vector<Sent> sent_;
    Header header_;
    bool yielded_ = false;
    bool abandoned_ = false;
    const power::Grid* grid_ = nullptr;
    const plugsim_host* host_ = nullptr;
    plugsim_agent* agent_ = nullptr;
};

// The episode outlives the plugin's instance, which a concentrator's crash replaces.
Episode* playing = nullptr;

studies::StudyOptions with_agent(const studies::Source& source) {
    static constexpr plugsim_role role{
        .size = sizeof(plugsim_role),
        .create = [](const plugsim_params*, void**) -> const char* { return nullptr; },
        .destroy = [](void*) {},
        .handle = [](void*, const plugsim_event* event, const plugsim_host* host,
                     plugsim_agent* agent) { return playing->handle(*event, host, agent); }};
    static constexpr plugsim_plugin plugin{.size = sizeof(plugsim_plugin),
                                           .abi_major = PLUGSIM_ABI_MAJOR,
                                           .abi_minor = PLUGSIM_ABI_MINOR,
                                           .name = "agent",
                                           .coordinator = &role};
    host::provided_plugins().push_back(host::Library::defined_by(engine::program_file(), &plugin));
    return source.options();
}

}  // namespace

Episodes::Episodes(const studies::Source& source) : study_{source.file, with_agent(source)} {}

std::optional<Episodes::Ending> Episodes::play(const engine::Replication& replication, const EpisodeShape& shape,
                                               Pipes pipes) const {
    const scenarios::Trace trace = study_.trace(replication);
    if (trace.chargers.empty() || trace.chargers.size() > shape.chargers) {
        throw scenarios::InputError{
            {},
            fmt::format("replication {} has {} chargers, and the environment takes 1 to {}. Set max_chargers, or the "
                        "fleet's count.",
                        replication.name(), trace.chargers.size(), shape.chargers)};
    }
    Episode episode{trace, shape, pipes};
    playing = &episode;
    std::optional<Ending> ending;
    try {
        studies::Outcome outcome =
            study_.run(trace, study_.controller(""),
                       [&](const studies::Controller&, const studies::Observed& observed) { episode.watch(observed); });
        if (!episode.began()) {
            throw engine::RunFailure{"the concentrator never ran, so the episode has no step"};
        }
        ending = {episode.last_frame(), std::move(outcome)};
    } catch (const engine::RunFailure&) {
        if (!episode.abandoned()) {
            throw;
        }
    }
    return ending;
}

}  // namespace plugsim::python
