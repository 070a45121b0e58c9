// From the candidates' drops in squared error to gains in log-likelihood.
#include <algorithm>
#include <cmath>
#include <limits>

#include "simd/dispatch.h"
#include "soft_growth.h"

namespace spssx {
namespace {

// Questions that split a node alike have gains that differ by rounding alone.
constexpr double kTie = 1e-8;

}  // namespace

// Eq. 22 with a diagonal covariance: the log-likelihood is -1/2 sum over d of count(d) log error(d).
double SoftGrower::gain(const Node& node, Index candidate) const {
  double sum = 0;
  for (Index d = 0; d < fit_.dimensions(); ++d) {
    const Index g = fit_.group_of(d);
    const double numerator = node.numerator[d * node.size() + candidate];
    const double denominator = node.denominator[g * node.size() + candidate], error = fit_.error[d];
    if (denominator <= node.least[g] || fit_.total[g] == 0) continue;
    const double drop = numerator * numerator / denominator, least = least_error_[d];
    sum += fit_.total[g] / 2 *
           (rules_.fixed ? drop / least : std::log(std::max(error, least) / std::max(error - drop, least)));
  }
  return sum;
}

void SoftGrower::gains(Matrix<double> out) const {
  std::fill_n(out.data, out.rows * out.cols, 0.0);
  for (Index i = 0; i < nodes(); ++i)
    for (Index c = 0; c < nodes_[i].size(); ++c) out[i][nodes_[i].question[c]] = gain(nodes_[i], c);
}

// Since -log(1 - x) <= x / (1 - x), a sum without logarithms rules out nearly every candidate.
SoftSplit SoftGrower::best() const {
  double fewest = std::numeric_limits<double>::infinity();
  for (const double total : fit_.total)
    if (total > 0) fewest = std::min(fewest, total);
  SoftSplit best;
  std::vector<double> linear(questions()), inverse(questions());
  vectorised([&] {
    for (Index i = 0; i < nodes(); ++i) {
      const Node& node = nodes_[i];
      const Index size = node.size();
      if (size == 0) continue;
      std::fill_n(linear.begin(), size, 0.0);
      for (Index g = 0; g < fit_.groups(); ++g) {
        const double *denominator = &node.denominator[g * size], least = node.least[g];
        for (Index c = 0; c < size; ++c) inverse[c] = denominator[c] > least ? 1 / denominator[c] : 0;
        for (Index d = g; d < fit_.dimensions(); d += fit_.groups()) {
          const double error = rules_.fixed ? least_error_[d] : std::max(fit_.error[d], least_error_[d]);
          const double *numerator = &node.numerator[d * size],
                       scale = error > 0 ? fit_.total[g] / 2 / error : 0;
          for (Index c = 0; c < size; ++c) linear[c] += scale * numerator[c] * numerator[c] * inverse[c];
        }
      }
      for (Index c = 0; c < size; ++c) {
        if (linear[c] <= best.gain * (1 - 2 * linear[c] / fewest)) continue;
        const double exact = gain(node, c);
        if (exact > best.gain * (1 + kTie)) best = {i, node.question[c], exact};
      }
    }
  });
  return best;
}

}  // namespace spssx
