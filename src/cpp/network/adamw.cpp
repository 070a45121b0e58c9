#include "network/adamw.h"

#include <cmath>

#include "simd/dispatch.h"
#include "simd/lanes.h"

namespace spssx {

void adamw(const AdamWStep& step, Span<const float> gradient, Span<float> momentum, Span<float> square,
           Span<float> weights) {
  // The running means of a weight that gets no gradient would decay into denormal numbers, which are slow.
  constexpr float kNegligible = 1e-25f;
  vectorised([&] {
    each_lane(weights.size, [=](Index i) {
      const float mean = momentum[i] + step.momentum_share * (gradient[i] - momentum[i]);
      const float mean_square = square[i] + step.square_share * (gradient[i] * gradient[i] - square[i]);
      weights[i] -= step.rate * (mean / std::sqrt(mean_square + 1e-12f) + step.decay * weights[i]);
      momentum[i] = std::abs(mean) > kNegligible ? mean : 0;
      square[i] = mean_square > kNegligible ? mean_square : 0;
    });
  });
}

}  // namespace spssx
