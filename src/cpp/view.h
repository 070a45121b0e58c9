// Non-owning views of dense, row-major arrays: what every kernel takes.
#pragma once

#include <cstddef>
#include <type_traits>
#include <vector>

namespace spssx {

using Index = std::ptrdiff_t;

template <class T>
struct Span {
  T* data = nullptr;
  Index size = 0;

  Span() = default;
  Span(T* first, Index count) : data(first), size(count) {}
  template <class U>
  Span(Span<U> other) : data(other.data), size(other.size) {}
  Span(std::vector<std::remove_const_t<T>>& values) : Span(values.data(), Index(values.size())) {}
  Span(const std::vector<std::remove_const_t<T>>& values) : Span(values.data(), Index(values.size())) {}

  T& operator[](Index i) const { return data[i]; }
  T* begin() const { return data; }
  T* end() const { return data + size; }
  Span slice(Index first, Index last) const { return {data + first, last - first}; }
};

template <class T>
struct Matrix {
  T* data = nullptr;
  Index rows = 0, cols = 0;

  Matrix() = default;
  Matrix(T* first, Index row_count, Index col_count) : data(first), rows(row_count), cols(col_count) {}
  template <class U>
  Matrix(Matrix<U> other) : data(other.data), rows(other.rows), cols(other.cols) {}

  T* operator[](Index row) const { return data + row * cols; }
  Matrix slice(Index first, Index last) const { return {(*this)[first], last - first, cols}; }
};

template <class T>
struct Cube {
  T* data = nullptr;
  Index rows = 0, cols = 0, depth = 0;

  Cube() = default;
  Cube(T* first, Index row_count, Index col_count, Index lanes)
      : data(first), rows(row_count), cols(col_count), depth(lanes) {}
  template <class U>
  Cube(Cube<U> other) : data(other.data), rows(other.rows), cols(other.cols), depth(other.depth) {}

  T* operator()(Index row, Index col) const { return data + (row * cols + col) * depth; }
  Cube slice(Index first, Index last) const { return {(*this)(first, 0), last - first, cols, depth}; }
};

}  // namespace spssx
