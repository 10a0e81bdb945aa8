#include "engine/calendar.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "engine/watch.hpp"

namespace plugsim::engine {
namespace {

constexpr int serial_bits = 50;
constexpr std::uint64_t phases = 4;
constexpr std::size_t fan_out = 4;  // of the heaps
constexpr std::chrono::seconds soon{20};

}  // namespace

void Calendar::run_until(Time end) {
    std::uint64_t events_now = 0;
    std::atomic<std::int64_t>* const watched = watched_clock;
    for (;;) {
        Entry next{end, 0, nullptr};
        for (const Heap& heap : heaps_) {
            if (!heap.empty() && heap.front().before(next)) {
                next = heap.front();
            }
        }
        if (next.alarm == nullptr) {
            break;
        }
        remove(*next.alarm);
        events_now = next.time == now_ ? events_now + 1 : 1;
        now_ = next.time;
        if (watched != nullptr) {
            watched->store(now_.time_since_epoch().count(), std::memory_order_relaxed);
        }
        stage_ = next.order >> serial_bits;
        if (events_now > max_events_per_instant || stage_ / phases >= max_rounds) {
            const bool events = events_now > max_events_per_instant;
            throw RunFailure{
                fmt::format("time stands still: one instant took more than {} {}. "
                            "A controller probably wakes itself or answers a message without any delay",
                            events ? max_events_per_instant : max_rounds, events ? "events" : "rounds of reactions")};
        }
        next.alarm->ring_(next.alarm->owner_);
    }
    if (end > now_) {
        now_ = end;
        stage_ = 0;
    }
}

void Calendar::set(Alarm& alarm, Time time) {
    auto stage = static_cast<std::uint64_t>(alarm.phase_);
    if (time <= now_) {
        time = now_;
        stage += stage_ - stage_ % phases;
        if (stage < stage_) {
            stage += phases;
        }
    }
    const Entry entry{time, stage << serial_bits | serial_++, &alarm};
    Heap& heap = heaps_[time == now_ ? 0 : time - now_ < soon ? 1 : 2];
    if (alarm.heap_ != &heap) {
        alarm.cancel();
        alarm.heap_ = &heap;
        alarm.slot_ = static_cast<std::uint32_t>(heap.size());
        heap.emplace_back();
    }
    settle(heap, alarm.slot_, entry);
}

void Calendar::remove(Alarm& alarm) {
    Heap& heap = *std::exchange(alarm.heap_, nullptr);
    if (alarm.slot_ + 1 == heap.size()) {
        heap.pop_back();
        return;
    }
    const Entry last = heap.back();
    heap.pop_back();
    settle(heap, alarm.slot_, last);
}

// Puts `entry` into the heap, starting from the vacant `slot`.
void Calendar::settle(Heap& heap, std::size_t slot, Entry entry) {
    const auto fill_from = [&](std::size_t source) {
        heap[slot] = heap[source];
        heap[slot].alarm->slot_ = static_cast<std::uint32_t>(slot);
        slot = source;
    };
    while (slot > 0 && entry.before(heap[(slot - 1) / fan_out])) {
        fill_from((slot - 1) / fan_out);
    }
    for (std::size_t first = fan_out * slot + 1; first < heap.size(); first = fan_out * slot + 1) {
        std::size_t child = first;
        for (std::size_t other = first + 1; other < std::min(first + fan_out, heap.size()); ++other) {
            child = heap[other].before(heap[child]) ? other : child;
        }
        if (!heap[child].before(entry)) {
            break;
        }
        fill_from(child);
    }
    heap[slot] = entry;
    entry.alarm->slot_ = static_cast<std::uint32_t>(slot);
}

}  // namespace plugsim::engine
