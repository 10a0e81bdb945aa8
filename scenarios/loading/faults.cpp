// Checks the faults. One that could never act is an error.
#include <fmt/format.h>

#include <algorithm>

#include "scenarios/draw_faults.hpp"
#include "scenarios/loading/distributions.hpp"
#include "scenarios/loading/laying.hpp"
#include "scenarios/loading/sections.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

using Target = Fault::Target;

// The kinds of fault that a target can have. The first is the default.
std::string_view kinds_of(std::string_view target) {
    if (target == "chargers") {
        return "outage reboot ignore slow clock stuck";
    }
    return target == "gateways" ? "outage" : target == "meter" ? "dead frozen" : "outage crash";
}

class FaultChecker {
public:
    explicit FaultChecker(const Context& context)
        : context_{context}, source_{context.source}, world_{context.scenario.world} {
        for (const Group& group : world_.fleet) {
            charger_count_ += group.most_cars();
        }
        charger_count_ += static_cast<double>(world_.storage.size());
    }

    Fault check(const schema::Fault& written) {
        Fault fault{.target = written.target() == "chargers"   ? Target::chargers
                              : written.target() == "gateways" ? Target::gateways
                                                               : Target::coordinator,
                    .during = check_window(written, written.from(), written.to(), context_),
                    .only = {written.only().begin(), written.only().end()}};
        std::ranges::sort(fault.only);
        check_kind(written, fault);
        check_choice(written, fault);
        check_rates(written, fault);
        if (written.has_log()) {
            check_log(written, fault);
        }
        check_size(written, fault);
        return fault;
    }

private:
    void check_kind(const schema::Fault& written, Fault& fault) const {
        const std::string_view kinds = kinds_of(written.target());
        const std::string kind = written.has_kind() ? written.kind() : std::string{kinds.substr(0, kinds.find(' '))};
        if (!is_among(kind, kinds)) {
            source_.fail(written, "kind",
                         fmt::format("\"{}\" is no fault of the {}. Change the target, or choose from: {}.", kind,
                                     written.target(), kinds));
        }
        const auto belongs = [&](const std::string& key, bool given, std::string_view owner) {
            if (given && kind != owner) {
                source_.fail(written, key,
                             fmt::format("{} means nothing here. Remove it, or set \"kind: {}\".", key, owner));
            }
        };
        belongs("direction", written.has_direction(), "outage");
        belongs("delay", written.has_delay(), "slow");
        belongs("offset", written.has_offset(), "clock");
        fault.kind = Malfunction::kind_named(kind == "outage" ? "loss_" + written.direction() : kind);
        if (kind == "slow" || kind == "clock") {
            const std::string key = kind == "slow" ? "delay" : "offset";
            const auto amount_s = check_value(written, key, context_);
            if (!amount_s) {
                source_.fail(written, "kind",
                             fmt::format("this fault needs its size. Add it, as in \"{}: 30s\".", key));
            }
            fault.amount_s = *amount_s;
        }
    }

    // The sorted names that a fault of this target can give.
    const std::vector<std::string>& names_of(Target target) {
        std::vector<std::string>& names = target == Target::chargers ? charger_names_ : gateway_names_;
        if (names.empty() && target == Target::chargers) {
            names = charger_names(world_);
        } else if (names.empty()) {
            for (const Gateway& gateway : world_.gateways) {
                names.insert(names.end(), {gateway.name, gateway.family});
            }
            std::ranges::sort(names);
            names.erase(std::unique(names.begin(), names.end()), names.end());
        }
        return names;
    }

    std::string unknown(Target target, const std::string& name) {
        return fmt::format("no {} is called {}. {}", target == Target::chargers ? "charger or group" : "gateway",
                           in_quotes(name), suggest(name, names_of(target)));
    }

    // At most this many are there for `share` to pick from.
    [[nodiscard]] double candidates(const Fault& fault) const {
        if (fault.target == Target::gateways) {
            return static_cast<double>(std::ranges::count_if(world_.gateways, [&](const Gateway& gateway) {
                return fault.only.empty() || std::ranges::binary_search(fault.only, gateway.name) ||
                       std::ranges::binary_search(fault.only, gateway.family);
            }));
        }
        double count = fault.only.empty() ? charger_count_ : 0;
        for (const std::string& name : fault.only) {
            const auto group = std::ranges::find(world_.fleet, name, &Group::name);
            count += group != world_.fleet.end() ? group->most_cars() : 1;
        }
        return count;
    }

    void check_choice(const schema::Fault& written, Fault& fault) {
        if (fault.target == Target::coordinator && (written.has_share() || !fault.only.empty())) {
            source_.fail(written, "target",
                         "share and only pick among chargers or gateways. Remove them, or set \"target: chargers\".");
        }
        if (fault.target == Target::gateways && world_.gateways.empty()) {
            source_.fail(written, "target", "the scenario has no gateways. Add them under comms.gateways.");
        }
        if (written.has_share() && written.has_probability()) {
            source_.fail(written, "share", "share and probability both pick the targets. Keep one.");
        }
        for (const std::string& name : fault.only) {
            if (!std::ranges::binary_search(names_of(fault.target), name)) {
                source_.fail(written, "only", unknown(fault.target, name));
            }
        }
        if (!fault.only.empty() && candidates(fault) == 0) {
            source_.fail(written, "only", "these groups have no cars. Give them some, or remove the fault.");
        }
        fault.share = written.has_share() ? std::optional{written.share()} : std::nullopt;
        fault.probability = written.has_probability() ? std::optional{written.probability()} : std::nullopt;
        if (written.share() > 0 && written.share() * candidates(fault) < 0.5) {
            context_.warn(source_.at(written, "share"),
                          fmt::format("this share of {} {} rounds to none, so the fault does nothing. Raise it, or "
                                      "use probability.",
                                      candidates(fault), written.target()));
        }
    }

