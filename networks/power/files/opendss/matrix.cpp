#include "networks/power/files/opendss/matrix.hpp"

#include "networks/power/model/elements.hpp"

namespace plugsim::power::opendss {

Matrix Matrix::from_sequences(std::size_t order, Complex positive, Complex zero) {
    Matrix matrix{order};
    for (std::size_t row = 0; row < order; ++row) {
        for (std::size_t column = 0; column < order; ++column) {
            matrix(row, column) = (row == column ? zero + 2.0 * positive : zero - positive) / 3.0;
        }
    }
    return matrix;
}

void Matrix::connect(std::size_t from, std::size_t to, Complex admittance) {
    (*this)(from, from) += admittance;
    (*this)(to, to) += admittance;
    (*this)(from, to) -= admittance;
    (*this)(to, from) -= admittance;
}

void Matrix::eliminate(std::size_t conductor) {
    Matrix& self = *this;
    const Complex pivot = self(conductor, conductor);
    for (std::size_t row = 0; row < order_; ++row) {
        if (row == conductor) {
            continue;
        }
        const Complex factor = pivot == 0.0 ? 0.0 : self(row, conductor) / pivot;
        for (std::size_t column = 0; column < order_; ++column) {
            const Complex before = self(row, column);
            const Complex after = before - factor * self(conductor, column);
            // What is left of two terms that cancel is rounding, and must not become the next pivot.
            self(row, column) = std::abs(after) <= 1e-14 * std::abs(before) ? 0.0 : after;
        }
        self(row, conductor) = 0;
    }
    for (std::size_t column = 0; column < order_; ++column) {
        self(conductor, column) = 0;
    }
}

Matrix Matrix::without(std::size_t conductor) const {
    Matrix rest{order_ - 1};
    for (std::size_t row = 0; row < rest.order_; ++row) {
        for (std::size_t column = 0; column < rest.order_; ++column) {
            rest(row, column) = (*this)(row < conductor ? row : row + 1, column < conductor ? column : column + 1);
        }
    }
    return rest;
}

std::optional<Matrix> Matrix::inverse() const {
    auto cells = inverse_of(cells_);
    if (!cells) {
        return std::nullopt;
    }
    Matrix inverted{order_};
    inverted.cells_ = std::move(*cells);
    return inverted;
}

Matrix Matrix::in_series() const {
    Matrix both{2 * order_};
    for (std::size_t row = 0; row < both.order_; ++row) {
        for (std::size_t column = 0; column < both.order_; ++column) {
            const Complex value = (*this)(row % order_, column % order_);
            both(row, column) = (row < order_) == (column < order_) ? value : -value;
        }
    }
    return both;
}

}  // namespace plugsim::power::opendss
