#include "vocoder/filter.h"

#include <cmath>

#include "interrupt.h"
#include "simd/dispatch.h"

namespace spssx {

namespace {

// exp(F) is about P(F) / P(-F). These are the fifth-order coefficients that SPTK and hts_engine use.
constexpr int kPadeOrder = 5;
constexpr float kPade[kPadeOrder] = {0.4999391f, 0.1107098f, 0.01369984f, 0.0009564853f, 0.00003041721f};

constexpr float kAboveDenormal = 1e-18f;  // denormal numbers in a decaying state would be very slow

}  // namespace

SynthesisFilter::SynthesisFilter(Index size, Index frame_shift, double alpha, Index stage, Index sections)
    : frame_shift_(frame_shift),
      stage_(stage),
      alpha_(float(alpha)),
      share_(1.0f / sections),
      now_(size),
      step_(size) {
  const auto add_chain = [&](Index terms) { chains_.push_back({{}, std::vector<Lanes<float>>(terms)}); };
  for (Index done = 0; done < stage; done += kLanes) add_chain(size - 1);
  for (Index section = 0; stage == 0 && section < sections; ++section) add_chain(1), add_chain(size - 1);
}

void SynthesisFilter::run(Matrix<const float> coefficients, Span<float> samples) {
  for (Index t = 0; t < coefficients.rows; ++t) {
    check_interrupt();
    if (!started_) std::copy_n(coefficients[t], size(), now_.begin());
    started_ = true;
    vectorised([&] { run_frame(coefficients[t], &samples[t * frame_shift_]); });
  }
}

void SynthesisFilter::run_frame(const float* target, float* samples) {
  const Index count = size(), chains = Index(chains_.size());
  float *now = now_.data(), *step = step_.data();
  for (Index m = 0; m < count; ++m) step[m] = (target[m] - now[m]) / frame_shift_;
  // As in SPTK, MLSA's gain glides on a logarithmic scale and MGLSA's on a linear one.
  double gain = std::exp(double(now[0]));
  const double factor = stage_ ? 1 : std::exp(double(step[0]));
  const double increment = stage_ ? (std::exp(double(target[0])) - gain) / frame_shift_ : 0;

  for (Index n = 0; n < frame_shift_; ++n) {
    float x = samples[n] * float(gain) + kAboveDenormal;
    for (Index c = 0; c < chains; ++c)
      x = stage_ ? all_pole(chains_[c], std::min<Index>(stage_ - c * kLanes, kLanes), x)
                 : exponential(chains_[c], 1 + c % 2, x);
    samples[n] = x;
    gain = gain * factor + increment;
#pragma omp simd
    for (Index m = 0; m < count; ++m) now[m] += step[m];
  }
  std::copy_n(target, count, now);
}

// One sample of F in every lane, summed from b[first_term] on.
Lanes<float> SynthesisFilter::advance(Chain& chain, Index first_term) const {
  const float alpha = alpha_, first_weight = first_term == 1 ? now_[1] : 0;
  const float* b = now_.data() + 1;
  Lanes<float>* terms = chain.terms.data();
  Lanes<float> old = terms[0], fresh, sum;
  in_lanes([&](int l) {
    terms[0][l] = fresh[l] = alpha * old[l] + (1 - alpha * alpha) * chain.input[l];
    sum[l] = first_weight * fresh[l];
  });
  for (Index m = 1, count = Index(chain.terms.size()); m < count; ++m) {
    const float weight = b[m];
    in_lanes([&](int l) {
      const float own = terms[m][l];
      terms[m][l] = fresh[l] = (old[l] + alpha * own) - alpha * fresh[l];
      old[l] = own;
      sum[l] += weight * fresh[l];
    });
  }
  return sum;
}

// Lane l holds F^(l + 1) of the signal between the approximant's denominator and its numerator.
float SynthesisFilter::exponential(Chain& chain, Index first_term, float x) const {
  const Lanes<float> powers = advance(chain, first_term);
  float odd = 0, even = 0;
  for (int l = 0; l < kPadeOrder; ++l) {
    chain.input[l + 1] = share_ * powers[l];
    (l % 2 ? even : odd) += kPade[l] * chain.input[l + 1];
  }
  chain.input[kPadeOrder] = 0;
  chain.input[0] = x + odd - even;
  return x + 2 * odd;
}

float SynthesisFilter::all_pole(Chain& chain, Index stages, float x) const {
  const Lanes<float> feedback = advance(chain, 1);
  for (Index l = 0; l < stages; ++l) chain.input[l] = x -= feedback[l];
  return x;
}

}  // namespace spssx
