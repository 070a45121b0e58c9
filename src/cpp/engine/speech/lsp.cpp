#include "engine/speech/lsp.h"

#include <algorithm>

#include "simd/elementary.h"

namespace spssx {

void stabilise_lines(Span<double> angles) {
  constexpr double kLeastGap = 0.25;  // of the gap between evenly spread lines, as in hts_engine
  const Index order = angles.size;
  const double gap = kLeastGap * kHalfTurn / double(order + 1);
  std::sort(angles.begin(), angles.end());
  for (Index i = 0; i < order; ++i) angles[i] -= gap * double(i + 1);  // what is left must never fall
  std::vector<double> lowered(angles.begin(), angles.end());
  for (Index i = order - 2; i >= 0; --i) lowered[i] = std::min(lowered[i], lowered[i + 1]);
  double raised = angles[0];
  for (Index i = 0; i < order; ++i) {
    raised = std::max(raised, angles[i]);
    angles[i] =
        gap * double(i + 1) + std::clamp((raised + lowered[i]) / 2, 0.0, kHalfTurn - gap * double(order + 1));
  }
}

LineResponse::LineResponse(const std::vector<double>& warped, Index order)
    : lines_(order), response_(warped.size()) {
  for (const double omega : warped)
    points_.push_back({2 * std::cos(omega), order % 2 ? 1 : 2 * std::cos(omega / 2),
                       2 * std::sin(order % 2 ? omega : omega / 2),
                       std::polar(0.5, -0.5 * double(order + 1) * omega)});
}

const std::vector<std::complex<double>>& LineResponse::of(const double* angles) {
  for (std::size_t i = 0; i < lines_.size(); ++i) lines_[i] = 2 * std::cos(angles[i]);
  for (std::size_t k = 0; k < points_.size(); ++k) {
    auto [twice_cosine, even, odd, delay] = points_[k];
    for (std::size_t i = 0; i < lines_.size(); i += 2) even *= twice_cosine - lines_[i];
    for (std::size_t i = 1; i < lines_.size(); i += 2) odd *= twice_cosine - lines_[i];
    response_[k] = std::complex<double>(even, odd) * delay;
  }
  return response_;
}

}  // namespace spssx
