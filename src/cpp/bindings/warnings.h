// The engine's strings and warnings, as Python meets them.
#pragma once

#include <pybind11/pybind11.h>

#include <string>
#include <string_view>

#include "engine/error.h"

namespace spssx {

// A lone surrogate becomes U+FFFD, so that positions in the text still hold.
inline std::string utf8_of(const pybind11::str& text) {
  const auto bytes = pybind11::reinterpret_steal<pybind11::bytes>(
      PyUnicode_AsEncodedString(text.ptr(), "utf-8", "surrogatepass"));
  if (!bytes) throw pybind11::error_already_set();
  std::string utf8 = bytes;
  for (std::size_t at = 0; (at = utf8.find('\xED', at)) != utf8.npos; at += 3)
    if (utf8[at + 1] & 0x20) utf8.replace(at, 3, "\xEF\xBF\xBD");
  return utf8;
}

// Bytes that are not UTF-8 become U+FFFD.
inline pybind11::str str_of(std::string_view utf8) {
  PyObject* text = PyUnicode_DecodeUTF8(utf8.data(), Py_ssize_t(utf8.size()), "replace");
  if (!text) throw pybind11::error_already_set();
  return pybind11::reinterpret_steal<pybind11::str>(text);
}

// A `Warn` that writes to the logger "spssx", with or without the GIL.
inline void log_warning(const std::string& message) {
  pybind11::gil_scoped_acquire gil;
  pybind11::module_::import("spssx._errors").attr("log").attr("warning")("%s", str_of(message));
}

// Gives what `work` returns. It must touch no Python object.
template <class Work>
auto without_gil(Work work) {
  pybind11::gil_scoped_release released;
  return work();
}

}  // namespace spssx
