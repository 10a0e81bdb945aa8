#include "studies/report/sketch.hpp"

#include <algorithm>
#include <ranges>

#include "schema/plots.pb.h"
#include "studies/files/format.hpp"
#include "studies/metrics/observation.hpp"
#include "studies/metrics/regulation.hpp"

namespace plugsim::studies {
namespace {

// The room that all of a report's runs share. A point takes up to 20 bytes.
constexpr std::size_t room_points = 150'000;
constexpr std::size_t room_strips = 1200;
constexpr std::size_t most_settlings = 3;
// The most for one run.
constexpr std::size_t most_strips = 200;
constexpr std::size_t most_line_points = 40'000;
/// A line gets this many times the points of a strip's curve.
constexpr std::size_t line_weight = 16;

constexpr double gap = std::numeric_limits<double>::quiet_NaN();

void write(schema::Curve& written, const Curve& curve, int digits, Duration run) {
    // A week in milliseconds has no more digits than a century in seconds.
    const double ticks_per_s = run <= std::chrono::weeks{1} ? 1000 : 1;
    for (const Curve::Point& point : curve.points()) {
        written.add_at_s(std::floor(engine::in_seconds(point.at) * ticks_per_s + 1e-6) / ticks_per_s);
        written.add_value(rounded_to(digits, point.value));
    }
    written.set_grain_s(engine::in_seconds(curve.grain()));
}

void write(google::protobuf::Map<std::string, schema::Curve>& written, const std::map<std::string_view, Curve>& curves,
           int digits, Duration run) {
    for (const auto& [name, curve] : curves) {
        write(written[std::string{name}], curve, digits, run);
    }
}

/// Calls `visit(time, count)` wherever the number of intervals that cover the time may change.
template <typename Visit>
void count_cover(const std::vector<engine::Interval>& intervals, Visit visit) {
    std::vector<std::pair<Time, int>> changes;
    changes.reserve(2 * intervals.size());
    for (const engine::Interval& interval : intervals) {
        changes.insert(changes.end(), {{interval.from, 1}, {interval.to, -1}});
    }
    std::ranges::sort(changes);
    int cover = 0;
    for (const auto& [time, change] : changes) {
        visit(time, cover += change);
    }
}

std::vector<engine::Interval> united(std::vector<engine::Interval> intervals) {
    std::ranges::sort(intervals, {}, &engine::Interval::from);
    std::vector<engine::Interval> joined;
    for (const engine::Interval& interval : intervals) {
        if (!joined.empty() && interval.from <= joined.back().to) {
            joined.back().to = std::max(joined.back().to, interval.to);
        } else {
            joined.push_back(interval);
        }
    }
    return joined;
}

}  // namespace

Sketch::Strip::Strip(std::string charger, std::size_t limit)
    : name{std::move(charger)}, power_kw{limit}, soc{limit}, link_down{limit}, offline{limit}, fallback{limit} {}

std::vector<Curve*> Sketch::Strip::curves() {
    std::vector<Curve*> all{&power_kw, &soc, &link_down, &offline, &fallback};
    std::ranges::transform(faults, std::back_inserter(all), [](auto& entry) { return &entry.second; });
    return all;
}

Sketch::Sketch(const Observed& observed, const FeederMap& map, std::size_t runs)
    : map_{map},
      runs_{runs},
      period_{observed.trace.measured()},
      rating_kva_{observed.grid.state().meters.front().rating_kva},
      strip_of_charger_(observed.trace.chargers.size(), -1),
      voltages_pu_(map.nodes.size(), {power::unrated, 0}) {
    const std::size_t chargers = strip_of_charger_.size();
    const std::size_t shown = std::min({chargers, most_strips, std::max<std::size_t>(1, room_strips / runs)});
    strips_.reserve(shown);
    for (std::size_t i = 0; i < shown; ++i) {
        const std::size_t charger = i * chargers / shown;
        strip_of_charger_[charger] = static_cast<std::int32_t>(i);
        strips_.emplace_back(observed.trace.chargers[charger].name, most_line_points / line_weight);
    }
    add_faults(observed.trace);

    agents::Probes& probes = observed.probes;
    probes.rows_wanted = true;
    probes.span.connect([this](const auto& span) { add(span); });
    probes.power.connect([this](const auto& change) { add(change); });
    probes.parting.connect([this](const auto& end) { add(end); });
    probes.row.connect([this](const auto& row) { particles_.add(row); });
    probes.link.connect([this](const agents::LinkChange& change) {
        if (Strip* shown_strip = strip(change.charger); shown_strip != nullptr && !change.at_coordinator) {
            shown_strip->offline.step(change.time - period_.from, change.online ? 0 : 1);
        }
    });
    if (observed.trace.background.regulation) {
        follow_regulation(observed, [this](const RegulationStep& step) {
            for (const auto& [name, power_kw] :
                 {std::pair{"asked_kw", step.asked_kw}, {"response_kw", step.response_kw}}) {
                curve(name).step(step.during.from - period_.from, power_kw);
                curve(name).step(step.during.to - period_.from, gap);
            }
        });
    }
}

Curve& Sketch::curve(std::string_view name) { return curves_.try_emplace(name, most_line_points).first->second; }

Sketch::Strip* Sketch::strip(std::uint64_t charger) {
    const std::int32_t place = strip_of_charger_.at(charger);
    return place >= 0 ? &strips_[place] : nullptr;
}

template <typename CurveOf>
void Sketch::add_spells(Spells spells, Curve& share, CurveOf curve_of) {
    const std::vector<engine::Interval> of_all = united(spells[scenarios::Outage::coordinator]);
    const auto chargers = static_cast<double>(strip_of_charger_.size());
    std::vector<engine::Interval> of_each;
    for (std::uint64_t charger = 0; charger < strip_of_charger_.size(); ++charger) {
        const auto found = spells.find(charger);
        std::vector<engine::Interval> own = found != spells.end() ? united(found->second) : decltype(own){};
        of_each.insert(of_each.end(), own.begin(), own.end());
        if (Strip* shown = strip(charger)) {
            own.insert(own.end(), of_all.begin(), of_all.end());
            count_cover(united(own), [&](Time time, int cover) { curve_of(*shown).step(time - period_.from, cover); });
        }
    }
    // What befalls the coordinator touches every charger.
    of_each.insert(of_each.end(), of_all.begin(), of_all.end());
    count_cover(of_each, [&](Time time, int cover) {
        const auto next = std::ranges::upper_bound(of_all, time, {}, &engine::Interval::from);
        const bool all = next != of_all.begin() && time < std::prev(next)->to;
        share.step(time - period_.from, all ? 1 : cover / std::max(1.0, chargers));
    });
}

void Sketch::add_faults(const scenarios::Trace& trace) {
    const auto note = [this](Spells& spells, const auto& fault) {
        const engine::Interval seen{std::max(fault.during.from, period_.from), std::min(fault.during.to, period_.to)};
        if (seen.from < seen.to) {
            spells[fault.charger].push_back(seen);
        }
    };
    Spells outages;
    for (const scenarios::Outage& outage : trace.outages) {
        note(outages, outage);
    }
    add_spells(std::move(outages), curve("links_down_share"), [](Strip& shown) -> Curve& { return shown.link_down; });
    std::map<std::string_view, Spells> by_kind;
    for (const scenarios::Malfunction& fault : trace.malfunctions) {
        note(by_kind[scenarios::Malfunction::kind_names.at(static_cast<std::size_t>(fault.kind))], fault);
    }
    for (auto& entry : by_kind) {
        const auto of_kind = [kind = entry.first](Curves& curves, std::size_t limit) -> Curve& {
            return curves.try_emplace(kind, limit).first->second;
        };
        add_spells(std::move(entry.second), of_kind(faults_, most_line_points),
                   [&](Strip& shown) -> Curve& { return of_kind(shown.faults, most_line_points / line_weight); });
    }
}

void Sketch::add(const agents::GridSpan& span) {
    const power::GridState& state = span.grid.state();
    const Duration at = span.during.from - period_.from;
    curve("load_kw").step(at, state.power_kw);
    curve("other_load_kw").step(at, state.base_load_kw - state.generation_kw);
    Level& level = levels_.try_emplace(rounded_to(3, state.power_kw), Level{state.power_kw}).first->second;
    level = {std::max(level.load_kw, state.power_kw), level.time + span.length()};
    add_loadings(state, at);

    const auto follow = [&](const power::FrequencyModel& model, Curve& frequency_hz) {
        for (Time time = span.during.from; time < span.during.to; time = model.next_sample(time)) {
            frequency_hz.step(time - period_.from, model.at(time));
        }
    };
    if (span.frequency != nullptr) {
        follow(*span.frequency, curve("frequency_hz"));
    } else {
        curve("frequency_hz").step(at, state.frequency_hz);
    }
    if (span.bare_frequency != nullptr) {
        follow(*span.bare_frequency, curve("frequency_without_fleet_hz"));
    }
    if (span.grid.circuit() != nullptr) {
        curve("min_voltage_pu").step(at, state.survey.min_voltage_pu);
        curve("max_voltage_pu").step(at, state.survey.max_voltage_pu);
        add_voltages(span);
    }
}

void Sketch::add_loadings(const power::GridState& state, Duration at) {
    const double loading = state.strain.loading;
    loading_tells_more_ = loading_tells_more_ || std::abs(loading - std::abs(state.power_kw) / rating_kva_) > 1e-4;
    curve("transformer_loading").step(at, loading);
    curve("generator_loading").step(at, state.generator_loading);
}

void Sketch::add_voltages(const agents::GridSpan& span) {
    for_each_changed_bus(span, [this](std::uint32_t bus, double min_pu, double max_pu) {
        if (const std::int32_t node = map_.node_of_bus[bus]; node != FeederMap::nowhere && max_pu > 0) {
            auto& [lowest_pu, highest_pu] = voltages_pu_[node];
            lowest_pu = std::min(lowest_pu, min_pu);
            highest_pu = std::max(highest_pu, max_pu);
        }
    });
}

void Sketch::add(const agents::PowerChange& change) {
    Strip* shown = strip(change.charger);
    if (shown == nullptr) {
        return;
    }
    const Duration at = change.time - period_.from;
    const agents::Vehicle* car = change.vehicle;
    const std::vector<Curve::Point>& powers = shown->power_kw.points();
    // The state of charge runs straight for as long as the power holds.
    if (car != nullptr && car->session().battery.capacity_kwh > 0 &&
        (powers.empty() || powers.back().value != change.power_kw)) {
        shown->soc.add(at, car->state_of_charge());
    }
    shown->power_kw.step(at, car != nullptr ? change.power_kw : gap);
    shown->fallback.step(at, car != nullptr && change.in_fallback ? 1 : 0);
}

void Sketch::add(const agents::SessionEnd& end) {
    const scenarios::Session& session = end.vehicle.session();
    if (Strip* shown = strip(session.charger); shown != nullptr && session.battery.capacity_kwh > 0) {
        shown->soc.add(end.time - period_.from, end.vehicle.state_of_charge());
        shown->soc.add(end.time - period_.from, gap);
    }
}

void Sketch::drop_dull_curves() {
    std::erase_if(curves_, [this](const auto& entry) {
        const auto& [name, line] = entry;
        if (name == "transformer_loading") {
            return !loading_tells_more_;
        }
        return name != "load_kw" && !line.leaves(0);
    });
}

void Sketch::thin() {
    for (std::size_t limit = most_line_points; limit > 0; limit = limit * 4 / 5) {
        std::size_t points = 0;
        for (Curves* lines : {&curves_, &faults_}) {
            for (auto& [name, line] : *lines) {
                line.thin(limit);
                points += line.points().size();
            }
        }
        for (Strip& shown : strips_) {
            for (Curve* part : shown.curves()) {
                part->thin(limit / line_weight);
                points += part->points().size();
            }
        }
        if (points <= room_points / runs_) {
            return;
        }
    }
}

void Sketch::fill_load_duration(schema::PlottedRun& run) const {
    if (levels_.empty()) {
        return;
    }
    auto& written = *run.mutable_load_duration();
    const double step_kw = (levels_.rbegin()->second.load_kw - levels_.begin()->second.load_kw) / 250;
    Duration time{};
    double kept_kw = power::unrated;
    for (const auto& [key, level] : std::views::reverse(levels_)) {
        time += level.time;
        if (level.load_kw < kept_kw - step_kw) {
            kept_kw = level.load_kw;
            written.add_load_kw(rounded_to(7, kept_kw));
            written.add_hours(0);
        }
        written.set_hours(written.hours_size() - 1, rounded_to(6, engine::in_hours(time)));
    }
}

void Sketch::fill(schema::PlottedRun& run, std::size_t& particles_left) {
    drop_dull_curves();
    thin();
    const Duration length = period_.to - period_.from;
    write(*run.mutable_curves(), curves_, 7, length);
    write(*run.mutable_faults(), faults_, 4, length);
    fill_load_duration(run);
    run.set_charger_count(count(strip_of_charger_.size()));
    for (const Strip& shown : strips_) {
        using Charger = schema::PlottedRun::Charger;
        Charger& charger = *run.add_chargers();
        charger.set_name(valid(shown.name));
        write(*charger.mutable_power_kw(), shown.power_kw, 4, length);
        write(*charger.mutable_faults(), shown.faults, 1, length);
        for (const auto& [part, field] : {std::pair{&shown.soc, &Charger::mutable_soc},
                                          {&shown.link_down, &Charger::mutable_link_down},
                                          {&shown.offline, &Charger::mutable_offline},
                                          {&shown.fallback, &Charger::mutable_fallback}}) {
            if (part->leaves(0)) {
                write(*(charger.*field)(), *part, 4, length);
            }
        }
    }
    for (const auto& [lowest_pu, highest_pu] : voltages_pu_) {
        run.add_min_voltage_pu(highest_pu > 0 ? rounded_to(6, lowest_pu) : 0);
        run.add_max_voltage_pu(rounded_to(6, highest_pu));
    }
    // Few runs have particles, and a sparse sample shows nothing, so the first that have some take the room.
    if (const std::size_t share = room_particles / std::min(runs_, most_settlings); particles_left >= share) {
        particles_.fill(run, period_.from, share);
        particles_left -= run.has_settling() ? share : 0;
    }
}

}  // namespace plugsim::studies
