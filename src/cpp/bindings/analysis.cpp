#include "bindings/arrays.h"
#include "bindings/submodule.h"
#include "vocoder/cheaptrick.h"
#include "vocoder/d4c.h"
#include "vocoder/stonemask.h"

namespace spssx {
namespace {

constexpr Index kLongestWindow = 1 << 20;

struct Analysed {
  Span<const double> samples;
  Span<const std::int64_t> centres;
};

Analysed analysed(const Array<double>& samples, const Array<std::int64_t>& centres) {
  const Analysed found{span(samples, "samples"), span(centres, "centres")};
  require(found.samples.size > 0, "samples must not be empty");
  require_finite(samples, "samples");
  require_each(centres, "centres", "near the samples",
               [&](auto n) { return n >= 0 && n < found.samples.size + kLongestWindow; });
  return found;
}

Array<double> envelopes(const Array<double>& samples, const Array<std::int64_t>& centres,
                        const Array<double>& periods, Index size) {
  const Analysed in = analysed(samples, centres);
  const auto lengths = span(periods, "periods", in.centres.size);
  require(size >= 16 && size <= kLongestWindow && (size & (size - 1)) == 0,
          "size must be a power of two from 16 up");
  require_each(periods, "periods", "from 4 to (size - 3) / 3",
               [=](double p) { return p >= 4 && p <= (size - 3) / 3.0; });
  Array<double> log_power({in.centres.size, size / 2 + 1});
  const auto out = out_matrix(log_power);
  {
    py::gil_scoped_release released;
    cheaptrick(in.samples, in.centres, lengths, out);
  }
  return log_power;
}

Array<double> refined_pitch(const Array<double>& samples, const Array<std::int64_t>& centres,
                            const Array<double>& rough) {
  const Analysed in = analysed(samples, centres);
  Array<double> f0(in.centres.size, span(rough, "f0", in.centres.size).data);
  require_each(rough, "f0", "0 or a frequency", [](double f) { return f == 0 || f * kLongestWindow >= 3; });
  const auto out = out_span(f0);
  {
    py::gil_scoped_release released;
    stonemask(in.samples, in.centres, out);
  }
  return f0;
}

Array<double> band_aperiodicity(const Array<double>& samples, Index rate, const Array<std::int64_t>& centres,
                                const Array<double>& hertz, Index bands) {
  const Analysed in = analysed(samples, centres);
  const auto pitch = span(hertz, "hertz", in.centres.size);
  require(bands >= 1 && rate <= kLongestWindow && 2 * kD4cBandHertz * (double(bands) + 1) <= double(rate),
          "the bands must fit under half the rate");
  require_each(hertz, "hertz", "from 0 to a quarter of the rate",
               [=](double f) { return f >= 0 && 4 * f <= double(rate); });
  Array<double> decibels({in.centres.size, bands});
  const auto out = out_matrix(decibels);
  {
    py::gil_scoped_release released;
    d4c(in.samples, rate, in.centres, pitch, out);
  }
  return decibels;
}

}  // namespace

SPSSX_SUBMODULE(analysis, m) {
  m.def("cheaptrick", envelopes);
  m.def("stonemask", refined_pitch);
  m.def("d4c", band_aperiodicity);
}

}  // namespace spssx
