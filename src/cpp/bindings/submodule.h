// Each binding file defines one submodule of spssx._core, with a stub of the same name.
#pragma once

#include <pybind11/pybind11.h>

#include <map>
#include <string>

namespace spssx {

using Binder = void (*)(pybind11::module_&);

inline std::map<std::string, Binder>& submodules() {
  static std::map<std::string, Binder> binders;
  return binders;
}

}  // namespace spssx

#define SPSSX_SUBMODULE(name, variable)                                                    \
  static void bind_##name(pybind11::module_&);                                             \
  static const bool bound_##name = spssx::submodules().emplace(#name, bind_##name).second; \
  static void bind_##name(pybind11::module_& variable)
