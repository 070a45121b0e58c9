#include <algorithm>
#include <cmath>
#include <limits>

#include "align/hsmm.h"
#include "interrupt.h"
#include "simd.h"

namespace spssx {
namespace {

constexpr double kNever = -std::numeric_limits<double>::infinity();
constexpr double kNegligible = 16;           // a term this far below the largest is lost in single precision
constexpr Index kMostCells = Index(1) << 25;  // about a gigabyte: a search this wide has gone astray

}  // namespace

bool HsmmAligner::follows_optional(Index s) const {
  return s > 0 && s % chain_.states_per_phone == 0 && chain_.optional[s / chain_.states_per_phone - 1];
}

double HsmmAligner::forward(Matrix<const float> frames, const HsmmChain& chain, double beam, bool best_path) {
  chain_ = chain;
  best_path_ = best_path;
  frames_ = frames.rows;
  states_ = chain.duration_mean.size;
  succeeded_ = hurried_ = false;
  if (Index(tracks_.size()) <= states_) tracks_.resize(states_ + 1);
  required_.assign(states_ + 1, 0);
  for (Index s = states_; s >= 0; --s) {
    Track& track = tracks_[s];
    track.entries.clear();
    track.cells.clear();
    track.oldest = 0;
    track.prefix = 0;
    track.exit = kNever;
    if (s == states_) continue;
    track.mean = chain.duration_mean[s];
    track.half_precision = 0.5 / chain.duration_variance[s];
    track.constant = 0.5 * std::log(track.half_precision / 3.141592653589793);
    required_[s] = required_[s + 1] + !chain.optional[s / chain.states_per_phone];
  }
  if (states_ == 0 || frames_ == 0 || required_[0] > frames_) return kNever;

  low_ = high_ = 0;
  vectorised([&] {
    emissions_.reset(frames, chain.densities);
    enter_states(0, kNever);
    for (Index t = 0, cells = 0; t < frames_ && low_ < high_ && cells < kMostCells; ++t) {
      if (t % 256 == 0) check_interrupt();
      cells += high_ - low_;
      const double best = advance(t), threshold = t + 1 < frames_ ? best - beam : kNever;
      prune_and_exit(t, threshold);
      enter_states(t + 1, threshold);
      while (low_ < high_ && tracks_[low_].oldest == Index(tracks_[low_].entries.size())) tracks_[low_++].exit = kNever;
    }
  });
  succeeded_ = !tracks_[states_].entries.empty();
  return succeeded_ ? tracks_[states_].entries[0].score : kNever;
}

// Opens each state that frame t can be the first of. The track after the last state is entered at the end.
void HsmmAligner::enter_states(Index t, double threshold) {
  const Index step = chain_.states_per_phone;
  const auto before = [&](Index s) { return s > 0 ? tracks_[s - 1].exit : t == 0 ? 0.0 : kNever; };
  const Index last = std::min(high_ + step, t < frames_ ? states_ - 1 : states_);
  for (Index s = t < frames_ ? low_ : states_, phase = s % step; s <= last; ++s, phase = phase + 1 < step ? phase + 1 : 0) {
    double score = before(s), skipped = 0;
    if (phase == 0) {
      if (const double around = follows_optional(s) ? before(s - step) : kNever; around > kNever) {
        const double top = std::max(score, around);
        score = best_path_ ? top : top + std::log(std::exp(score - top) + std::exp(around - top));
        skipped = best_path_ ? around == top : std::exp(around - score);
      }
      if (s < states_ && chain_.optional[s / step]) score -= chain_.optional_cost;
    }
    if (!(score > threshold)) continue;
    tracks_[s].entries.push_back({score - tracks_[s].prefix, float(t), float(skipped)});
    for (; high_ <= s && high_ < states_; ++high_) tracks_[high_].begin = t;
  }
}

// Takes in frame t, and returns the best promise of any state that can still reach the end.
double HsmmAligner::advance(Index t) {
  double best = kNever, best_stranded = kNever;
  for (Index s = low_; s < high_; ++s) {
    Track& track = tracks_[s];
    const Index count = Index(track.entries.size());
    double promise = kNever, exit = kNever;
    if (track.oldest < count) track.prefix += emissions_(t, s);
    for (Index i = track.oldest; i < count; ++i) {
      exit = std::max(exit, track.ending(track.entries[i], double(t)));
      promise = std::max(promise, track.staying(track.entries[i], double(t)));
    }
    // An entry only loses ground on later ones, so once it is negligible beside them it stays so.
    while (track.oldest < count && track.ending(track.entries[track.oldest], double(t)) < exit - kNegligible)
      ++track.oldest;
    track.exit = exit;
    track.promise = promise + track.prefix + track.constant;
    if (required_[s + 1] > frames_ - 1 - t) {
      if (required_[s + 1] > 2 * chain_.states_per_phone) best_stranded = std::max(best_stranded, track.promise);
      track.exit = track.promise = kNever;
    }
    track.cells.push_back({0, std::int32_t(track.oldest)});
    best = std::max(best, track.promise);
  }
  hurried_ |= best_stranded > best;
  return best;
}

void HsmmAligner::prune_and_exit(Index t, double threshold) {
  for (Index s = low_; s < high_; ++s) {
    Track& track = tracks_[s];
    const Index count = Index(track.entries.size());
    const double top = track.exit, shared = track.prefix + track.constant;
    track.exit = top + shared > threshold ? top + shared : kNever;
    if (track.exit > kNever && !best_path_) {
      float sum = 0;
      for (Index i = track.oldest; i < count; ++i) {
        const double below = track.ending(track.entries[i], double(t)) - top;
        if (below > -kNegligible) sum += below == 0 ? 1 : std::exp(float(below));
      }
      if (sum > 1) track.exit += std::log(sum);
    }
    if (!(track.promise > threshold)) track.oldest = count;
    while (track.oldest < count && track.staying(track.entries[track.oldest], double(t)) + shared <= threshold)
      ++track.oldest;
  }
}

}  // namespace spssx
