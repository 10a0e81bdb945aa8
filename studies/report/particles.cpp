#include "studies/report/particles.hpp"

#include "schema/plots.pb.h"
#include "studies/files/format.hpp"
#include "studies/statistics/curve.hpp"

namespace plugsim::studies {
namespace {

constexpr std::size_t most_frames = 24;

const plugsim_cell* cell_of(const agents::TableRow& row, std::string_view column) {
    const auto found = std::ranges::find(row.cells, column, &plugsim_cell::column);
    return found != row.cells.end() ? &*found : nullptr;
}

std::optional<double> number_in(const agents::TableRow& row, std::string_view column) {
    const plugsim_cell* cell = cell_of(row, column);
    return cell != nullptr && cell->text == nullptr && std::abs(cell->value) < 1e30 ? std::optional{cell->value}
                                                                                    : std::nullopt;
}

}  // namespace

void Particles::Plan::halve() {
    std::vector<Frame> kept;
    for (std::size_t i = 0; i < frames.size(); ++i) {
        if (i % 2 == 0 || i + 1 == frames.size()) {
            kept.push_back(std::move(frames[i]));
        }
    }
    frames = std::move(kept);
}

void Particles::add(const agents::TableRow& row) {
    if (row.table != "particles") {
        return;
    }
    const std::optional<double> minutes = number_in(row, "minutes");
    const std::optional<double> height_kw = number_in(row, "height_kw");
    if (!minutes || !height_kw) {
        return;
    }
    const std::pair name{number_in(row, "plan").value_or(0), number_in(row, "circuit").value_or(0)};
    if (name != open_.name || row.time != open_.time) {
        end_plan();
        open_ = {.name = name, .time = row.time};
    }
    if (const double step = number_in(row, "step").value_or(0);
        open_.frames.empty() || open_.frames.back().step != step) {
        if (open_.frames.size() == most_frames) {
            open_.halve();
        }
        open_.frames.push_back({step});
    }
    const plugsim_cell* charger = cell_of(row, "charger");
    const auto known =
        open_.chargers.try_emplace(valid(charger != nullptr ? charger->text : nullptr), count(open_.chargers.size()));
    open_.frames.back().particles.push_back({known.first->second, static_cast<float>(*minutes),
                                             static_cast<float>(*height_kw),
                                             static_cast<float>(number_in(row, "floor_kw").value_or(0))});
}

void Particles::end_plan() {
    if (std::pair{open_.chargers.size(), open_.size()} > std::pair{largest_.chargers.size(), largest_.size()}) {
        largest_ = std::exchange(open_, {});
    }
}

void Particles::fill(schema::PlottedRun& run, Time start, std::size_t most_points) {
    end_plan();
    if (largest_.size() == 0) {
        return;
    }
    while (largest_.frames.size() > 7 && largest_.frames.size() * largest_.size() > most_points) {
        largest_.halve();
    }
    auto& settling = *run.mutable_settling();
    settling.set_at_s(engine::in_seconds(largest_.time - start));
    settling.set_particles(count(largest_.size()));
    std::vector<const std::string*> names(largest_.chargers.size());
    for (const auto& [name, number] : largest_.chargers) {
        names[number] = &name;
    }
    std::map<std::uint32_t, std::uint32_t> shown;  // the numbers of the chargers in the sample
    for (const Frame& frame : largest_.frames) {
        auto& written = *settling.add_frames();
        written.set_step(frame.step);
        const std::size_t stride = 1 + frame.particles.size() * largest_.frames.size() / (most_points + 1);
        for (std::size_t i = 0; i < frame.particles.size(); i += stride) {
            const Particle& particle = frame.particles[i];
            const auto [known, fresh] = shown.try_emplace(particle.charger, count(shown.size()));
            if (fresh) {
                settling.add_chargers(*names[particle.charger]);
            }
            written.add_charger(known->second);
            written.add_minutes(rounded_to(4, particle.minutes));
            written.add_height_kw(rounded_to(4, particle.height_kw));
            written.add_floor_kw(rounded_to(4, particle.floor_kw));
        }
    }
}

}  // namespace plugsim::studies
