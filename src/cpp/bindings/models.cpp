#include "bindings/engine.h"
#include "bindings/submodule.h"
#include "engine/models/parts/field.h"
#include "engine/models/parts/timing_questions.h"
#include "engine/models/parts/triphones.h"
#include "engine/text/label_file.h"

namespace spssx {
namespace {

template <class Work>
auto knowing_all(Work work) {
  try {
    return work();
  } catch (const NeedsNewer& unknown) {
    throw std::invalid_argument(unknown.reason);
  }
}

// Each entry's name, type, shape and bytes, which are not copied.
py::list entries_of(const py::object& self) {
  py::list rows;
  for (const auto& [name, entry] : self.cast<const ArchiveHandle&>().archive->entries()) {
    const Array<std::uint8_t> bytes(Index(entry.bytes.size()),
                                    reinterpret_cast<const std::uint8_t*>(entry.bytes.data()), self);
    py::list shape;
    for (const Index size : entry.shape) shape.append(size);
    rows.append(py::make_tuple(str_of(name), int(entry.type), shape, bytes));
  }
  return rows;
}

py::tuple as_arrays(Gaussians gaussians) {
  return py::make_tuple(to_array(std::move(gaussians.mean)), to_array(std::move(gaussians.variance)));
}

py::tuple states(const ModelHandle& self, const py::object& contexts, const py::object& durations) {
  const HeldContexts held(contexts);
  const auto frames = table_of<std::int64_t>(durations, "durations");
  self.model->check(held.contexts, frames.view());
  return as_arrays(without_gil([&] { return self.model->states(held.contexts, frames.view()); }));
}

// Of a Python `Request`.
template <class Work>
auto with_request(const Model& model, const py::object& given, Work work) {
  const HeldContexts held(given.attr("contexts"));
  const auto durations = table_of<std::int64_t>(given.attr("durations"), "durations");
  const Table natural = table_of<double>(given.attr("natural"), "natural");
  require(durations.cols > 0 && held.contexts.size() > 0 && model.stream != Stream::kDuration,
          "there is nothing to generate");
  model.check(held.contexts, durations.view());
  Request request{&held.contexts, durations.view(), {}, nullptr, natural.view()};
  Array<bool> voiced;
  if (!given.attr("voiced").is_none())
    request.voiced = span(voiced = Array<bool>(given.attr("voiced")), "voiced", request.frames());
  GlobalVariance spread;
  if (const py::object usual = given.attr("global_variance"); !usual.is_none()) {
    const Array<double> mean(usual.attr("mean")), variance(usual.attr("variance"));
    spread = {{mean.data(), mean.data() + mean.size()},
              {variance.data(), span(variance, "variance", mean.size()).end()}};
    request.global_variance = &spread;
  }
  return without_gil([&] { return work(request); });
}

py::tuple selected(const ModelHandle& self, const py::object& request) {
  Selection made =
      with_request(*self.model, request, [&](const Request& own) { return self.model->selected(own); });
  return py::make_tuple(as_arrays(std::move(made.gaussians)), to_array(made.objectives));
}

py::tuple memberships(const ArchiveHandle& trees, const py::object& contexts) {
  const HeldContexts held(contexts);
  const StateRegions found = without_gil([&] { return Regions(trees.group()).of(held.contexts); });
  return py::make_tuple(to_array(found.starts), to_array(found.regions), to_array(found.weights));
}

Array<float> read_factor(const std::string& pattern, const py::tuple& labels) {
  const Factor factor(pattern);
  std::vector<float> numbers;
  for (const std::string_view label : texts_of(labels)) numbers.push_back(factor.read(label));
  return to_array(numbers);
}

py::tuple read_label(const py::str& text, const py::str& where, Index first_line) {
  const LabelFile file = parse_label(utf8_of(text), utf8_of(where), first_line);
  py::list contexts;
  for (const std::string& context : file.label.contexts) contexts.append(str_of(context));
  return py::make_tuple(contexts, to_array(file.label.times), to_array(file.state_times));
}

void bind_labels(py::module_& m) {
  py::list pauses;
  for (const std::string_view name : pause_names()) pauses.append(str_of(name));
  m.attr("PAUSES") = pauses, m.attr("MOST_PHONES") = kMostPhones;
  m.attr("MOST_QUESTIONS") = kMostQuestions, m.attr("MOST_PATTERNS") = kMostPatterns;
  m.def("around_phone", [](std::string_view context) {
    const std::string_view phone = phone_of(context);
    return py::make_tuple(context.substr(0, std::size_t(phone.data() - context.data())), phone);
  });
  m.def("parse_label", read_label);
  m.def("read_factor", read_factor);
  m.def("factor_parts", [](const std::string& pattern) {
    const Factor factor(pattern);
    return py::make_tuple(factor.before(), factor.group(), factor.after());
  });
  m.def("with_timing", [](const Array<Word>& answers, const Array<std::int64_t>& durations, bool of_states) {
    return to_array(with_timing(matrix(answers, "answers"), matrix(durations, "durations"), of_states));
  });
  m.def("triphone_keys", [](const py::tuple& labels, const py::tuple& phones) {
    return to_array(triphone_keys(texts_of(labels), texts_of(phones)));
  });
}

}  // namespace

SPSSX_SUBMODULE(models, m) {
  bind_labels(m);
  m.def("memberships", memberships);
  py::class_<ArchiveHandle>(m, "Archive")
      .def(py::init([](const py::bytes& data) {
        return knowing_all([&] { return ArchiveHandle{std::make_shared<const Archive>(content_of(data))}; });
      }))
      .def("entries", entries_of);
  py::class_<ModelHandle>(m, "Model")
      .def(py::init([](const ArchiveHandle& stored, int stream) {
        require(stream >= 0 && stream < int(std::size(kStreamNames)), "there is no such stream");
        return knowing_all([&] { return ModelHandle{load_model(stored.group(), Stream(stream))}; });
      }))
      .def("states", states)
      .def("selected", selected)
      .def("generate",
           [](const ModelHandle& self, const py::object& request) {
             return to_array(with_request(*self.model, request,
                                          [&](const Request& own) { return self.model->generate(own); }));
           })
      .def("describe", [](const ModelHandle& self) {
        const Model& model = *self.model;
        return py::make_tuple(model.summary(), model.rows, to_array(model.windows), model.continuous,
                              model.chained);
      });
}

}  // namespace spssx
