// The trees of contrasts.h as a voice file keeps them: small, and walked where they lie.
//
// A split is a record, followed by the records of its no side and then by those of its yes side:
//   head    `head_bytes`, little-endian. From the lowest bit: the question, in `question_bits`; whether the
//   code
//           is squeezed; whether the no side splits again; the bytes from this record to the yes side's, or 0
//           if that is a leaf
//   scales  two float16: for no, and for yes
//   code    one int8 for each output. Or, squeezed: two bits for each eight outputs, which choose from
//           kSqueezedBits, filled to whole bytes; then each eight as signed numbers of that many bits
// The last record is followed by `tail_bytes` zeros.
#pragma once

#include <vector>

#include "tree/contrasts.h"

namespace spssx {

constexpr Index kMostForestOutputs = 1024;
constexpr int kSqueezedBits[]{0, 2, 3, 4};

constexpr Index tail_bytes(Index outputs) { return outputs + 16; }

struct PackedForest {
  Span<const std::uint8_t> records;
  Span<const std::int64_t> roots;  // where each tree starts
  Index outputs = 0, head_bytes = 4, question_bits = 0;
};

// Lays the trees out in `records` and `roots`. `scale` holds the bits of float16 numbers.
// Both functions throw std::invalid_argument at a split that is out of place.
PackedForest pack_forest(const Splits& trees, Span<const std::int64_t> offsets,
                         const ContrastsOf<const std::uint16_t, const std::int8_t>& contrasts,
                         std::vector<std::uint8_t>& records, std::vector<std::int64_t>& roots);

// The sum of all trees for each row of `answers`.
void sum_forest(const PackedForest& forest, Matrix<const Word> answers, Matrix<float> out);

}  // namespace spssx
