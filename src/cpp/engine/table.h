// Rows of numbers that the engine owns.
#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "view.h"

namespace spssx {

template <class T>
struct TableOf {
  Index rows = 0, cols = 0;
  std::vector<T> values;

  TableOf() = default;
  TableOf(Index row_count, Index col_count, T fill = {})
      : rows(row_count), cols(col_count), values(row_count * col_count, fill) {}
  explicit TableOf(Matrix<const T> view) : rows(view.rows), cols(view.cols), values(view.data, view[rows]) {}

  T* operator[](Index row) { return values.data() + row * cols; }
  const T* operator[](Index row) const { return values.data() + row * cols; }
  Matrix<T> view() { return {values.data(), rows, cols}; }
  Matrix<const T> view() const { return {values.data(), rows, cols}; }
};

using Table = TableOf<double>;

// For what a sound voice never gets wrong. Whoever knows the file's name words the error.
[[noreturn]] inline void reject(const std::string& reason) { throw std::invalid_argument(reason); }

inline void expect(bool holds, const char* otherwise) {
  if (!holds) throw std::invalid_argument(otherwise);
}

}  // namespace spssx
