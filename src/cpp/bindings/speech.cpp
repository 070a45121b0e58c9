#include "engine/speech/speech.h"

#include "bindings/engine.h"
#include "bindings/submodule.h"
#include "engine/speech/aperiodicity.h"
#include "engine/speech/spectrum.h"
#include "engine/speech/timing.h"

namespace spssx {
namespace {

using Doubles = Array<double>;

struct VoiceHandle {
  std::shared_ptr<const Voice> voice;
};

// Of a Python `Features`.
Features features_of(const py::object& given, Index spectrum_size = kAny, Index aperiodicity_size = kAny) {
  const Doubles spectrum(given.attr("spectrum")), log_f0(given.attr("log_f0")),
      bands(given.attr("aperiodicity"));
  const auto pitch = span(log_f0, "log_f0");
  Features features{Table(matrix(spectrum, "spectrum", pitch.size, spectrum_size)),
                    Table({pitch.data, pitch.size, 1}),
                    Table(matrix(bands, "aperiodicity", pitch.size, aperiodicity_size))};
  require_finite(spectrum, "spectrum"), require_finite(bands, "aperiodicity");
  require(pitch.size > 0, "the trajectories have no frames");
  return features;
}

Features features_of(const py::object& given, const FeatureSpec& spec) {
  return features_of(given, spec.spectrum_size, spec.aperiodicity_size);
}

py::tuple as_arrays(Features features) {
  return py::make_tuple(to_array(std::move(features.spectrum)), to_array(features.log_f0.values),
                        to_array(std::move(features.aperiodicity)));
}

py::tuple as_lists(const Timeline& timeline) {
  const auto rows = [](const std::vector<Timed>& spans) {
    py::list list;
    for (const Timed& each : spans)
      list.append(py::make_tuple(str_of(each.text), each.start, each.end, str_of(each.context),
                                 each.first_character, each.end_character));
    return list;
  };
  return py::make_tuple(rows(timeline.phones), rows(timeline.words), rows(timeline.marks));
}

std::vector<double> times_of(const py::object& times) { return table_of<double>(times, "times").values; }

// Of a Python `Label`.
void write_label(Speech& speech, const py::object& given, bool keep_timing) {
  Label label;
  for (const py::handle context : given.attr("contexts")) label.contexts.push_back(utf8_of(py::str(context)));
  label.times = times_of(given.attr("times"));
  for (const py::handle word : given.attr("words")) {
    const auto number = [&](const char* name) { return word.attr(name).cast<Index>(); };
    label.words.push_back({utf8_of(word.attr("text")), number("first_phone"), number("end_phone"),
                           number("start"), number("end")});
  }
  speech.write(std::move(label), keep_timing);
}

// These three give None once there is nothing more to be had without more text.
py::object next_lines(Speech& speech) {
  std::vector<std::string> lines;
  if (without_gil([&] { return speech.show(lines); }) != Speech::kReady) return py::none();
  py::list list;
  for (const std::string& line : lines) list.append(str_of(line));
  return list;
}

py::object next_plan(Speech& speech) {
  Plan plan;
  if (without_gil([&] { return speech.plan(plan); }) != Speech::kReady) return py::none();
  return py::make_tuple(as_arrays(std::move(plan.features)), as_lists(plan.timeline));
}

py::object next_block(Speech& speech) {
  Block block;
  if (without_gil([&] { return speech.read(block); }) != Speech::kReady) return py::none();
  return py::make_tuple(to_array(block.samples), as_lists(block.timeline));
}

Array<std::int64_t> durations_of(const VoiceHandle& self, const py::object& contexts,
                                 const py::object& times) {
  const HeldContexts held(contexts);
  const std::vector<double> kept = times_of(times);
  return to_array(without_gil([&] { return state_durations(*self.voice, held.contexts, kept); }));
}

py::tuple generate(const VoiceHandle& self, const py::object& contexts, const Array<std::int64_t>& durations,
                   bool sharpen, const py::object& natural) {
  const HeldContexts held(contexts);
  const auto frames = matrix(durations, "durations");
  const Features recorded = natural.is_none() ? Features() : features_of(natural);
  return as_arrays(without_gil([&] {
    return generate_features(*self.voice, held.contexts, frames, sharpen,
                             recorded.frames() ? &recorded : nullptr);
  }));
}

// These take an archive with `features`, and perhaps `synthesis`.
Array<float> vocode(const ArchiveHandle& settings, const py::object& given) {
  const FeatureSpec spec(settings.group() / "features");
  Features features = features_of(given, spec);
  Array<float> samples(features.frames() * spec.frame_shift);
  const auto out = out_span(samples);
  without_gil([&] {
    make_vocoder(std::move(features), spec, Synthesis(settings.group() / "synthesis"))->read(0, out);
  });
  return samples;
}

Doubles mel_cepstra(const ArchiveHandle& settings, const Doubles& given) {
  const FeatureSpec spec(settings.group() / "features");
  Table spectrum(matrix(given, "spectrum", kAny, spec.spectrum_size));
  require_finite(given, "spectrum");
  const Synthesis synthesis(settings.group() / "synthesis");
  return to_array(without_gil([&] {
    prepare_spectrum(spectrum, spec, synthesis.postfilter);
    return as_mel_cepstra(std::move(spectrum), spec);
  }));
}

void bind_conversions(py::module_& m) {
  m.def("vocode", vocode);
  m.def("mel_cepstra", mel_cepstra);
  m.def("low_pass_filters", [](const ArchiveHandle& settings, const Doubles& rows) {
    return to_array(
        low_pass_filters(matrix(rows, "aperiodicity"), FeatureSpec(settings.group() / "features")));
  });
  m.def("filter_coefficients", [](const Doubles& series, double alpha) {
    Table b(matrix(series, "series"));
    to_filter_coefficients(b.view(), alpha);
    return to_array(std::move(b));
  });
  m.def("mlsa_sections", [](const Doubles& b, double alpha) {
    require(matrix(b, "b").cols > 1, "b must have two columns or more"), require_finite(b, "b");
    return mlsa_sections(matrix(b, "b"), alpha);
  });
}

}  // namespace

SPSSX_SUBMODULE(speech, m) {
  bind_conversions(m);
  py::dict controls;
  for (const ControlRange& range : kControlRanges)
    controls[range.name] = py::make_tuple(range.low, range.high);
  m.attr("CONTROLS") = controls;
  py::class_<VoiceHandle>(m, "Voice")
      .def(py::init([](const py::bytes& data, const py::str& where) {
        const Content content = content_of(data);
        const std::string name = utf8_of(where);
        return VoiceHandle{without_gil([&] { return Voice::open(content, name); })};
      }))
      .def("archive", [](const VoiceHandle& self) { return ArchiveHandle{self.voice->archive}; })
      .def("model",
           [](const VoiceHandle& self, int stream) {
             require(stream >= 0 && stream < int(std::size(kStreamNames)), "there is no such stream");
             return ModelHandle{{self.voice, &self.voice->model(Stream(stream))}};
           })
      .def("state_durations", durations_of)
      .def("generate", generate);
  py::class_<Speech>(m, "Speech")
      .def(py::init([](const VoiceHandle& voice) {
        auto speech = std::make_unique<Speech>(voice.voice);
        speech->warn = log_warning;
        return speech;
      }))
      .def("set", &Speech::set)
      .def("set_lexicon", [](Speech& self, std::string lexicon,
                             const py::str& where) { self.set_lexicon(std::move(lexicon), utf8_of(where)); })
      .def("write_text", [](Speech& self, const py::str& text) { self.write(utf8_of(text)); })
      .def("write_label", write_label)
      .def("write_features",
           [](Speech& self, const py::object& given) {
             self.write(Plan{features_of(given, self.voice().spec), {}});
           })
      .def("end", &Speech::end)
      .def("next_lines", next_lines)
      .def("next_plan", next_plan)
      .def("next_block", next_block);
}

}  // namespace spssx
