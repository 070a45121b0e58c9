#include "bindings/submodule.h"
#include "bindings/warnings.h"
#include "interrupt.h"
#include "simd/dispatch.h"

namespace py = pybind11;

namespace {

// Signals reach the main thread alone; a pool's threads are stopped through their `stop` event.
void raise_if_interrupted() {
  py::gil_scoped_acquire gil;
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  py::module_::import("spssx._interrupt").attr("raise_if_stopped")();
}

void move_bar(double share) {
  py::gil_scoped_acquire gil;
  py::module_::import("spssx._progress").attr("report_share")(share);
}

void raise_input_error(std::exception_ptr thrown) {
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const spssx::Error& error) {
    py::set_error(py::module_::import("spssx._errors").attr("InputError"), spssx::str_of(error.what()));
  }
}

}  // namespace

PYBIND11_MODULE(_core, core) {
  spssx::set_interrupt_hook(raise_if_interrupted);
  spssx::set_progress_hook(move_bar);
  py::register_local_exception_translator(raise_input_error);
  core.def("set_vector_path", spssx::set_vector_path, py::arg("enabled"));
  core.def("set_byte_dot_path", spssx::set_byte_dot_path, py::arg("enabled"));
  for (const auto& [name, bind] : spssx::submodules()) {
    auto submodule = core.def_submodule(name.c_str());
    bind(submodule);
  }
}
