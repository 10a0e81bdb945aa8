#include "studies/run/overload.hpp"

#include <algorithm>
#include <utility>

#include "networks/power/topology.hpp"

namespace plugsim::studies {
namespace {

struct Setting {
    double power_kw = 0;
    std::string_view source;
    bool in_fallback = false;
};

/// Every charger's setting at some moment. Passing it on costs only as much as has changed since the last time.
class Settings {
public:
    explicit Settings(std::size_t chargers) : settings_(chargers), is_changed_(chargers) {}

    const Setting& operator[](std::uint32_t charger) const { return settings_[charger]; }
    void set(std::uint32_t charger, const Setting& setting) {
        settings_[charger] = setting;
        if (!is_changed_[charger]) {
            is_changed_[charger] = true;
            changed_.push_back(charger);
        }
    }
    void pass_to(Settings& copy) {
        for (const std::uint32_t charger : changed_) {
            copy.set(charger, settings_[charger]);
            is_changed_[charger] = false;
        }
        changed_.clear();
    }

private:
    std::vector<Setting> settings_;
    std::vector<bool> is_changed_;
    std::vector<std::uint32_t> changed_;
};

std::string transformer_of(const power::Circuit* circuit, std::uint32_t site) {
    if (circuit != nullptr) {
        for (const auto& transformer : power::find_topology(*circuit).transformers) {
            if (transformer.site == site) {
                return circuit->branches[transformer.branch].name;
            }
        }
    }
    return "";
}

class Explainer {
public:
    Explainer(const Observed& observed, std::optional<Overload>& result)
        : observed_{observed}, result_{result}, now_{observed.trace.chargers.size()}, at_peak_{now_}, at_worst_{now_} {}

    void add(const agents::PowerChange& change) {
        // A span is reported after the changes that end it.
        pending_.push_back({change.time, change.charger, {change.power_kw, intern(change.source), change.in_fallback}});
        for (; pending_.front().time < change.time; pending_.pop_front()) {
            now_.set(pending_.front().charger, pending_.front().setting);
        }
    }

    void add(const agents::GridSpan& span) {
        for (; !pending_.empty() && pending_.front().time <= span.during.from; pending_.pop_front()) {
            now_.set(pending_.front().charger, pending_.front().setting);
        }
        const power::GridState& state = span.grid.state();
        const bool overloaded = state.strain.excess_kva > 0;
        if (overloaded) {
            extend(span.during, state.strain, state.transformers[state.strain.most_loaded]);
        }
        const bool last = span.during.to == observed_.trace.period.to;
        if (open_ && (!overloaded || last)) {
            close(*std::exchange(open_, {}));
        }
        if (last && worst_) {
            result_ = describe(*worst_);
        }
    }

private:
    struct Change {
        Time time;
        std::uint32_t charger;
        Setting setting;
    };
    struct Episode {
        engine::Interval during;
        double excess_kwh = 0;
        Time peak_at;
        double peak_share = 0;
        power::Loading peak;
    };

    std::string_view intern(std::string_view source) {
        const auto found = std::ranges::find(sources_, source);
        return found != sources_.end() ? *found : sources_.emplace_back(source);
    }

    void extend(const engine::Interval& during, const power::Strain& strain, const power::Loading& most_loaded) {
        Episode& episode = open_ ? *open_ : open_.emplace(Episode{during});
        episode.during.to = during.to;
        episode.excess_kwh += strain.excess_kva * engine::in_hours(during.to - during.from);
        if (strain.loading > episode.peak_share * (1 + 1e-9)) {
            episode = {episode.during, episode.excess_kwh, during.from, strain.loading, most_loaded};
            now_.pass_to(at_peak_);
        }
    }

    void close(const Episode& episode) {
        const auto rank = [&](const Episode& one) {
            return std::pair{one.during.to - one.during.from > observed_.scenario.limits.overload_for, one.excess_kwh};
        };
        ++episodes_;
        if (!worst_ || rank(episode) > rank(*worst_)) {
            worst_ = episode;
            at_peak_.pass_to(at_worst_);
        }
    }

    [[nodiscard]] Overload describe(const Episode& episode) const {
        const scenarios::Trace& trace = observed_.trace;
        std::vector<bool> down(trace.chargers.size());
        bool all_down = false;
        const auto note = [&](std::uint64_t charger, const engine::Interval& during) {
            if (during.from <= episode.peak_at && episode.peak_at < during.to) {
                if (charger == scenarios::Outage::coordinator) {
                    all_down = true;
                } else {
                    down[charger] = true;
                }
            }
        };
        for (const auto& [charger, during] : trace.outages) {
            note(charger, during);
        }
        for (const scenarios::Malfunction& fault : trace.malfunctions) {
            if (fault.of_link() || fault.kind == scenarios::Malfunction::Kind::crash) {
                note(fault.charger, fault.during);
            }
        }
        Overload overload{episode.during, episode.excess_kwh, episodes_, episode.peak_at};
        overload.transformer = transformer_of(observed_.grid.circuit(), episode.peak.site);
        overload.load_kva = power::apparent_kva(episode.peak.power_kva);
        overload.rating_kva = episode.peak.rating_kva;
        for (std::uint32_t charger = 0; charger < trace.chargers.size(); ++charger) {
            const Setting& setting = at_worst_[charger];
            if (setting.power_kw != 0 && observed_.grid.behind(charger, episode.peak.site)) {
                overload.charging_kw += setting.power_kw;
                overload.draws.push_back({trace.chargers[charger].name, setting.power_kw, std::string{setting.source},
                                          setting.in_fallback, all_down || down[charger]});
            }
        }
        overload.other_kw = episode.peak.power_kva.real() - overload.charging_kw;
        std::ranges::stable_sort(overload.draws, std::greater{},
                                 [](const Overload::Draw& draw) { return std::abs(draw.power_kw); });
        return overload;
    }

    Observed observed_;
    std::optional<Overload>& result_;
    std::deque<std::string> sources_;
    std::deque<Change> pending_;
    Settings now_;
    Settings at_peak_;  // of the open episode
    Settings at_worst_;
    std::optional<Episode> open_;
    std::optional<Episode> worst_;
    std::uint64_t episodes_ = 0;
};

}  // namespace

void explain_overload(const Observed& observed, std::optional<Overload>& worst) {
    const auto explainer = std::make_shared<Explainer>(observed, worst);
    observed.probes.power.connect([explainer](const agents::PowerChange& change) { explainer->add(change); });
    observed.probes.span.connect([explainer](const agents::GridSpan& span) { explainer->add(span); });
}

}  // namespace plugsim::studies
