#include <functional>

#include "bindings/arrays.h"
#include "bindings/submodule.h"
#include "vocoder/excitation.h"
#include "vocoder/filter.h"
#include "vocoder/world.h"

namespace {

using namespace spssx;

constexpr Index kLargest = 1 << 20;  // of rates, frame shifts and sizes

void require_frames(Index frame_shift, double alpha) {
  require(frame_shift >= 1 && frame_shift <= kLargest, "frame_shift is out of range");
  require(std::abs(alpha) < 1, "alpha must lie between -1 and 1");
}

WorldSynthesiser make_world(const Array<float>& cepstra, const Array<double>& f0,
                            const Array<float>& aperiodicity, const Array<double>& knots, Index rate,
                            Index frame_shift, double alpha) {
  const auto spectra = matrix(cepstra, "cepstra");
  const auto hertz = span(knots, "knots");
  require_frames(frame_shift, alpha);
  require(spectra.rows > 0 && spectra.cols > 0, "cepstra must not be empty");
  require(rate >= 1000 && rate <= kLargest, "rate is out of range");
  require_finite(cepstra, "cepstra"), require_finite(f0, "f0");
  require_finite(aperiodicity, "aperiodicity"), require_finite(knots, "knots");
  require(hertz.size >= 2 && hertz[0] == 0 && 2 * hertz[hertz.size - 1] == rate &&
              std::adjacent_find(hertz.begin(), hertz.end(), std::greater_equal<>()) == hertz.end(),
          "knots must rise from 0 to half the rate");
  return {spectra,
          span(f0, "f0", spectra.rows),
          matrix(aperiodicity, "aperiodicity", spectra.rows, hertz.size),
          hertz,
          rate,
          frame_shift,
          alpha};
}

Array<float> read_world(WorldSynthesiser& world, Index count) {
  require(count >= 0, "count must not be negative");
  Array<float> samples(count);
  const auto out = out_span(samples);
  {
    py::gil_scoped_release released;
    world.read(out);
  }
  return samples;
}

Excitation make_excitation(Index frame_shift, Index taps) {
  require_frames(frame_shift, 0);
  require(taps >= 0 && taps <= kLargest, "taps is out of range");
  return {frame_shift, taps};
}

Array<float> run_excitation(Excitation& excitation, const Array<double>& periods,
                            const Array<float>& low_pass) {
  const auto frames = span(periods, "periods");
  const auto filters = matrix(low_pass, "low_pass", frames.size, excitation.taps());
  require_each(periods, "periods", "0 or at least 1",
               [](double p) { return p == 0 || (p >= 1 && p <= kLargest); });
  require_finite(low_pass, "low_pass");
  Array<float> samples(frames.size * excitation.frame_shift());
  const auto out = out_span(samples);
  {
    py::gil_scoped_release released;
    excitation.run(frames, filters, out);
  }
  return samples;
}

SynthesisFilter make_filter(Index size, Index frame_shift, double alpha, Index stage, Index sections) {
  require_frames(frame_shift, alpha);
  require(size >= 2 && size <= 4096, "size must be from 2 to 4096");
  require(stage >= 0 && stage <= 64 && sections >= 1 && sections <= 64, "stage or sections is out of range");
  return {size, frame_shift, alpha, stage, sections};
}

Array<float> run_filter(SynthesisFilter& filter, const Array<float>& coefficients,
                        const Array<float>& excitation) {
  const auto frames = matrix(coefficients, "coefficients", kAny, filter.size());
  const auto source = span(excitation, "excitation", frames.rows * filter.frame_shift());
  require_finite(coefficients, "coefficients"), require_finite(excitation, "excitation");
  Array<float> samples(source.size, source.data);
  const auto out = out_span(samples);
  {
    py::gil_scoped_release released;
    filter.run(frames, out);
  }
  return samples;
}

}  // namespace

SPSSX_SUBMODULE(vocoder, m) {
  py::class_<WorldSynthesiser>(m, "WorldSynthesiser").def(py::init(&make_world)).def("read", &read_world);
  py::class_<Excitation>(m, "Excitation").def(py::init(&make_excitation)).def("run", &run_excitation);
  py::class_<SynthesisFilter>(m, "SynthesisFilter").def(py::init(&make_filter)).def("run", &run_filter);
}
