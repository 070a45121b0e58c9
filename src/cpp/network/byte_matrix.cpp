#include "network/byte_matrix.h"

#include <algorithm>
#include <cstring>

#include "simd/dispatch.h"
#include "simd/lanes.h"

#if defined(SPSSX_IS_X86)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

namespace spssx {
namespace {

constexpr Index kTileRows = 8, kPanelColumns = 32, kGroup = 4;
constexpr Index kGroupBytes = kPanelColumns * kGroup;
constexpr float kLargestCode = 127;

// sums[r][c] = Σ_i x[r][i] W[i][c], for eight rows of `groups` × 4 codes and one panel of W.
using Tile = void(const std::uint8_t* x, const std::int8_t* panel, Index groups, std::int32_t* sums);

void portable_tile(const std::uint8_t* x, const std::int8_t* panel, Index groups, std::int32_t* sums) {
  std::fill_n(sums, kTileRows * kPanelColumns, 0);
  for (Index g = 0; g < groups; ++g) {
    std::int16_t weights[kGroup][kPanelColumns];
    for (Index c = 0; c < kPanelColumns; ++c)
      for (Index i = 0; i < kGroup; ++i) weights[i][c] = panel[g * kGroupBytes + c * kGroup + i];
    for (Index r = 0; r < kTileRows; ++r) {
      const std::uint8_t* four = x + (r * groups + g) * kGroup;
      const std::int16_t a = four[0], b = four[1], c = four[2], d = four[3];
      std::int32_t* row = sums + r * kPanelColumns;
      each_lane(kPanelColumns, [&](Index k) {
        row[k] += std::int16_t(a * weights[0][k] + b * weights[1][k]) +
                  std::int16_t(c * weights[2][k] + d * weights[3][k]);
      });
    }
  }
}

[[maybe_unused]] inline std::int32_t four_codes(const std::uint8_t* x, Index row, Index group, Index groups) {
  std::int32_t word;
  std::memcpy(&word, x + (row * groups + group) * kGroup, sizeof word);
  return word;
}

#if defined(SPSSX_IS_X86)

// Sixteen registers hold the sums of only two rows at a time.
SPSSX_TARGET("avx2") void avx2_tile(const std::uint8_t* x, const std::int8_t* panel, Index groups,
                                               std::int32_t* sums) {
  const __m256i ones = _mm256_set1_epi16(1);
  for (Index row = 0; row < kTileRows; row += 2) {
    __m256i totals[2][4] = {};
    const auto* weights = reinterpret_cast<const __m256i*>(panel);
    for (Index g = 0; g < groups; ++g, weights += 4) {
#pragma GCC unroll 2
      for (int r = 0; r < 2; ++r) {
        const __m256i codes = _mm256_set1_epi32(four_codes(x, row + r, g, groups));
#pragma GCC unroll 4
        for (int v = 0; v < 4; ++v) {
          const __m256i pairs = _mm256_maddubs_epi16(codes, _mm256_load_si256(weights + v));
          totals[r][v] = _mm256_add_epi32(totals[r][v], _mm256_madd_epi16(pairs, ones));
        }
      }
    }
    std::memcpy(sums + row * kPanelColumns, totals, sizeof totals);
  }
}

#ifdef SPSSX_HAS_AVX2_PATH

__attribute__((target("avx512f,avx512vnni"))) void vnni_tile(const std::uint8_t* x, const std::int8_t* panel,
                                                             Index groups, std::int32_t* sums) {
  __m512i totals[kTileRows][2] = {};
  for (Index g = 0; g < groups; ++g, panel += kGroupBytes) {
    const __m512i left = _mm512_load_si512(panel), right = _mm512_load_si512(panel + kGroupBytes / 2);
#pragma GCC unroll 8
    for (int r = 0; r < kTileRows; ++r) {
      const __m512i codes = _mm512_set1_epi32(four_codes(x, r, g, groups));
      // With the intrinsic, GCC 12 copies each sum to another register and back.
      asm("vpdpbusd %2, %1, %0" : "+v"(totals[r][0]) : "v"(codes), "v"(left));
      asm("vpdpbusd %2, %1, %0" : "+v"(totals[r][1]) : "v"(codes), "v"(right));
    }
  }
#pragma GCC unroll 16
  for (int i = 0; i < 2 * kTileRows; ++i)
    _mm512_storeu_si512(sums + i * kPanelColumns / 2, totals[i / 2][i % 2]);
}

Tile* chosen_tile() { return byte_dot_path() ? vnni_tile : vector_path() ? avx2_tile : portable_tile; }

#else

Tile* chosen_tile() { return vector_path() ? avx2_tile : portable_tile; }

#endif

#elif defined(__aarch64__)

void neon_tile(const std::uint8_t* x, const std::int8_t* panel, Index groups, std::int32_t* sums) {
  constexpr int kVectors = kPanelColumns / 4;
  for (Index row = 0; row < kTileRows; row += 2) {
    int32x4_t totals[2][kVectors] = {};
    for (Index g = 0; g < groups; ++g) {
#pragma GCC unroll 2
      for (int r = 0; r < 2; ++r) {
        const int8x16_t codes = vreinterpretq_s8_s32(vdupq_n_s32(four_codes(x, row + r, g, groups)));
#pragma GCC unroll 8
        for (int v = 0; v < kVectors; ++v) {
          const int8x16_t weights = vld1q_s8(panel + g * kGroupBytes + 16 * v);
#if defined(__ARM_FEATURE_DOTPROD)
          totals[r][v] = vdotq_s32(totals[r][v], codes, weights);
#else
          const int16x8_t low = vmull_s8(vget_low_s8(codes), vget_low_s8(weights));
          totals[r][v] = vpadalq_s16(totals[r][v], vpaddq_s16(low, vmull_high_s8(codes, weights)));
#endif
        }
      }
    }
    std::memcpy(sums + row * kPanelColumns, totals, sizeof totals);
  }
}

Tile* chosen_tile() { return vector_path() ? neon_tile : portable_tile; }

#else

Tile* chosen_tile() { return portable_tile; }

#endif

// A row is about least + step × its codes.
struct Rounding {
  float least = 0, step = 0;
};

inline Rounding round_row(const float* x, Index size, std::uint8_t* codes) {
  float least = x[0], greatest = x[0];
#pragma omp simd reduction(min : least) reduction(max : greatest)
  for (Index i = 0; i < size; ++i) {
    least = x[i] < least ? x[i] : least;
    greatest = larger(x[i], greatest);
  }
  const float step = larger(greatest - least, 1e-20f) / kLargestCode, inverse = 1 / step;
  each_lane(size, [=](Index i) {
    const float code = (x[i] - least) * inverse + 0.5f;
    codes[i] = std::uint8_t(std::int32_t(code < kLargestCode ? larger(code, 0) : kLargestCode));  // NaN too
  });
  return {least, step};
}

}  // namespace

ByteMatrix::ByteMatrix(Matrix<const std::int8_t> codes, const float* scale, const float* bias)
    : inputs_(codes.rows),
      outputs_(codes.cols),
      groups_((inputs_ + kGroup - 1) / kGroup),
      panels_((outputs_ + kPanelColumns - 1) / kPanelColumns * groups_ * kGroupBytes),
      scale_(scale, scale + outputs_),
      bias_(bias, bias + outputs_),
      column_sums_(outputs_) {
  const std::vector<std::int8_t> zeros(outputs_);
  vectorised([&] {
    for (Index g = 0; g < groups_; ++g) {
      const std::int8_t* rows[kGroup];
      for (Index i = 0; i < kGroup; ++i)
        rows[i] = g * kGroup + i < inputs_ ? codes[g * kGroup + i] : zeros.data();
      const std::int8_t *a = rows[0], *b = rows[1], *c = rows[2], *d = rows[3];
      each_lane(outputs_,
                [=, sums = column_sums_.data()](Index o) { sums[o] += float(a[o] + b[o] + c[o] + d[o]); });
      for (Index first = 0; first < outputs_; first += kPanelColumns) {
        std::int8_t* packed = &panels_[(first / kPanelColumns * groups_ + g) * kGroupBytes];
        each_lane(std::min(kPanelColumns, outputs_ - first), [=](Index o) {
          packed[kGroup * o] = a[first + o];
          packed[kGroup * o + 1] = b[first + o];
          packed[kGroup * o + 2] = c[first + o];
          packed[kGroup * o + 3] = d[first + o];
        });
      }
    }
  });
}

void ByteMatrix::multiply(Matrix<const float> x, Matrix<float> y) const {
  Tile* const tile = chosen_tile();
  const Index padded_outputs = (outputs_ + kPanelColumns - 1) / kPanelColumns * kPanelColumns;
  std::vector<std::uint8_t> codes(kTileRows * groups_ * kGroup);
  AlignedVector<std::int32_t> sums(kTileRows * padded_outputs);
  vectorised([&] {
    for (Index first = 0; first < x.rows; first += kTileRows) {
      const Index rows = std::min(kTileRows, x.rows - first);
      Rounding roundings[kTileRows];
      for (Index r = 0; r < rows; ++r)
        roundings[r] = round_row(x[first + r], inputs_, &codes[r * groups_ * kGroup]);
      for (Index column = 0; column < outputs_; column += kPanelColumns)
        tile(codes.data(), &panels_[column * groups_ * kGroup], groups_, &sums[column * kTileRows]);
      for (Index r = 0; r < rows; ++r)
        for (Index column = 0; column < outputs_; column += kPanelColumns) {
          const std::int32_t* sum = &sums[column * kTileRows + r * kPanelColumns];
          const float *whole = &column_sums_[column], *scale = &scale_[column], *bias = &bias_[column];
          float* out = y[first + r] + column;
          const auto finish = [=, row = roundings[r]](Index c) {
            out[c] = (row.step * float(sum[c]) + row.least * whole[c]) * scale[c] + bias[c];
          };
          if (column + kPanelColumns <= outputs_) {
            in_lanes<kPanelColumns>(finish);
          } else {
            each_lane(outputs_ - column, finish);
          }
        }
    }
  });
}

}  // namespace spssx
