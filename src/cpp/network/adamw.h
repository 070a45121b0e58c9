// One step of AdamW (Loshchilov and Hutter, 2019) on an array of weights.
#pragma once

#include "view.h"

namespace spssx {

struct AdamWStep {
  float rate, decay;
  float momentum_share, square_share;  // of this step's gradient, in the two running means
};

void adamw(const AdamWStep& step, Span<const float> gradient, Span<float> momentum, Span<float> square,
           Span<float> weights);

}  // namespace spssx
