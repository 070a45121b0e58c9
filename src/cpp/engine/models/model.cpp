#include "engine/models/model.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "band/windows.h"
#include "engine/labels/label.h"

namespace spssx {

std::vector<Index> Request::by_phone() const {
  std::vector<Index> lengths;
  for (Index i = 0; i < durations.rows; ++i)
    lengths.push_back(std::accumulate(durations[i], durations[i + 1], Index(0)));
  return lengths;
}

Index Request::frames() const { return std::accumulate(by_state().begin(), by_state().end(), Index(0)); }

std::vector<Index> Request::speech() const {
  std::vector<Index> frames;
  Index phone = 0, t = 0;
  for (const Index length : by_phone()) {
    const bool pause = is_pause(phone_of(contexts->labels()[phone++]));
    for (const Index end = t + length; t < end; ++t)
      if (!pause && (!voiced.size || voiced[t])) frames.push_back(t);
  }
  return frames;
}

Table Request::sharpen(Table trajectory) const {
  if (global_variance) global_variance->apply(trajectory.view(), speech());
  return trajectory;
}

Model::Model(Stream role)
    : stream(role),
      rows(role == Stream::kDuration ? 1 : kStates),
      windows(Matrix<const double>(kUsualTaps, 3, 3)) {}

void Model::check(const Contexts& contexts, Durations durations) const {
  if (!durations.cols || stream == Stream::kDuration) return;
  expect(durations.rows == contexts.size() && durations.cols == rows, "the durations do not fit the states");
  expect(
      std::all_of(durations.data, durations[durations.rows], [](auto n) { return n >= 0 && n >> 31 == 0; }),
      "a duration is out of range");
}

Table Model::generate(const Request& request) const {
  return trajectory(states(*request.contexts, request.durations), request);
}

Table Model::trajectory(const Gaussians& gaussians, const Request& request) const {
  if (stream == Stream::kVoicing) {
    Table first(gaussians.mean.rows, 1);
    for (Index i = 0; i < first.rows; ++i) first[i][0] = gaussians.mean[i][0];
    return repeated(first.view(), request.by_state());
  }
  Table out(request.frames(), gaussians.mean.cols / windows.rows);
  expect(generate_statics({gaussians.mean.view(), gaussians.variance.view(), request.by_state()},
                          windows.view(), continuous ? Span<const bool>() : request.voiced, out.view()),
         "a Gaussian has an impossible mean or variance");
  return request.sharpen(std::move(out));
}

Selection Model::selected(const Request& request) const {
  const Gaussians own = states(*request.contexts, request.durations);
  return {{repeated(own.mean.view(), request.by_state()), repeated(own.variance.view(), request.by_state())},
          {}};
}

Table Model::detail(const Request& request) const {
  Table own = generate(request.plain());
  const Table usual = Model::generate(request.plain());
  for (std::size_t i = 0; i < own.values.size(); ++i) own.values[i] -= usual.values[i];
  return own;
}

Table repeated(Matrix<const double> rows, Span<const std::int64_t> counts) {
  Table out(std::accumulate(counts.begin(), counts.end(), Index(0)), rows.cols);
  for (Index i = 0, t = 0; i < counts.size; ++i)
    for (const Index end = t + counts[i]; t < end; ++t) std::copy_n(rows[i], rows.cols, out[t]);
  return out;
}

Gaussians probabilities(Table mean, double margin) {
  for (double& p : mean.values) p = std::clamp(p, margin, 1 - margin);
  Table variance = mean;
  for (double& p : variance.values) p *= 1 - p;
  return {std::move(mean), std::move(variance)};
}

void round_states(Table& frames) {
  for (Index phone = 0; phone < frames.rows; ++phone) {
    double sum = 0, before = 0;
    for (Index state = 0; state < frames.cols; ++state) {
      sum += std::max(frames[phone][state], 1.0);
      frames[phone][state] = std::floor(sum + 0.5) - before;
      before += frames[phone][state];
    }
  }
}

}  // namespace spssx
