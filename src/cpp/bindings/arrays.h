// Checked views of numpy arrays. A wrong shape raises ValueError with the argument's name.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <stdexcept>
#include <string>

#include "view.h"

namespace spssx {

namespace py = pybind11;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

constexpr Index kAny = -1;

inline void require(bool holds, const char* message) {
  if (!holds) throw std::invalid_argument(message);
}

inline std::string shape_text(const Index* first, const Index* last) {
  std::string text;
  for (auto size = first; size != last; ++size)
    text += (size == first ? "" : ", ") + (*size == kAny ? "any" : std::to_string(*size));
  return "(" + text + ")";
}

inline void require_shape(const py::array& array, const char* name, std::initializer_list<Index> shape) {
  const auto fits = [](Index wanted, Index found) { return wanted == kAny || wanted == found; };
  if (array.ndim() == Index(shape.size()) && std::equal(shape.begin(), shape.end(), array.shape(), fits))
    return;
  throw std::invalid_argument(std::string(name) + " has shape " +
                              shape_text(array.shape(), array.shape() + array.ndim()) +
                              ", but must have shape " + shape_text(shape.begin(), shape.end()));
}

template <class T>
Span<const T> span(const Array<T>& array, const char* name, Index size = kAny) {
  require_shape(array, name, {size});
  return {array.data(), array.shape(0)};
}

template <class T>
Matrix<const T> matrix(const Array<T>& array, const char* name, Index rows = kAny, Index cols = kAny) {
  require_shape(array, name, {rows, cols});
  return {array.data(), array.shape(0), array.shape(1)};
}

template <class T>
Cube<const T> cube(const Array<T>& array, const char* name, Index rows = kAny, Index cols = kAny,
                   Index depth = kAny) {
  require_shape(array, name, {rows, cols, depth});
  return {array.data(), array.shape(0), array.shape(1), array.shape(2)};
}

// Writable views of arrays that a binding has just made.
template <class T>
Span<T> out_span(Array<T>& array) {
  return {array.mutable_data(), array.size()};
}

template <class T>
Matrix<T> out_matrix(Array<T>& array) {
  return {array.mutable_data(), array.shape(0), array.shape(1)};
}

template <class T>
Cube<T> out_cube(Array<T>& array) {
  return {array.mutable_data(), array.shape(0), array.shape(1), array.shape(2)};
}

template <class T>
Array<T> to_array(const std::vector<T>& values) {
  return Array<T>(Index(values.size()), values.data());
}

// Raises for the first element that `allowed` rejects, naming its index.
template <class T, class Allowed>
void require_each(const Array<T>& array, const char* name, const char* must_be, Allowed allowed) {
  const T* end = array.data() + array.size();
  const T* bad = std::find_if_not(array.data(), end, allowed);
  if (bad == end) return;
  std::string index;
  for (Index axis = array.ndim() - 1, rest = bad - array.data(); axis >= 0; rest /= array.shape(axis--))
    index = (axis ? ", " : "") + std::to_string(rest % array.shape(axis)) + index;
  throw std::invalid_argument(std::string(name) + "[" + index + "] is " + std::to_string(*bad) +
                              ", but must be " + must_be);
}

template <class T>
void require_finite(const Array<T>& array, const char* name) {
  require_each(array, name, "finite", [](T value) { return std::isfinite(value); });
}

// Offsets cut `total` rows into consecutive runs.
inline Span<const std::int64_t> offsets(const Array<std::int64_t>& array, const char* name, Index total,
                                        Index size = kAny) {
  const auto view = span(array, name, size);
  if (view.size == 0 || view[0] != 0 || view[view.size - 1] != total ||
      !std::is_sorted(view.begin(), view.end()))
    throw std::invalid_argument(std::string(name) + " must rise from 0 to " + std::to_string(total));
  return view;
}

}  // namespace spssx
