#include "engine/models/parts/variance_ascent.h"

#include <algorithm>
#include <cmath>

#include "band/cholesky.h"
#include "simd/lanes.h"

namespace spssx {
namespace {

// With one utterance to learn from, the variance of the variance is 0.
constexpr double kLeastRelativeSpread = 1e-2;

std::vector<double> dot(const Table& a, const Table& b) {
  std::vector<double> sums(a.cols);
  for (Index t = 0; t < a.rows; ++t)
    each_lane(a.cols, [sum = sums.data(), x = a[t], y = b[t]](Index d) { sum[d] += x[d] * y[d]; });
  return sums;
}

Table multiply(Cube<const double> band, const Table& x) {
  Table product(x.rows, x.cols);
  const auto add = [&](Index to, const double* entry, Index from) {
    each_lane(x.cols, [=, out = product[to], in = x[from]](Index d) { out[d] += entry[d] * in[d]; });
  };
  for (Index t = 0; t < x.rows; ++t) {
    add(t, band(t, 0), t);
    for (Index k = 1; k < band.cols && k <= t; ++k) add(t, band(t, k), t - k), add(t - k, band(t, k), t);
  }
  return product;
}

}  // namespace

VarianceAscent::VarianceAscent(Cube<const double> precision, Cube<const double> factor,
                               const GlobalVariance& model, std::vector<Index> speech, double weight,
                               Table& start)
    : precision_(precision), factor_(factor), speech_(std::move(speech)) {
  model.apply(start.view(), speech_);
  target_ = Spread(start.view(), speech_).variance;
  for (Index d = 0; d < start.cols; ++d) {
    const double least = kLeastRelativeSpread * model.mean[d];
    stiffness_.push_back(weight / std::max(model.variance[d], least * least + 1e-30));
  }
}

double VarianceAscent::log_likelihood(const Table& trajectory) const {
  const Spread spread(trajectory.view(), speech_);
  double sum = 0;
  for (Index d = 0; d < trajectory.cols; ++d)
    sum -= 0.5 * stiffness_[d] * std::pow(spread.variance[d] - target_[d], 2);
  return sum;
}

void VarianceAscent::step(Table& c, Table residual) const {
  const Index size = c.cols;
  const Spread spread(c.view(), speech_);
  Table slope(c.rows, size);  // of v(c)
  for (const Index t : speech_)
    for (Index d = 0; d < size; ++d) slope[t][d] = 2 * (c[t][d] - spread.centre[d]) / double(speech_.size());
  const Table held = multiply(precision_, c);
  for (std::size_t i = 0; i < held.values.size(); ++i) residual.values[i] -= held.values[i];

  // The curvature is P plus a matrix of rank one, which Sherman and Morrison's formula inverts.
  Table direction = residual, along = slope;
  solve(factor_, direction.view()), solve(factor_, along.view());
  std::vector<double> excess(size), back = dot(slope, direction), length = dot(slope, along);
  for (Index d = 0; d < size; ++d) {
    excess[d] = spread.variance[d] - target_[d];
    back[d] = stiffness_[d] * (excess[d] + back[d]) / (1 + stiffness_[d] * length[d]);
  }
  for (Index t = 0; t < c.rows; ++t)
    for (Index d = 0; d < size; ++d) direction[t][d] -= back[d] * along[t][d];

  // Along a line the objective is a quartic, so all the lengths together cost less than one solve.
  const auto curvature = dot(direction, multiply(precision_, direction)), rise = dot(direction, residual),
             linear = dot(slope, direction), square = Spread(direction.view(), speech_).variance;
  for (Index d = 0; d < size; ++d) {
    const auto gain = [&](double s) {
      const double left = excess[d] + s * linear[d] + s * s * square[d];
      return s * rise[d] - 0.5 * (s * s * curvature[d] + stiffness_[d] * left * left);
    };
    length[d] = 0;  // so that no step can lose
    for (int half_octave = -16; half_octave < 5; ++half_octave)
      if (const double s = std::exp2(half_octave / 2.0); gain(s) > gain(length[d])) length[d] = s;
  }
  for (Index t = 0; t < c.rows; ++t)
    for (Index d = 0; d < size; ++d) c[t][d] += length[d] * direction[t][d];
}

}  // namespace spssx
