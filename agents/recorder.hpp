// Takes the results that one agent's plugins publish to the observers.
#pragma once

#include "agents/site.hpp"
#include "plugins/host/services.hpp"

namespace plugsim::agents {

class Recorder final : public host::RecordServices {
public:
    Recorder(Site& site, Author author) : site_{site}, author_{author} {}

    [[nodiscard]] bool values_wanted() const override { return site_.observers().values_wanted; }
    [[nodiscard]] bool rows_wanted() const override { return site_.probes().rows_wanted; }
    void publish(std::string_view name, double value) override;
    void add_row(std::string_view table, std::span<const plugsim_cell> cells) override {
        site_.probes().row.emit({site_.now(), author_, table, cells});
    }
    void warn(std::string_view plugin, std::string_view text) override {
        site_.probes().warning.emit({site_.now(), author_, plugin, text});
    }

    /// Publishes every value again, for observers that have just begun to listen.
    void repeat() const;
    void withdraw_all();

private:
    Site& site_;
    Author author_;
    std::vector<std::pair<std::string, double>> values_;
};

}  // namespace plugsim::agents
