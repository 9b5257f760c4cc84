// Small symmetric systems of equations, such as the normal equations of a least-squares fit.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "wbs/dsp/math.hpp"

namespace wbs::dsp {

// The lower triangle of a symmetric matrix, row after row.
template <std::size_t Capacity>
using Triangle = std::array<float, Capacity*(Capacity + 1) / 2>;

constexpr std::size_t triangle_index(std::size_t row, std::size_t column) { return row * (row + 1) / 2 + column; }

// L with L L' = A + ridge I, where A is positive semidefinite and ridge is above 0. About size^3 / 6 products.
template <std::size_t Capacity>
class Cholesky {
 public:
  using Vector = std::array<float, Capacity>;

  Cholesky(const Triangle<Capacity>& matrix, std::size_t size, float ridge) : root_(matrix), size_(size) {
    for (std::size_t row = 0; row < size; ++row) {
      for (std::size_t column = 0; column <= row; ++column) {
        float rest = at(row, column);
        for (std::size_t k = 0; k < column; ++k) rest -= at(row, k) * at(column, k);
        // Only rounding can make what is left of the diagonal negative.
        root_[triangle_index(row, column)] =
            column < row ? rest / at(column, column) : math::sqrt(std::max(rest + ridge, ridge));
      }
    }
  }

  // An element of L; the column is at most the row.
  [[nodiscard]] float at(std::size_t row, std::size_t column) const { return root_[triangle_index(row, column)]; }

  // The x with (A + ridge I) x = b.
  [[nodiscard]] Vector solve(Vector b) const {
    for (std::size_t row = 0; row < size_; ++row) {
      for (std::size_t k = 0; k < row; ++k) b[row] -= at(row, k) * b[k];
      b[row] /= at(row, row);
    }
    for (std::size_t row = size_; row-- > 0;) {
      for (std::size_t k = row + 1; k < size_; ++k) b[row] -= at(k, row) * b[k];
      b[row] /= at(row, row);
    }
    return b;
  }

 private:
  Triangle<Capacity> root_;
  std::size_t size_;
};

}  // namespace wbs::dsp
