#include <map>

#include "band/windows.h"
#include "bindings/engine.h"
#include "bindings/submodule.h"
#include "engine/models/parts/phone_inputs.h"
#include "network/adamw.h"
#include "network/layers.h"

namespace spssx {
namespace {

using Writable = py::array_t<float, py::array::c_style>;

Array<float> shaped_like(Matrix<const float> rows) { return Array<float>({rows.rows, rows.cols}); }

Array<float> run_depthwise(const Array<float>& x, const Array<float>& taps, const Array<std::int64_t>& cuts) {
  const auto in = matrix(x, "x"), weights = matrix(taps, "taps", kAny, in.cols);
  const auto edges = offsets(cuts, "offsets", in.rows);
  Array<float> y = shaped_like(in);
  const auto out = out_matrix(y);
  without_gil([&] {
    for (Index u = 0; u + 1 < edges.size; ++u)
      depthwise(in.slice(edges[u], edges[u + 1]), weights, out.slice(edges[u], edges[u + 1]));
  });
  return y;
}

py::tuple run_depthwise_backward(const Array<float>& x, const Array<float>& taps,
                                 const Array<std::int64_t>& cuts, const Array<float>& by_y) {
  const auto in = matrix(x, "x"), weights = matrix(taps, "taps", kAny, in.cols);
  const auto given = matrix(by_y, "by_y", in.rows, in.cols);
  const auto edges = offsets(cuts, "offsets", in.rows);
  Array<float> by_x = shaped_like(in);
  const auto out = out_matrix(by_x);
  TableOf<float> by_taps(weights.rows, weights.cols);
  without_gil([&] {
    for (Index u = 0; u + 1 < edges.size; ++u) {
      const Index first = edges[u], end = edges[u + 1];
      depthwise_backward(in.slice(first, end), weights, given.slice(first, end), out.slice(first, end),
                         by_taps.view());
    }
  });
  return py::make_tuple(by_x, to_array(std::move(by_taps)));
}

py::tuple run_normalise(const Array<float>& x) {
  const auto in = matrix(x, "x");
  Array<float> y = shaped_like(in), gain(in.rows);
  const auto out = out_matrix(y);
  const auto gains = out_span(gain);
  without_gil([&] { normalise(in, out, gains); });
  return py::make_tuple(y, gain);
}

Array<float> run_normalise_backward(const Array<float>& y, const Array<float>& gain,
                                    const Array<float>& by_y) {
  const auto normalised = matrix(y, "y"), given = matrix(by_y, "by_y", normalised.rows, normalised.cols);
  const auto gains = span(gain, "gain", normalised.rows);
  Array<float> by_x = shaped_like(normalised);
  const auto out = out_matrix(by_x);
  without_gil([&] { normalise_backward(normalised, gains, given, out); });
  return by_x;
}

void run_adamw(const Array<float>& gradient, Writable momentum, Writable square, Writable weights, float rate,
               float decay, float momentum_share, float square_share) {
  const Index size = weights.size();
  require(gradient.size() == size && momentum.size() == size && square.size() == size,
          "the arrays of a step must have one size");
  const Span<float> means(momentum.mutable_data(), size), squares(square.mutable_data(), size),
      moved(weights.mutable_data(), size);
  const Span<const float> given(gradient.data(), size);
  without_gil([&] { adamw({rate, decay, momentum_share, square_share}, given, means, squares, moved); });
}

py::tuple run_generate_backward(const Array<double>& mean, const Array<double>& variance,
                                const Array<std::int64_t>& durations, const Array<bool>& present,
                                const Array<double>& statics, const Array<double>& by_statics) {
  const auto generated = matrix(statics, "statics");
  const auto given = matrix(by_statics, "by_statics", generated.rows, generated.cols);
  const auto means = matrix(mean, "mean", kAny, 3 * generated.cols);
  const StateSequence states{means, matrix(variance, "variance", means.rows, means.cols),
                             span(durations, "durations", means.rows)};
  Index left = generated.rows;
  for (const std::int64_t frames : states.durations) {
    require(frames >= 0 && frames <= left, "the durations must add up to the frames");
    left -= frames;
  }
  require(left == 0, "the durations must add up to the frames");
  const auto kept = span(present, "present", generated.rows);
  Table by_mean(means.rows, means.cols), by_variance(means.rows, means.cols);
  const bool usable = without_gil([&] {
    return generate_backward(states, {kUsualTaps, 3, 3}, kept, generated, given, by_mean.view(),
                             by_variance.view());
  });
  require(usable, "a Gaussian has an impossible mean or variance");
  return py::make_tuple(to_array(std::move(by_mean)), to_array(std::move(by_variance)));
}

py::dict count_inputs(const py::tuple& labels) {
  const std::vector<std::string_view> texts = texts_of(labels);
  std::map<std::string, Index, std::less<>> counts;
  without_gil([&] {
    for (const std::string_view label : texts)
      for_each_input(label, [&](std::string_view name, float) {
        auto known = counts.find(name);
        if (known == counts.end()) known = counts.emplace(name, 0).first;
        ++known->second;
      });
  });
  py::dict found;
  for (const auto& [name, count] : counts) found[str_of(name)] = count;
  return found;
}

Array<float> phone_inputs(const py::tuple& labels, const py::tuple& names) {
  const PhoneInputs inputs(texts_of(names));
  const std::vector<std::string_view> texts = texts_of(labels);
  return to_array(without_gil([&] { return inputs.read(texts); }));
}

}  // namespace

SPSSX_SUBMODULE(network, m) {
  m.def("depthwise", run_depthwise);
  m.def("depthwise_backward", run_depthwise_backward);
  m.def("normalise", run_normalise);
  m.def("normalise_backward", run_normalise_backward);
  m.def("adamw", run_adamw, py::arg("gradient"), py::arg("momentum").noconvert(),
        py::arg("square").noconvert(), py::arg("weights").noconvert(), py::arg("rate"), py::arg("decay"),
        py::arg("momentum_share"), py::arg("square_share"));
  m.def("generate_backward", run_generate_backward);
  m.def("count_inputs", count_inputs);
  m.def("phone_inputs", phone_inputs);
}

}  // namespace spssx
