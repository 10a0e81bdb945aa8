#include "scenarios/loading/model_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "scenarios/loading/mapping.hpp"
#include "scenarios/reading/text.hpp"
#include "scenarios/schema/json.hpp"
#include "schema/behaviour.pb.h"
#include "schema/pv_model.pb.h"

namespace plugsim::scenarios {
namespace {

struct ModelKind {
    const char* name;
    int format;
    const char* description;
    const char* command;  ///< that makes one
};

constexpr ModelKind behaviour_kind{"behaviour", 1, "a model of drivers' behaviour", "plugsim fit LOG --out FILE"};
constexpr ModelKind pv_kind{"pv", 1, "a PV forecaster", "plugsim fit POWER --weather WEATHER --out FILE"};
constexpr int max_neurons = 100;

Origins read_model_file(const std::filesystem::path& file, const Location& named_at, const ModelKind& kind,
                        google::protobuf::Message& model) {
    const Node root = read_document(file, named_at);
    // These come before all other checks, since another kind or format has other keys.
    const Node* written = root.find("kind");
    if (written == nullptr || lower(written->text) != kind.name) {
        throw InputError{(written != nullptr ? *written : root).where,
                         fmt::format("this is not {}, whose kind is \"{}\". Make one with {}.", kind.description,
                                     kind.name, kind.command)};
    }
    refuse_newer_document(root, kind.format, "model");
    return map_document(root, model, "the model");
}

maths::Gaussian gaussian_of(const schema::BehaviourModel::Component& written) {
    const auto& between = written.correlations();
    maths::Gaussian gaussian{
        written.weight(),
        {written.arrival_hours().mean(), written.log_stay_hours().mean(), written.log_energy_kwh().mean()},
        {{{1, between.arrival_stay(), between.arrival_energy()},
          {between.arrival_stay(), 1, between.stay_energy()},
          {between.arrival_energy(), between.stay_energy(), 1}}}};
    const maths::Point sd{written.arrival_hours().sd(), written.log_stay_hours().sd(), written.log_energy_kwh().sd()};
    for (std::size_t row = 0; row < 3; ++row) {
        for (std::size_t column = 0; column < 3; ++column) {
            gaussian.covariance[row][column] *= sd[row] * sd[column];
        }
    }
    return gaussian;
}

}  // namespace

Behaviour read_behaviour(const std::filesystem::path& file, const Location& named_at) {
    schema::BehaviourModel written;
    const Origins source = read_model_file(file, named_at, behaviour_kind, written);
    if (static_cast<std::size_t>(written.components_size()) > Behaviour::max_components) {
        source.fail(written, "components",
                    fmt::format("a model may have up to {} components. Fit it with fewer.", Behaviour::max_components));
    }
    std::vector<maths::Gaussian> components;
    components.reserve(written.components_size());
    for (const auto& component : written.components()) {
        components.push_back(gaussian_of(component));
        if (!maths::Mixture::of({components.back()})) {
            source.fail(
                component, "correlations",
                "no three quantities have these correlations and any spread of their own. Move them towards 0.");
        }
    }
    return {maths::Mixture::of(std::move(components)).value(), written.stays_per_car_day(), written.max_stay_hours(),
            written.max_energy_kwh(), written.max_mean_power_kw()};
}

void describe(const Behaviour& behaviour, schema::BehaviourModel& model) {
    model.set_format(behaviour_kind.format);
    model.set_kind(behaviour_kind.name);
    model.set_stays_per_car_day(behaviour.stays_per_car_day);
    model.set_max_stay_hours(behaviour.max_stay_hours);
    model.set_max_energy_kwh(behaviour.max_energy_kwh);
    model.set_max_mean_power_kw(behaviour.max_mean_power_kw);
    for (const auto& [weight, mean, covariance] : behaviour.mixture.components()) {
        auto& component = *model.add_components();
        component.set_weight(weight);
        const std::array normals{component.mutable_arrival_hours(), component.mutable_log_stay_hours(),
                                 component.mutable_log_energy_kwh()};
        maths::Point sd{};
        for (std::size_t axis = 0; axis < 3; ++axis) {
            sd[axis] = std::sqrt(covariance[axis][axis]);
            normals[axis]->set_mean(mean[axis]);
            normals[axis]->set_sd(sd[axis]);
        }
        auto& between = *component.mutable_correlations();
        between.set_arrival_stay(covariance[0][1] / (sd[0] * sd[1]));
        between.set_arrival_energy(covariance[0][2] / (sd[0] * sd[2]));
        between.set_stay_energy(covariance[1][2] / (sd[1] * sd[2]));
    }
}

std::string behaviour_to_json(const Behaviour& behaviour) {
    schema::BehaviourModel model;
    describe(behaviour, model);
    return schema::to_json(model);
}

PvModel read_pv_model(const std::filesystem::path& file, const Location& named_at) {
    schema::PvModel saved;
    const Origins source = read_model_file(file, named_at, pv_kind, saved);
    PvModel model{.step = engine::from_seconds(saved.step_s()),
                  .columns = {saved.temperature_column(), saved.irradiance_column()}};
    const auto range_of = [&](const schema::PvModel::Range& range) {
        if (range.min() > range.max()) {
            source.fail(range, "min", "min is above max. Fit the model again.");
        }
        return PvModel::Range{range.min(), range.max()};
    };
    const auto count = static_cast<int>(model.ranges.size());
    if (saved.inputs_size() != count || saved.neurons_size() > max_neurons ||
        std::ranges::any_of(saved.neurons(), [&](const auto& neuron) { return neuron.weights_size() != count; })) {
        source.fail(saved, "neurons",
                    "a PV forecaster has six inputs, and up to 100 neurons with six weights each. Fit it again.");
    }
    std::ranges::transform(saved.inputs(), model.ranges.begin(), range_of);
    model.power_kw = range_of(saved.power_kw());
    model.network.inputs = model.ranges.size();
    std::vector<double>& weights = model.network.weights;
    for (const auto& neuron : saved.neurons()) {
        weights.insert(weights.end(), neuron.weights().begin(), neuron.weights().end());
        weights.insert(weights.end(), {neuron.bias(), neuron.output_weight()});
    }
    weights.push_back(saved.output_bias());
    return model;
}

void describe(const PvModel& model, schema::PvModel& saved) {
    saved.set_format(pv_kind.format);
    saved.set_kind(pv_kind.name);
    saved.set_step_s(engine::in_seconds(model.step));
    if (!model.columns.temperature.empty()) {
        saved.set_temperature_column(model.columns.temperature);
    }
    if (!model.columns.irradiance.empty()) {
        saved.set_irradiance_column(model.columns.irradiance);
    }
    const auto write = [](const PvModel::Range& range, schema::PvModel::Range& entry) {
        entry.set_min(range.min);
        entry.set_max(range.max);
    };
    for (const PvModel::Range& range : model.ranges) {
        write(range, *saved.add_inputs());
    }
    write(model.power_kw, *saved.mutable_power_kw());
    const std::size_t count = model.network.inputs;
    for (std::size_t neuron = 0; neuron < model.network.neurons(); ++neuron) {
        const auto own = std::span{model.network.weights}.subspan(neuron * (count + 2), count + 2);
        auto& entry = *saved.add_neurons();
        entry.mutable_weights()->Add(own.begin(), own.end() - 2);
        entry.set_bias(own[count]);
        entry.set_output_weight(own.back());
    }
    saved.set_output_bias(model.network.weights.back());
}

}  // namespace plugsim::scenarios