    void check_rates(const schema::Fault& written, Fault& fault) const {
        if (written.has_mean_gap() != written.has_mean_duration()) {
            source_.fail(written, "", "random outages need both mean_gap and mean_duration. Add the other.");
        }
        if (written.has_correlation() && (!written.has_mean_gap() || fault.target == Target::coordinator)) {
            source_.fail(written, "correlation",
                         "correlation ties the random outages of several chargers or gateways together. Give such a "
                         "target, with mean_gap and mean_duration, or remove it.");
        }
        if (written.has_mean_gap() && written.has_log()) {
            source_.fail(written, "mean_gap", "the file and mean_gap both give the times. Keep one.");
        }
        if (written.has_mean_gap()) {
            fault.intermittent = {duration_or(written.mean_gap()), duration_or(written.mean_duration())};
        }
        fault.correlation = written.correlation();
    }

    // The names that a log may give: a station's stands for all its ports.
    std::vector<std::string> loggable_names(Target target) {
        std::vector<std::string> names = names_of(target);
        for (std::size_t count = names.size(), i = 0; target == Target::chargers && i < count; ++i) {
            for (const std::string_view station : stations_of(names_of(target)[i])) {
                names.emplace_back(station);
            }
        }
        std::ranges::sort(names);
        return names;
    }

    void check_log(const schema::Fault& written, Fault& fault) {
        const OutageLog log = read_outages(written.log(), context_);
        const Time first = std::ranges::min(log.rows, {}, [](const auto& row) { return row.during.from; }).during.from;
        const Duration shift = written.log().has_move_to()
                                   ? context_.time(written.log().move_to(), context_.start()) - first
                                   : Duration{0};
        const bool named = fault.target != Target::coordinator;
        const auto names = named ? loggable_names(fault.target) : std::vector<std::string>{};
        std::vector<int> outside;
        for (const LoggedOutage& row : log.rows) {
            const engine::Interval during{std::max(row.during.from + shift, fault.during.from),
                                          std::min(row.during.to + shift, fault.during.to)};
            if (during.from >= during.to) {
                outside.push_back(row.line);
                continue;
            }
            if (named && !row.name.empty() && !std::ranges::binary_search(names, row.name)) {
                throw InputError{{log.file, row.line}, unknown(fault.target, row.name)};
            }
            fault.log.push_back({named ? row.name : "", during});
        }
        const Clock& clock = context_.clock();
        if (fault.log.empty()) {
            source_.fail(
                written.log(), "file",
                fmt::format("every outage in this log lies outside the time from {} to {}. The first begins at "
                            "{}. Set move_to, or move the run.",
                            clock.format(fault.during.from), clock.format(fault.during.to),
                            clock.format(first + shift)));
        }
        if (!outside.empty()) {
            context_.warn({log.file, outside.front()},
                          fmt::format("{} left out, the first on this line: outside the time from {} to {}.",
                                      counted(outside.size(), "row"), clock.format(fault.during.from),
                                      clock.format(fault.during.to)));
        }
        std::ranges::stable_sort(fault.log, {}, &Fault::Logged::name);
    }

    void check_size(const schema::Fault& written, const Fault& fault) {
        const bool per_link = fault.target == Target::gateways || context_.scenario.protocol.reconnection;
        const double hit = fault.target == Target::chargers ? candidates(fault) : per_link ? charger_count_ : 1;
        if (fault.intermittent) {
            // Correlated ones are drawn at each point at which the state could change.
            const auto& [gap, duration] = *fault.intermittent;
            const Duration cycle = fault.correlation > 0 ? std::min(gap, duration) : gap + duration;
            outages_ += hit * static_cast<double>((fault.during.to - fault.during.from) / cycle);
        }
        for (const Fault::Logged& row : fault.log) {
            const bool many = row.name.empty() || fault.target != Target::chargers ||
                              std::ranges::count(world_.fleet, row.name, &Group::name) > 0;
            outages_ += many ? hit : 1;
        }
        outages_ += hit;
        if (outages_ > max_outages) {
            source_.fail(
                written, "",
                fmt::format("the faults come to more than {} outages. Model short, frequent ones as the link's bursts.",
                            max_outages));
        }
    }

    const Context& context_;
    const Origins& source_;
    const World& world_;
    double charger_count_ = 0;
    double outages_ = 0;
    std::vector<std::string> charger_names_;  // this and the next are made when first needed
    std::vector<std::string> gateway_names_;
};

}  // namespace

std::vector<Fault> check_faults(const schema::Comms& written, const Context& context) {
    FaultChecker checker{context};
    std::vector<Fault> faults;
    faults.reserve(written.faults().size());
    for (const auto& entry : written.faults()) {
        faults.push_back(checker.check(entry));
    }
    return faults;
}

}  // namespace plugsim::scenarios
