#include "schedule.hpp"

#include <plugsim/detail/hardware.hpp>

#include <cmath>

namespace plugsim::sph {
namespace {

/// Rounded up, so that the energy is never short.
Duration time_for(double energy_kwh, double power_kw) {
    return std::chrono::ceil<Duration>(Hours{std::max(energy_kwh, 0.0) / power_kw});
}

std::vector<Time> joint_edges(const Schedule& one, const Schedule& other) {
    std::vector<Time> edges;
    add_edges(edges, one, Time::min(), never);
    add_edges(edges, other, Time::min(), never);
    sort_edges(edges);
    return edges;
}

double level_above(const Demand& demand, double power_kw) {
    return std::min(detail::level_above_kw(power_kw, demand.min_kw, demand.step_kw), demand.max_kw);
}

}  // namespace

Schedule::Schedule(std::span<const Time> edges, std::span<const double> power_kw) {
    for (std::size_t i = 0; i < power_kw.size(); ++i) {
        append(edges[i], edges[i + 1], power_kw[i]);
    }
}

void Schedule::append(Time from, Time to, double power_kw) {
    if (to <= from || power_kw < 1e-12) {
        return;
    }
    const bool adjoins = !empty() && periods_.back().from == to_abi(from);
    if (adjoins) {
        periods_.pop_back();
    }
    if (!adjoins || std::abs(periods_.back().power_kw - power_kw) > 1e-12) {
        periods_.push_back({to_abi(from), power_kw});
    }
    periods_.push_back({to_abi(to), 0});
}

double Schedule::power_kw(Time time) const {
    const auto next = std::ranges::upper_bound(periods_, to_abi(time), {}, &Period::from);
    return next == periods_.begin() ? 0 : std::prev(next)->power_kw;
}

Time Schedule::next_change(Time time) const {
    const auto next = std::ranges::upper_bound(periods_, to_abi(time), {}, &Period::from);
    return next == periods_.end() ? never : to_time(next->from);
}

double Schedule::energy_kwh(Time from, Time to) const {
    double total_kwh = 0;
    for_each([&](Time begin, Time end, double kw) {
        if (end > from && begin < to) {
            total_kwh += kw * std::max(0.0, hours(std::min(end, to) - std::max(begin, from)));
        }
    });
    return total_kwh;
}

Schedule Schedule::part(Time from, Time to, double most_kwh) const {
    Schedule result;
    for_each([&](Time begin, Time end, double kw) {
        begin = std::max(begin, from);
        end = std::min(end, to);
        if (begin < end && most_kwh > crumb_kwh) {
            const double whole_kwh = kw * hours(end - begin);
            result.append(begin, whole_kwh > most_kwh ? std::min(end, begin + time_for(most_kwh, kw)) : end, kw);
            most_kwh -= whole_kwh;
        }
    });
    return result;
}

double level_below(const Demand& demand, double power_kw) {
    return detail::level_below_kw(power_kw, demand.min_kw, demand.step_kw);
}

bool meets(const Schedule& schedule, const Demand& demand) {
    return std::abs(schedule.energy_kwh(demand.from, demand.to) - demand.energy_kwh) < 1e-6;
}

std::vector<Time> slot_edges(Time from, Time to, Duration slot) {
    std::vector<Time> edges{from};
    for (Time edge = slot_start(from, slot) + slot; edge < to; edge += slot) {
        edges.push_back(edge);
    }
    edges.push_back(to);
    return edges;
}

void add_edges(std::vector<Time>& edges, const Schedule& schedule, Time from, Time to) {
    for (const Period& period : schedule.periods()) {
        if (const Time time = to_time(period.from); time > from && time < to) {
            edges.push_back(time);
        }
    }
}

void sort_edges(std::vector<Time>& edges) {
    std::ranges::sort(edges);
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
}

double difference_kwh(const Schedule& one, const Schedule& other, Time from) {
    const std::vector<Time> edges = joint_edges(one, other);
    double total_kwh = 0;
    for (std::size_t i = 0; i + 1 < edges.size(); ++i) {
        total_kwh += std::abs(one.power_kw(edges[i]) - other.power_kw(edges[i])) *
                     std::max(0.0, hours(edges[i + 1] - std::max(edges[i], from)));
    }
    return total_kwh;
}

Schedule sum(const Schedule& one, const Schedule& other, double max_kw) {
    const std::vector<Time> edges = joint_edges(one, other);
    Schedule result;
    for (std::size_t i = 0; i + 1 < edges.size(); ++i) {
        result.append(edges[i], edges[i + 1], std::min(max_kw, one.power_kw(edges[i]) + other.power_kw(edges[i])));
    }
    return result;
}

Schedule delayed(const Schedule& schedule, Time from, Duration delay, double max_kw) {
    Schedule moved = schedule.part(Time::min(), from);
    schedule.part(from, from + delay).for_each([&](Time begin, Time end, double kw) {
        moved.append(begin + delay, end + delay, kw);
    });
    return sum(moved, schedule.part(from + delay, never), max_kw);
}

void spill_over(std::span<const Time> edges, std::span<double> power_kw, double max_kw) {
    const auto count = std::ssize(power_kw);
    const auto length_h = [&](std::ptrdiff_t slot) { return hours(edges[slot + 1] - edges[slot]); };
    for (std::ptrdiff_t slot = 0; slot < count; ++slot) {
        double excess_kwh = (power_kw[slot] - max_kw) * length_h(slot);
        power_kw[slot] = std::min(power_kw[slot], max_kw);
        for (std::ptrdiff_t distance = 1; excess_kwh > 0 && distance < count; ++distance) {
            for (const std::ptrdiff_t other : {slot + distance, slot - distance}) {
                if (other >= 0 && other < count && power_kw[other] < max_kw) {
                    const double moved_kwh = std::min(excess_kwh, (max_kw - power_kw[other]) * length_h(other));
                    power_kw[other] = std::min(max_kw, power_kw[other] + moved_kwh / length_h(other));
                    excess_kwh -= moved_kwh;
                }
            }
        }
    }
}

Schedule for_hardware(const Schedule& schedule, const Demand& demand, Duration slot) {
    if (demand.min_kw <= 0 && demand.step_kw <= 0) {
        return schedule;
    }
    std::vector<Time> edges = slot_edges(demand.from, demand.to, slot);
    add_edges(edges, schedule, demand.from, demand.to);
    sort_edges(edges);
    Schedule result;
    double owed_kwh = 0;
    double left_kwh = demand.energy_kwh;
    for (std::size_t i = 0; i + 1 < edges.size(); ++i) {
        const double length_h = hours(edges[i + 1] - edges[i]);
        owed_kwh += schedule.power_kw(edges[i]) * length_h;
        const double wanted_kw = std::clamp(owed_kwh / length_h, 0.0, demand.max_kw);
        const double low_kw = level_below(demand, wanted_kw);
        const double high_kw = level_above(demand, wanted_kw);
        // What even full power could not make up for later.
        const double urgent_kw = (left_kwh - demand.max_kw * hours(demand.to - edges[i + 1])) / length_h;
        double power_kw = wanted_kw - low_kw > (high_kw - low_kw) * scattered(demand.charger) ? high_kw : low_kw;
        if (urgent_kw > power_kw + 1e-9) {
            power_kw = level_above(demand, urgent_kw);
        }
        result.append(edges[i], edges[i + 1], power_kw);
        owed_kwh -= power_kw * length_h;
        left_kwh -= power_kw * length_h;
    }
    return result.part(demand.from, demand.to, demand.energy_kwh);
}

Schedule mended(const Schedule& schedule, const Demand& demand, Duration slot) {
    Schedule kept = sum(schedule.part(demand.from, demand.to), {}, demand.max_kw);
    const double kept_kwh = kept.energy_kwh();
    if (kept_kwh >= demand.energy_kwh - crumb_kwh) {
        return kept.part(demand.from, demand.to, demand.energy_kwh);
    }
    const double room_kwh = demand.max_kw * hours(demand.to - demand.from) - kept_kwh;
    const double share = std::min(1.0, (demand.energy_kwh - kept_kwh) / room_kwh);
    std::vector<Time> edges{demand.from, demand.to};
    add_edges(edges, kept, demand.from, demand.to);
    sort_edges(edges);
    Schedule raised;
    for (std::size_t i = 0; i + 1 < edges.size(); ++i) {
        const double power_kw = kept.power_kw(edges[i]);
        raised.append(edges[i], edges[i + 1], power_kw + share * (demand.max_kw - power_kw));
    }
    return for_hardware(raised, demand, slot);
}

}  // namespace plugsim::sph
