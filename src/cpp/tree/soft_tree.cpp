#include "tree/soft_tree.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace spssx {

SoftShape soft_shape(Index shape) {
  if (shape < 4) return {SoftShape::kLate, 0, 1, 1 << shape};
  if (shape < 7) return {SoftShape::kEarly, 0, 1, 1 << (shape - 3)};
  const Index first = shape < 10 ? 7 : shape < 15 ? 10 : 15, count = shape < 10 ? 3 : shape < 15 ? 5 : 10;
  return {SoftShape::kBell, double(shape - first) / double(count - 1), 1.0 / double(count), 1};
}

double soft_grade(double value, double low, double high, Index shape) {
  if (std::isnan(value)) return 0;
  const double c = (std::min(std::max(value, low), high) - low) / (high > low ? high - low : 1);
  const SoftShape form = soft_shape(shape);
  const double z = (c - form.centre) / form.width;
  if (form.kind == SoftShape::kBell) return std::exp(-0.5 * z * z);
  double power = form.kind == SoftShape::kLate ? c : 1 - c;
  for (int exponent = form.exponent; exponent > 1; exponent /= 2) power *= power;
  return form.kind == SoftShape::kLate ? power : 1 - power;
}

void SoftSplits::check(Index words, Index factors) const {
  for (Index s = 0; s < parent.size; ++s) {
    const bool soft = factor[s] >= 0;
    if (parent[s] < 0 || parent[s] > 2 * s || question[s] < 0 || (soft && question[s] >= kSoftShapes) ||
        !std::isfinite(low[s]) || !std::isfinite(high[s]))
      throw std::invalid_argument("a soft tree names a node or a question that does not exist");
    if (soft ? factor[s] >= factors : question[s] >= words * kWordBits)
      throw std::invalid_argument("a soft tree asks a question that the contexts do not answer");
  }
}

void soft_memberships(const SoftSplits& tree, const Word* answers, const double* numbers, double* out) {
  out[0] = 1;
  for (Index s = 0; s < tree.parent.size; ++s) {
    const double above = out[tree.parent[s]];
    double grade = 0;
    if (above != 0)
      grade = tree.factor[s] < 0
                  ? test_bit(answers, tree.question[s])
                  : soft_grade(numbers[tree.factor[s]], tree.low[s], tree.high[s], tree.question[s]);
    out[2 * s + 1] = above * (1 - grade), out[2 * s + 2] = above * grade;
  }
}

}  // namespace spssx
