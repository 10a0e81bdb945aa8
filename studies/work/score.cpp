#include "studies/work/score.hpp"

#include <algorithm>
#include <deque>

#include "studies/metrics/drivers.hpp"

namespace plugsim::studies {
namespace {

/// The highest value that a step function holds for longer than a given time, and its longest stretch there.
class Plateau {
public:
    explicit Plateau(Duration least) : least_{least} {}

    /// The function has this value from now on.
    void step(Time now, double value) {
        Time since = now;
        for (; !open_.empty() && open_.back().value >= value; open_.pop_back()) {
            since = open_.back().since;
            if (now - since > least_) {
                best_ = std::max(best_, {open_.back().value, engine::in_seconds(now - since)});
            }
        }
        open_.push_back({value, since});
    }
    std::array<double, 2> end(Time now) {
        step(now, lowest);
        return best_;
    }

private:
    static constexpr double lowest = std::numeric_limits<double>::lowest();
    struct Stretch {
        double value;
        Time since;  // it has been at least that
    };

    Duration least_;
    std::vector<Stretch> open_;  // rising
    std::array<double, 2> best_{lowest, 0};
};

class LoadScorer final : public Scorer {
public:
    LoadScorer(const Observed& observed, const host::Strategy* coordinator) : observed_{observed} {
        observed.probes.span.connect([this](const agents::GridSpan& span) { add(span); });
        if (coordinator == nullptr) {
            return;
        }
        chargers_.resize(observed.trace.chargers.size());
        observed.probes.power.connect([this, coordinator](const agents::PowerChange& change) {
            const bool commanded = !change.in_fallback && change.source == coordinator->name();
            chargers_[change.charger].commanded_kw = commanded ? change.power_kw : 0;
            changed_.emplace_back(change.time, change.charger, chargers_[change.charger].obeying_kw());
        });
        observed.probes.link.connect([this](const agents::LinkChange& change) {
            if (!change.at_coordinator) {
                chargers_[change.charger].online = change.online;
                changed_.emplace_back(change.time, change.charger, chargers_[change.charger].obeying_kw());
            }
        });
    }

    std::array<double, 2> parts() override {
        std::array<double, 2> best{std::numeric_limits<double>::lowest(), 0};
        for (Watched& watched : watched_) {
            best = std::max(best, watched.plateau.end(end_));
        }
        return best;
    }

private:
    // Differences below this, such as the losses of where a car stands, count as ties.
    static constexpr double steps_to_rating = 1000;
    struct Charger {
        double commanded_kw = 0;
        bool online = true;
        double counted_kw = 0;

        [[nodiscard]] double obeying_kw() const { return online ? commanded_kw : 0; }
    };
    struct Watched {
        Plateau plateau;
        power::PowerSum obeying;
    };

    [[nodiscard]] std::span<const std::uint32_t> watched_in(std::uint32_t part) const {
        static constexpr std::array<std::uint32_t, 1> whole_grid{0};
        if (observed_.grid.state().transformers.empty()) {
            return whole_grid;
        }
        return observed_.grid.parts()[part].transformers;
    }

    void add(const agents::GridSpan& span) {
        const power::GridState& state = span.grid.state();
        const std::vector<power::Loading>& rated = state.transformers;
        if (watched_.empty()) {
            watched_.assign(std::max<std::size_t>(rated.size(), 1), {Plateau{observed_.scenario.limits.overload_for}});
        }
        touched_.assign(span.changed.begin(), span.changed.end());
        // A span is reported after the changes that end it.
        for (; !changed_.empty() && std::get<Time>(changed_.front()) <= span.during.from; changed_.pop_front()) {
            const auto [time, charger, obeying_kw] = changed_.front();
            touched_.push_back(span.grid.attachment(charger).part);
            for (const std::uint32_t i : watched_in(touched_.back())) {
                if (rated.empty() || span.grid.behind(charger, rated[i].site)) {
                    watched_[i].obeying.replace(chargers_[charger].counted_kw, obeying_kw);
                }
            }
            chargers_[charger].counted_kw = obeying_kw;
        }
        for (const std::uint32_t part : touched_) {
            for (const std::uint32_t i : watched_in(part)) {
                const double load = (rated.empty() ? state.power_kw : power::apparent_kva(rated[i].power_kva)) -
                                    watched_[i].obeying.kw() / 2;
                const double scale = rated.empty() ? 10 : steps_to_rating / rated[i].rating_kva;
                watched_[i].plateau.step(span.during.from, std::floor(load * scale + 0.499));
            }
        }
        end_ = span.during.to;
    }

    Observed observed_;
    std::vector<Charger> chargers_;
    std::deque<std::tuple<Time, std::uint32_t, double>> changed_;
    std::vector<Watched> watched_;        // each rated transformer, or else the whole grid
    std::vector<std::uint32_t> touched_;  // parts
    Time end_;
};

class OutageScorer final : public Scorer {
public:
    explicit OutageScorer(const scenarios::Trace& trace) {
        for (const auto& [charger, during] : trace.outages) {
            const Duration length = std::min(during.to, trace.period.to) - std::max(during.from, trace.period.from);
            const std::size_t hit = charger == scenarios::Outage::coordinator ? trace.chargers.size() : 1;
            hours_ += engine::in_hours(length) * static_cast<double>(hit);
        }
    }
    std::array<double, 2> parts() override { return {hours_, 0}; }

private:
    double hours_ = 0;
};

class LatenessScorer final : public Scorer {
public:
    explicit LatenessScorer(const Observed& observed) : charging_(observed.trace.chargers.size()) {
        observed.probes.power.connect([this](const agents::PowerChange& change) {
            const bool full = change.vehicle != nullptr && change.vehicle->full();
            if (full && charging_[change.charger]) {
                const scenarios::Session& session = change.vehicle->session();
                latest_ = std::max(latest_, engine::in_hours(change.time - session.arrival) /
                                                engine::in_hours(session.departure - session.arrival));
            }
            charging_[change.charger] = change.vehicle != nullptr && !full;
        });
        observed.probes.session_end.connect([this, observed](const agents::SessionEnd& end) {
            if (!end.cut_short && !end.vehicle.full() && can_fit(observed.trace, end.vehicle.session())) {
                latest_ = std::max(latest_, 2 - judge(end, observed.scenario.limits).share);
            }
        });
    }
    std::array<double, 2> parts() override { return {latest_, 0}; }

private:
    std::vector<bool> charging_;
    double latest_ = 0;
};

}  // namespace

std::unique_ptr<Scorer> watch(Guide guide, const Controller& controller, const Observed& observed) {
    if (guide == Guide::outages) {
        return std::make_unique<OutageScorer>(observed.trace);
    }
    if (guide == Guide::lateness) {
        return std::make_unique<LatenessScorer>(observed);
    }
    const bool weighs = guide == Guide::unmanaged_load && controller.control.coordinated();
    return std::make_unique<LoadScorer>(observed, weighs ? controller.control.strategy : nullptr);
}

std::string_view name_of(Guide guide) {
    static constexpr std::array<std::string_view, guide_count> names{"unmanaged load", "load", "outages", "lateness"};
    return names.at(static_cast<std::size_t>(guide));
}

}  // namespace plugsim::studies
