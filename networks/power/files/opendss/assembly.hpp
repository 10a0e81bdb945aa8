// Turns the elements of a model into a circuit.
#pragma once

#include <functional>

#include "networks/power/files/opendss/model.hpp"

namespace plugsim::power::opendss {

struct Shape;

/// What the wiring says of a bus.
struct Supply {
    double rated_v = 0;  ///< from the source, through the transformers' ratios; 0 if nothing leads to the bus
    bool live = false;   ///< without passing an open or disabled element
};
std::unordered_map<std::string, Supply> trace_supply(const Model& model);

/// Carries out CalcVoltageBases: each live bus gets the legal base nearest to its voltage at no load.
void assign_voltage_bases(Model& model);
/// The legal base nearest to a voltage, both to ground.
double nearest_base_v(double voltage_v, std::span<const double> legal_kv);

class Assembly {
public:
    enum class Purpose : std::uint8_t {
        no_load,  ///< the live network alone
        result,
    };
    Assembly(const Model& model, Purpose purpose);

    /// Creates the bus and the node if they are new. On a bus that is out of service it returns `ground`.
    NodeId node(const Element& element, std::size_t terminal, std::size_t conductor);
    /// The matrix runs over the conductors of the first `terminals` terminals. Null if the element is not live.
    Branch* add_branch(const Element& element, Branch::Kind kind, std::size_t terminals, Matrix admittance);
    /// The pairs of nodes that the phases of a load or generator lie between. None if it is to be left out.
    std::vector<std::pair<NodeId, NodeId>> connect(const Element& element, bool delta);
    /// Shares the power of `load` among those pairs.
    void add_load(const Element& element, std::span<const std::pair<NodeId, NodeId>> pairs, Load load);

    /// An element's power at an hour at which its shape has the values `real` and `reactive`.
    using Response = std::function<Complex(double hour, double real, double reactive)>;
    // These two give the `shape` of a load. The steps are made at the end, once they are known not to be too many.
    /// A shape of multipliers, which elements share.
    std::uint32_t add_shape(const Shape& shape);
    /// The shape that turns an element's `snapshot_kva` into its response.
    std::uint32_t add_shape(const Shape& shape, const Element& element, Complex snapshot_kva, Response response);

    void warn(const Element& element, std::string_view message);

    const Settings& settings;
    Circuit circuit;
    std::unordered_map<const Element*, std::uint32_t> branch_of;
    /// Where the model keeps the tap of each of the circuit's regulators.
    std::vector<double*> taps;
    /// Of each bus, by number, in the order of their first use.
    std::vector<std::vector<std::pair<std::uint32_t, NodeId>>> nodes_of_bus;
    std::unordered_map<std::string, std::uint32_t> bus_named;

private:
    struct ShapeUse {
        const Shape* shape;
        const Element* element;
        Complex snapshot_kva;
        Response response;

        [[nodiscard]] LoadShape steps() const;
    };

    std::uint32_t bus(const Element& element, const std::string& name);
    std::uint32_t keep_shape(LoadShape shape);
    void make_shapes();
    void drop_false_neutrals();
    void check_loads_are_fed() const;

    Purpose purpose_;
    std::unordered_map<std::string, Supply> supply_;
    std::vector<ShapeUse> uses_;
    std::unordered_map<const Shape*, std::uint32_t> shared_shapes_;
    std::unordered_multimap<std::size_t, std::uint32_t> shapes_by_hash_;
    std::vector<const Element*> owner_of_load_;
    std::size_t steps_ = 0;
};

}  // namespace plugsim::power::opendss
