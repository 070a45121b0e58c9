// A soft decision tree (Khorram, Sameti and King, 2015): every context belongs to each node by a degree.
#pragma once

#include <cstdint>

#include "bits.h"

namespace spssx {

// Eq. 26: a soft question is a power of the scaled factor, the same mirrored, or a bell.
struct SoftShape {
  enum Kind { kLate, kEarly, kBell } kind;
  double centre, width;
  int exponent;
};

constexpr Index kSoftShapes = 25;
SoftShape soft_shape(Index shape);

// An answer from 0 to 1; shape 0 is the scaled value itself. A value beyond `low` or `high` counts as that
// end. An undefined one (NaN) answers 0, as it does to every hard question about its size.
double soft_grade(double value, double low, double high, Index shape);

// The root is node 0, and split s makes nodes 2 s + 1 (no) and 2 s + 2 (yes).
struct SoftSplits {
  Span<const std::int32_t> parent;
  Span<const std::int32_t> factor;    // negative for a hard question
  Span<const std::int32_t> question;  // the hard question, or the shape of the soft one
  Span<const double> low, high;       // the factor's range in training

  Index nodes() const { return 2 * parent.size + 1; }
  // Throws std::invalid_argument unless the splits make a tree that such samples can answer.
  void check(Index words, Index factors) const;
};

// Eq. 7, for each node.
void soft_memberships(const SoftSplits& tree, const Word* answers, const double* numbers, double* out);

}  // namespace spssx
