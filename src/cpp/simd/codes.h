// Sums of small whole numbers, the form in which a voice keeps its weights.
//
// Codes are read eight at a time, so up to seven bytes after the last must be readable.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "simd/lanes.h"

namespace spssx {

inline float from_half(std::uint16_t half) {
  const std::uint32_t bits = std::uint32_t(half & 0x8000) << 16 | std::uint32_t(half & 0x7FFF) << 13;
  float value;
  std::memcpy(&value, &bits, sizeof value);
  return value * 0x1p112f;  // an infinity or a NaN comes out as 65536 or more
}

#if defined(__GNUC__) || defined(__clang__)
// Left to itself, the compiler converts 32 bytes at a time, or one. Clang drops the
// alignment of a `using`.
typedef float Eight __attribute__((vector_size(32), aligned(4), may_alias));

inline Eight widened(const std::int8_t* c) {
  typedef std::int8_t Bytes __attribute__((vector_size(8), aligned(1), may_alias));
  using Words = std::int32_t __attribute__((vector_size(32)));
  const Bytes b = *reinterpret_cast<const Bytes*>(c);
  return __builtin_convertvector(Words{b[0], b[1], b[2], b[3], b[4], b[5], b[6], b[7]}, Eight);
}
#else
struct Eight {
  float values[kLanes];

  float operator[](Index lane) const { return values[lane]; }
  void operator+=(const Eight& other) {
    in_lanes([&](int l) { values[l] += other[l]; });
  }
  friend Eight operator*(float scale, Eight each) {
    in_lanes([&](int l) { each.values[l] *= scale; });
    return each;
  }
};

inline Eight widened(const std::int8_t* c) {
  Eight result;
  in_lanes([&](int l) { result.values[l] = c[l]; });
  return result;
}
#endif

inline Eight& eight_at(float* values) { return *reinterpret_cast<Eight*>(values); }
inline const Eight& eight_at(const float* values) { return *reinterpret_cast<const Eight*>(values); }

// out += scale × codes, where `out` has room for `size` rounded up to eight.
inline void add_codes(float* out, float scale, const std::int8_t* codes, Index size) {
  for (Index k = 0; k < size; k += kLanes) eight_at(out + k) += scale * widened(codes + k);
}

// Row r of `out` gets Σ_k x[k][r] codes[k], for eight rows; `out` has padded(codes.cols) columns.
inline void multiply_codes(const Lanes<float>* x, Matrix<const std::int8_t> codes, Matrix<float> out) {
  constexpr Index kRowsAtOnce = 64;  // of the codes, which then stay in the nearest cache
  std::fill(out.data, out[kLanes], 0.0f);
  for (Index first = 0; first < codes.rows; first += kRowsAtOnce)
    for (Index column = 0, end = std::min(first + kRowsAtOnce, codes.rows); column < codes.cols;
         column += kLanes) {
      Eight sums[kLanes]{};
      for (Index k = first; k < end; ++k) {
        const Eight weights = widened(codes[k] + column);
#pragma GCC unroll 8
        for (int r = 0; r < kLanes; ++r) sums[r] += x[k][r] * weights;
      }
      for (int r = 0; r < kLanes; ++r) eight_at(out[r] + column) += sums[r];
    }
}

}  // namespace spssx
