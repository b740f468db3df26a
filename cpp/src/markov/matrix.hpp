// Dense matrices, with just the operations that Markov chains need: none of them subtracts.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

namespace phasefit::runtime {

// The rows or columns [begin, end).
struct Span {
  std::size_t begin, end;
};

// Row-major. A vector is a matrix of one row or one column.
class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t columns, double value = 0)
      : rows_(rows), columns_(columns), entries_(rows * columns, value) {}

  static Matrix identity(std::size_t order) {
    Matrix matrix(order, order);
    for (std::size_t i = 0; i < order; ++i) matrix[i][i] = 1;
    return matrix;
  }

  std::size_t rows() const noexcept { return rows_; }
  std::size_t columns() const noexcept { return columns_; }
  bool has_shape(std::size_t rows, std::size_t columns) const noexcept {
    return rows == rows_ && columns == columns_;
  }
  double* operator[](std::size_t row) noexcept { return entries_.data() + row * columns_; }
  const double* operator[](std::size_t row) const noexcept {
    return entries_.data() + row * columns_;
  }

  double sum() const noexcept { return std::accumulate(entries_.begin(), entries_.end(), 0.0); }

  // Whether so few entries are nonzero that skipping the others beats BLAS.
  bool is_sparse() const noexcept {
    std::size_t allowed = entries_.size() / 16;
    return std::all_of(entries_.begin(), entries_.end(),
                       [&](double entry) { return entry == 0 || allowed-- > 0; });
  }

  Matrix block(Span rows, Span columns) const {
    Matrix part(rows.end - rows.begin, columns.end - columns.begin);
    for (std::size_t i = 0; i < part.rows_; ++i) {
      std::copy_n((*this)[rows.begin + i] + columns.begin, part.columns_, part[i]);
    }
    return part;
  }

  Matrix column(std::size_t index) const { return block({0, rows_}, {index, index + 1}); }

  void set_block(Span rows, Span columns, const Matrix& part) noexcept {
    for (std::size_t i = 0; i < part.rows_; ++i) {
      std::copy_n(part[i], part.columns_, (*this)[rows.begin + i] + columns.begin);
    }
  }

  Matrix& operator+=(const Matrix& other) noexcept {
    for (std::size_t i = 0; i < entries_.size(); ++i) entries_[i] += other.entries_[i];
    return *this;
  }

  friend Matrix operator+(Matrix left, const Matrix& right) {
    left += right;
    return left;
  }

  friend Matrix operator*(double factor, Matrix matrix) {
    for (double& entry : matrix.entries_) entry *= factor;
    return matrix;
  }

  friend Matrix operator/(Matrix matrix, double divisor) {
    for (double& entry : matrix.entries_) entry /= divisor;
    return matrix;
  }

 private:
  std::size_t rows_ = 0, columns_ = 0;
  std::vector<double> entries_;
};

// Writes left * right over the zeros in `product`.
inline void multiply_skipping_zeros(const Matrix& left, const Matrix& right,
                                    Matrix& product) noexcept {
  for (std::size_t i = 0; i < left.rows(); ++i) {
    for (std::size_t k = 0; k < left.columns(); ++k) {
      const double factor = left[i][k];
      if (factor == 0) continue;
      for (std::size_t j = 0; j < right.columns(); ++j) product[i][j] += factor * right[k][j];
    }
  }
}

// A program that has a BLAS points this at it. It may throw, to interrupt a long solution.
inline void (*multiply_large)(const Matrix&, const Matrix&, Matrix&) = multiply_skipping_zeros;

inline Matrix operator*(const Matrix& left, const Matrix& right) {
  constexpr std::size_t least_large = 8000;  // multiplications that repay a call of BLAS
  Matrix product(left.rows(), right.columns());
  if (left.rows() * left.columns() * right.columns() < least_large) {
    multiply_skipping_zeros(left, right, product);
  } else {
    multiply_large(left, right, product);
  }
  return product;
}

inline Matrix kronecker(const Matrix& outer, Matrix inner) {
  if (outer.has_shape(1, 1))
    return *outer[0] == 1 ? std::move(inner) : *outer[0] * std::move(inner);
  const std::size_t rows = inner.rows(), columns = inner.columns();
  Matrix product(outer.rows() * rows, outer.columns() * columns);
  for (std::size_t i = 0; i < product.rows(); ++i) {
    const double *const factors = outer[i / rows], *const row = inner[i % rows];
    for (std::size_t j = 0; j < outer.columns(); ++j) {
      if (factors[j] == 0) continue;
      for (std::size_t k = 0; k < columns; ++k) product[i][j * columns + k] = factors[j] * row[k];
    }
  }
  return product;
}

inline Matrix row_sums(const Matrix& matrix) { return matrix * Matrix(matrix.columns(), 1, 1); }

}  // namespace phasefit::runtime
