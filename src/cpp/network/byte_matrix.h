// A dense layer in 8-bit arithmetic, which is most of the work of speaking with a network.
//
// Each row of the input is rounded to 7 bits between its own least and greatest value. With 7 bits, two
// products add up in 16 bits, as AVX2 needs, and a code is also a signed byte, as NEON needs. The sums are
// whole numbers, so every processor gives the same result, and a row's result does not depend on the other
// rows.
#pragma once

#include <cstdint>

#include "simd/aligned.h"
#include "view.h"

namespace spssx {

class ByteMatrix {
 public:
  // Weight (i, o) is codes[i][o] × scale[o]. Everything is copied.
  ByteMatrix(Matrix<const std::int8_t> codes, const float* scale, const float* bias);

  Index inputs() const { return inputs_; }
  Index outputs() const { return outputs_; }

  // y = x W + bias
  void multiply(Matrix<const float> x, Matrix<float> y) const;

 private:
  Index inputs_, outputs_, groups_;
  AlignedVector<std::int8_t> panels_;  // (outputs / 32, groups of four inputs, 32 outputs, 4 inputs)
  std::vector<float> scale_, bias_, column_sums_;
};

}  // namespace spssx
