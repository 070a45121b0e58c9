// The engine's tables, contexts and archives, as Python meets them.
#pragma once

#include "bindings/arrays.h"
#include "bindings/warnings.h"
#include "engine/models/model.h"

namespace spssx {

struct ArchiveHandle {
  std::shared_ptr<const Archive> archive;

  Group group() const { return Group(archive); }
};

struct ModelHandle {
  std::shared_ptr<const Model> model;
};

// The bytes stay where they are, and alive.
inline Content content_of(const py::bytes& data) {
  const auto release = [](const py::bytes* held) {
    py::gil_scoped_acquire gil;
    delete held;
  };
  return {std::string_view(data), std::shared_ptr<const py::bytes>(new py::bytes(data), release)};
}

// With no copy.
template <class T>
Array<T> to_array(TableOf<T> table) {
  auto held = std::make_unique<std::vector<T>>(std::move(table.values));
  const py::capsule owner(held.get(), [](void* values) { delete static_cast<std::vector<T>*>(values); });
  return Array<T>({table.rows, table.cols}, held.release()->data(), owner);
}

// They last as long as the tuple.
inline std::vector<std::string_view> texts_of(const py::tuple& texts) {
  std::vector<std::string_view> views;
  for (const py::handle text : texts) {
    Py_ssize_t size = 0;
    const char* data = PyUnicode_AsUTF8AndSize(text.ptr(), &size);
    if (!data) throw py::error_already_set();
    views.emplace_back(data, std::size_t(size));
  }
  return views;
}

// Of a Python `Contexts`.
struct HeldContexts {
  explicit HeldContexts(const py::handle given)
      : labels(given.attr("labels")),
        contexts(texts_of(labels), factors, matrix(Array<Word>(given.attr("answers")), "answers")) {
    for (const py::handle factor : given.attr("factors"))
      factors.emplace_back(std::string(py::str(factor.attr("pattern"))));
  }

  py::tuple labels;
  std::vector<Factor> factors;
  Contexts contexts;
};

// None gives a table with no columns.
template <class T>
TableOf<T> table_of(const py::handle given, const char* name) {
  return given.is_none() ? TableOf<T>()
                         : TableOf<T>(matrix(Array<T>(py::reinterpret_borrow<py::object>(given)), name));
}

}  // namespace spssx
