// The small square matrices of one element.
#pragma once

#include "networks/power/model/circuit.hpp"

namespace plugsim::power::opendss {

class Matrix {
public:
    explicit Matrix(std::size_t order = 0) : order_{order}, cells_(order * order) {}
    /// The phase matrix of an element with these sequence values.
    static Matrix from_sequences(std::size_t order, Complex positive, Complex zero);

    [[nodiscard]] std::size_t order() const { return order_; }
    [[nodiscard]] const std::vector<Complex>& cells() const { return cells_; }
    Complex& operator()(std::size_t row, std::size_t column) { return cells_[row * order_ + column]; }
    Complex operator()(std::size_t row, std::size_t column) const { return cells_[row * order_ + column]; }

    /// Adds an admittance between two conductors.
    void connect(std::size_t from, std::size_t to, Complex admittance);
    /// Kron's reduction of one conductor, whose row and column become zero.
    void eliminate(std::size_t conductor);
    [[nodiscard]] Matrix without(std::size_t conductor) const;
    /// Nothing if the matrix is singular.
    [[nodiscard]] std::optional<Matrix> inverse() const;
    /// The matrix over both terminals of an element with this series admittance.
    [[nodiscard]] Matrix in_series() const;

private:
    std::size_t order_;
    std::vector<Complex> cells_;
};

}  // namespace plugsim::power::opendss
