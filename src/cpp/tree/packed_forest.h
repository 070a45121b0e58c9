// The trees of contrasts.h as a voice file keeps them: small, and walked where they lie.
//
// A split is a record, followed by the records of its no side and then by those of its yes side:
//   head    `head_bytes`, little-endian. From the lowest bit: the question, in `question_bits`; whether the
//   no
//           side splits again; the bytes from this record to the yes side's, or 0 if that is a leaf
//   scales  two float16: for no, and for yes
//   code    one int8 for each output. With more than 8 outputs, a uint16 or (under 256 outputs) uint8 length
//           comes first, and if it is less than the outputs the code is sparse: each byte moves on by its
//           high four bits, and there adds its low four as a signed number
// Eight zeros follow the last record.
#pragma once

#include <vector>

#include "tree/contrasts.h"

namespace spssx {

constexpr Index kMostForestOutputs = 1024;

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

constexpr Index length_bytes(Index outputs) { return outputs <= 8 ? 0 : outputs < 256 ? 1 : 2; }

}  // namespace spssx
