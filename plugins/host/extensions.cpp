// The functions of the host's optional tables: topology, regulation and record.
#include <cstring>

#include "plugins/host/calls.hpp"

namespace plugsim::host {

struct Extensions : Calls {
    static std::uint32_t transformer(plugsim_agent* agent, std::uint32_t index) {
        return guarded(agent,
                       [&](Instance& self) { return coordinator(self).topology()->transformer(checked(self, index)); });
    }
    static double impedance_ohm(plugsim_agent* agent, std::uint32_t index) {
        return guarded(
            agent, [&](Instance& self) { return coordinator(self).topology()->impedance_ohm(checked(self, index)); });
    }

    static bool solve(plugsim_agent* agent, plugsim_time time, const double* charger_kw, double* drop_pu,
                      double* source_pu, plugsim_time* until) {
        return guarded(agent, [&](Instance& self) {
            if (charger_kw == nullptr || drop_pu == nullptr) {
                throw std::domain_error{"it asked for a power flow without powers, or without room for the answer"};
            }
            const std::span powers{charger_kw, coordinator(self).charger_count()};
            std::ranges::for_each(powers, finite);
            double unwanted_pu = 0;
            return step(until, [&](Time& end) {
                return coordinator(self).topology()->solve(time_of(time), powers, {drop_pu, powers.size() + 1},
                                                           source_pu != nullptr ? *source_pu : unwanted_pu, end);
            });
        });
    }

    static const plugsim_terms* terms(plugsim_agent* agent) {
        return guarded(agent, [](Instance& self) -> const plugsim_terms* {
            if (const auto found = self.terms_ ? std::nullopt : self.services_.terms()) {
                self.terms_ = std::make_unique<plugsim_terms>(*found);
            }
            return self.terms_.get();
        });
    }
    static double signal_kw(plugsim_agent* agent, plugsim_time* until) {
        return guarded(agent, [&](Instance& self) {
            return step(until, [&](Time& end) { return coordinator(self).signal_kw(end); });
        });
    }
    static void pass_target(plugsim_agent* agent, bool on) {
        guarded(agent, [&](Instance& self) { charger(self).pass_target(self, on); });
    }
    static void set_baseline_kw(plugsim_agent* agent, double power_kw) {
        guarded(agent, [&](Instance& self) {
            charger(self).set_baseline_kw(self, std::isnan(power_kw) ? power_kw : finite(power_kw));
        });
    }
    static void report_at_readings(plugsim_agent* agent, bool on) {
        guarded(agent, [&](Instance& self) { charger(self).report_at_readings(self, on); });
    }
    static void report(plugsim_agent* agent) {
        guarded(agent, [](Instance& self) { charger(self).report(); });
    }

    static std::string_view checked_name(const char* name) {
        const std::size_t length = name != nullptr ? strnlen(name, max_name_bytes + 1) : 0;
        if (length == 0 || length > max_name_bytes) {
            throw std::length_error{fmt::format("it gave a result a name that has not 1 to {} bytes", max_name_bytes)};
        }
        return {name, length};
    }
    static bool values_wanted(plugsim_agent* agent) {
        return guarded(agent, [](Instance& self) { return self.services_.record()->values_wanted(); });
    }
    static bool rows_wanted(plugsim_agent* agent) {
        return guarded(agent, [](Instance& self) { return self.services_.record()->rows_wanted(); });
    }
    static void publish(plugsim_agent* agent, const char* name, double value) {
        guarded(agent, [&](Instance& self) { self.services_.record()->publish(checked_name(name), value); });
    }
    static void add_row(plugsim_agent* agent, const char* name, const plugsim_cell* first, std::uint32_t count) {
        guarded(agent, [&](Instance& self) {
            if (first == nullptr || count == 0 || count > max_cells) {
                throw std::length_error{fmt::format("it added a row that has not 1 to {} cells", max_cells)};
            }
            const std::span cells{first, count};
            for (const plugsim_cell& cell : cells) {
                checked_name(cell.column);
            }
            self.services_.record()->add_row(checked_name(name), cells);
        });
    }
    static void warn(plugsim_agent* agent, const char* text) {
        guarded(agent, [&](Instance& self) {
            self.services_.record()->warn(self.strategy_.name(), text != nullptr ? text : "");
        });
    }

    static constexpr plugsim_regulation regulation{
        sizeof(plugsim_regulation), terms, signal_kw, pass_target, set_baseline_kw, report_at_readings, report};
    static constexpr plugsim_record record{sizeof(plugsim_record), values_wanted, rows_wanted, publish, add_row, warn};
    static constexpr plugsim_topology topology{sizeof(plugsim_topology), transformer, impedance_ohm, solve};

    static const void* find(plugsim_agent* agent, const char* name) {
        auto& self = *static_cast<Instance*>(agent);
        const std::string_view wanted = name != nullptr ? name : "";
        if (wanted == PLUGSIM_RECORD) {
            return self.services_.record() != nullptr ? &record : nullptr;
        }
        if (wanted == PLUGSIM_REGULATION) {
            return &regulation;
        }
        const bool has_topology = self.coordinator_ != nullptr && self.coordinator_->topology() != nullptr;
        return has_topology && wanted == PLUGSIM_TOPOLOGY ? &topology : nullptr;
    }
};

const void* find_extension(plugsim_agent* agent, const char* name) { return Extensions::find(agent, name); }

}  // namespace plugsim::host
