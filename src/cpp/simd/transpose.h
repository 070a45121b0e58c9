// Eight rows of lanes become a run of eight values for each lane.
#pragma once

#include "simd/codes.h"

namespace spssx {

// out[lane * stride + row] = rows[row][lane]
inline void transpose(const Lanes<float>* rows, float* out, Index stride) {
#if defined(__clang__) || (defined(__GNUC__) && __GNUC__ >= 12)
  // Three rounds exchange single values, then pairs, then halves.
  Eight singles[kLanes], pairs[kLanes];
  for (int i = 0; i < kLanes; i += 2) {
    const Eight a = eight_at(rows[i].values), b = eight_at(rows[i + 1].values);
    singles[i] = __builtin_shufflevector(a, b, 0, 8, 1, 9, 4, 12, 5, 13);
    singles[i + 1] = __builtin_shufflevector(a, b, 2, 10, 3, 11, 6, 14, 7, 15);
  }
  for (int half = 0; half < kLanes; half += 4)
    for (int i = 0; i < 2; ++i) {
      const Eight a = singles[half + i], b = singles[half + i + 2];
      pairs[half + 2 * i] = __builtin_shufflevector(a, b, 0, 1, 8, 9, 4, 5, 12, 13);
      pairs[half + 2 * i + 1] = __builtin_shufflevector(a, b, 2, 3, 10, 11, 6, 7, 14, 15);
    }
  for (int i = 0; i < 4; ++i) {
    const Eight a = pairs[i], b = pairs[i + 4];
    eight_at(out + i * stride) = __builtin_shufflevector(a, b, 0, 1, 2, 3, 8, 9, 10, 11);
    eight_at(out + (i + 4) * stride) = __builtin_shufflevector(a, b, 4, 5, 6, 7, 12, 13, 14, 15);
  }
#else
  for (int lane = 0; lane < kLanes; ++lane)
    for (int row = 0; row < kLanes; ++row) out[lane * stride + row] = rows[row][lane];
#endif
}

}  // namespace spssx
