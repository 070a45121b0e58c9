// The layers of a network that are not matrix products, forwards and backwards. A row is a phone, a state or
// a frame, and a column is a channel.
//
// The forward passes round alike on every processor, because what they give is then quantised, and a change
// in the last bit would become a whole step.
#pragma once

#include "view.h"

namespace spssx {

// y[t] = Σ_k taps[k] x[t + k - taps.rows / 2], channel by channel. Rows outside x count as 0.
void depthwise(Matrix<const float> x, Matrix<const float> taps, Matrix<float> y);

// Writes the gradient by x, and adds that by the taps to `by_taps`.
void depthwise_backward(Matrix<const float> x, Matrix<const float> taps, Matrix<const float> by_y,
                        Matrix<float> by_x, Matrix<float> by_taps);

// y = gain x, where each row's gain is 1 / sqrt(the mean of x² + 1e-5): RMS normalisation (Zhang and
// Sennrich, 2019). The gains are written unless `gain` is empty.
void normalise(Matrix<const float> x, Matrix<float> y, Span<float> gain);

void normalise_backward(Matrix<const float> y, Span<const float> gain, Matrix<const float> by_y,
                        Matrix<float> by_x);

}  // namespace spssx
