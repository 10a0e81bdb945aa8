// What a script has defined so far. Each property takes effect as it is read, because in OpenDSS their order matters.
#pragma once

#include <memory>
#include <unordered_map>

#include "networks/power/files/opendss/files.hpp"

namespace plugsim::power::opendss {

inline constexpr std::size_t max_conductors = 24;

class Assembly;
class Model;
struct Element;

struct Class {
    std::string_view name;
    Names properties;
    std::unique_ptr<Element> (*make)(const Model&);
};

/// One end of an element.
struct Terminal {
    std::string bus;                     ///< in lower case
    std::vector<std::uint32_t> numbers;  ///< of the nodes that the script lists after the bus
    std::uint32_t open_phases = 0;       ///< a bit for each

    void connect(const Word& word);
    /// A conductor that the script does not list goes to its own phase, or else to ground, which is 0.
    [[nodiscard]] std::uint32_t number(std::size_t conductor, std::size_t phases) const;
};

/// The part of an element that `like=` does not copy.
struct Identity {
    const Class* type = nullptr;
    std::string name;
    Location where;
    bool enabled = true;
    std::vector<Terminal> terminals;
};

struct Element : Identity {
    Element() = default;
    Element(const Element&) = default;
    Element& operator=(const Element&) = default;
    virtual ~Element() = default;

    /// Takes a property under its full name. False if it is not supported.
    virtual bool set(const Word& word, Model& model) = 0;
    /// Called after each line of properties.
    virtual void settle() {}
    virtual void copy(const Element& other) = 0;
    virtual void add_to(Assembly& /*assembly*/) const {}
    /// Called once all elements have been added.
    virtual void add_controls(Assembly& /*assembly*/) const {}
    /// In proportion to the rated voltage of a terminal. A source's is in volts to ground.
    [[nodiscard]] virtual double level(std::size_t /*terminal*/) const { return 1; }

    /// Such as "line.650632".
    [[nodiscard]] std::string full_name() const;
    /// Throws "line.650632 reason".
    [[noreturn]] void refuse(std::string_view reason) const;
    Terminal& terminal(std::size_t index);

    std::size_t phases = 3;
};

/// Gives a class of element its `copy` and `make`.
template <typename Self, typename Base = Element>
struct ElementOf : Base {
    void copy(const Element& other) override { static_cast<Self&>(*this) = static_cast<const Self&>(other); }
    static std::unique_ptr<Element> make(const Model& model) {
        if constexpr (std::is_constructible_v<Self, const Model&>) {
            return std::make_unique<Self>(model);
        } else {
            return std::make_unique<Self>();
        }
    }
};

/// Stores the word's number in the field of its name. False if there is none.
bool set_number(const Word& word, std::initializer_list<std::pair<std::string_view, double*>> fields);

/// The voltage across one phase of an element that is rated at `kv`.
double phase_volts(double kv, std::size_t phases, bool delta);

/// The admittance of a neutral's path to ground. OpenDSS takes a solid one as a millionth of an ohm.
inline Complex grounding(Complex ohms) { return ohms == 0.0 ? 1e6 : 1.0 / ohms; }

enum class Earth : std::uint8_t { carson, full_carson, deri };
Earth earth_model(const Word& word);

struct Settings {
    double frequency_hz = 60;
    double load_multiplier = 1;
    double generation_multiplier = 1;
    bool controls = true;
    Earth earth = Earth::deri;
    std::vector<double> legal_bases_kv;
    /// To ground, for the buses that have been given one.
    std::unordered_map<std::string, double> bases_v;
};

class Model {
public:
    explicit Model(Files& script_files, double frequency_hz = 60);

    static const Class& class_named(std::string_view name, const Location& where);
    /// Defines an element, or returns the one of that name.
    Element& define(const Class& type, std::string_view name, const Location& where);
    /// Refuses a name that is not defined.
    Element& find(std::string_view type, const Word& name);
    template <typename Type>
    Type& find(std::string_view type, const Word& name) {
        return static_cast<Type&>(find(type, name));
    }
    void edit(Element& element, std::span<const Word> words);
    /// Counts the numbers that shapes hold, which a few words can multiply.
    void count_points(std::size_t count, const Location& where);

    [[nodiscard]] const std::vector<std::unique_ptr<Element>>& elements() const { return elements_; }

    Files& files;
    Settings settings;
    std::vector<std::string> warnings;

private:
    std::vector<std::unique_ptr<Element>> elements_;
    std::unordered_map<std::string, Element*> by_name_;
    std::size_t points_ = 0;
};

// Each file of elements lists its classes.
std::vector<Class> source_classes();
std::vector<Class> line_classes();
std::vector<Class> geometry_classes();
std::vector<Class> transformer_classes();
std::vector<Class> regulator_classes();
std::vector<Class> load_classes();
std::vector<Class> generation_classes();
std::vector<Class> shunt_classes();
std::vector<Class> shape_classes();
std::vector<Class> unmodelled_classes();

}  // namespace plugsim::power::opendss
