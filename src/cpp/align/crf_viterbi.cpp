#include "align/crf_viterbi.h"

#include <algorithm>
#include <limits>
#include <stdexcept>
#include <vector>

#include "align/scores.h"
#include "interrupt.h"
#include "simd/dispatch.h"

namespace spssx {
namespace {

double triple_dot(const double* h, const double* x, const double* y, Index lanes) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (Index d = 0; d < lanes; ++d) sum += h[d] * x[d] * y[d];
  return sum;
}

// The terms of a state's log potential that hold only x, the value at lag a.
double alone(Index span, Cube<const double> potentials, Index state, Index a, const double* x) {
  return dot(potentials(state, span * span + a), x, potentials.depth) -
         0.5 * triple_dot(potentials(state, a * span + a), x, x, potentials.depth);
}

// Those that hold both x, at lag a, and y, at another lag b.
double together(Index span, Cube<const double> potentials, Index state, Index a, Index b, const double* x,
                const double* y) {
  return -triple_dot(potentials(state, a * span + b), x, y, potentials.depth);
}

Index power(Index base, Index exponent) { return exponent == 0 ? 1 : base * power(base, exponent - 1); }

void require_path(double score) {
  if (!(score > kNever)) throw std::domain_error("no path through the states fits the boundaries allowed");
}

}  // namespace

double frame_viterbi(Index span, Cube<const double> potentials, Span<const double> normaliser,
                     Matrix<const double> x, Span<const std::int64_t> lowest, Index choices,
                     Span<std::int64_t> boundaries) {
  const Index states = potentials.rows, frames = x.rows;
  std::vector<double> best(choices), next(choices);
  std::vector<Index> from(states * choices);
  for (Index c = 0; c < choices; ++c) best[c] = lowest[0] + c == 0 ? 0 : kNever;
  vectorised([&] {
    for (Index j = 0; j < states; ++j, best.swap(next)) {
      check_interrupt();
      std::fill(next.begin(), next.end(), kNever);
      // With no duration term, one running score serves every start.
      double score = kNever;
      Index start = 0;
      for (Index t = std::max<Index>(lowest[j], 0); t < std::min<Index>(lowest[j + 1] + choices - 1, frames);
           ++t) {
        if (const Index c = t - lowest[j]; c < choices && best[c] > score) score = best[c], start = c;
        score -= normaliser[j];
        for (Index a = 0; a < span; ++a) {
          const double* value = x[std::max<Index>(t - a, 0)];
          score += alone(span, potentials, j, a, value);
          for (Index b = a + 1; b < span; ++b)
            score += together(span, potentials, j, a, b, value, x[std::max<Index>(t - b, 0)]);
        }
        if (const Index e = t + 1 - lowest[j + 1]; e >= 0) next[e] = score, from[j * choices + e] = start;
      }
    }
  });
  Index choice = frames - lowest[states];
  const double score = choice >= 0 && choice < choices ? best[choice] : kNever;
  require_path(score);
  for (Index j = states; j >= 0; --j) {
    boundaries[j] = lowest[j] + choice;
    if (j > 0) choice = from[(j - 1) * choices + choice];
  }
  return score;
}

double segment_viterbi(Index span, Cube<const double> potentials, Cube<const double> features, Index frames,
                       Span<const std::int64_t> lowest, Index choices, Span<std::int64_t> boundaries) {
  // A history is the last `span` boundaries as digits, the latest lowest: the argument of the paper's δ.
  const Index states = potentials.rows, pairs = choices * choices, histories = power(choices, span);
  std::vector<double> best(histories, kNever), next(histories);
  std::vector<double> single(span * pairs), cross(span * span * pairs * pairs);
  std::vector<Index> from(states * histories);
  if (lowest[0] <= 0 && -lowest[0] < choices) best[-lowest[0]] = 0;
  vectorised([&] {
    for (Index j = 0; j < states; ++j, best.swap(next)) {
      check_interrupt();
      // Terms are shared between histories, so each is computed when first needed and kept.
      constexpr double kUnknown = std::numeric_limits<double>::infinity();
      std::fill(single.begin(), single.end(), kUnknown);
      std::fill(cross.begin(), cross.end(), kUnknown);
      std::fill(next.begin(), next.end(), kNever);
      for (Index history = 0; history < histories; ++history) {
        if (best[history] == kNever) continue;
        for (Index e = 0; e < choices; ++e) {
          const Index end = lowest[j + 1] + e, digits = history * choices + e;
          if (end <= lowest[j] + history % choices || end > frames) continue;
          Index pair[3];
          for (Index a = 0, rest = digits; a < span; ++a, rest /= choices)
            pair[a] = a <= j ? rest % pairs : pair[j];
          const auto value = [&](Index a) { return features(std::max<Index>(j - a, 0), pair[a]); };
          double score = best[history];
          for (Index a = 0; a < span; ++a) {
            double& own = single[a * pairs + pair[a]];
            score += own == kUnknown ? own = alone(span, potentials, j, a, value(a)) : own;
            for (Index b = a + 1; b < span; ++b) {
              double& both = cross[((a * span + b) * pairs + pair[a]) * pairs + pair[b]];
              score +=
                  both == kUnknown ? both = together(span, potentials, j, a, b, value(a), value(b)) : both;
            }
          }
          const Index to = digits % histories;
          if (score > next[to]) next[to] = score, from[j * histories + to] = history;
        }
      }
    }
  });
  double score = kNever;
  Index history = 0;
  for (Index h = 0; h < histories; ++h)
    if (lowest[states] + h % choices == frames && best[h] > score) score = best[history = h];
  require_path(score);
  for (Index j = states; j >= 0; --j) {
    boundaries[j] = lowest[j] + history % choices;
    if (j > 0) history = from[(j - 1) * histories + history];
  }
  return score;
}

}  // namespace spssx
