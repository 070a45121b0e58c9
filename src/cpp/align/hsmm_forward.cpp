#include <algorithm>
#include <cmath>
#include <limits>

#include "align/hsmm.h"
#include "align/scores.h"
#include "interrupt.h"
#include "simd/dispatch.h"

namespace spssx {
namespace {

constexpr float kNegligible = 16;             // a term this far below the largest is lost in single precision
constexpr Index kMostCells = Index(1) << 25;  // about a gigabyte: a search this wide has gone astray

}  // namespace

bool all_between(Span<const float> values, float low, float high) {
  return vectorised([=] {
    int outside = 0;
    for (float value : values) outside |= !((value > low) & (value < high));
    return !outside;
  });
}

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
  gains_.resize(padded(states_));
  required_.assign(states_ + 1, 0);
  for (Index s = states_; s >= 0; --s) {
    Track& track = tracks_[s];
    track.scores.clear();
    track.cells.clear();
    track.oldest = track.end = 0;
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
  tracks_[states_].begin = frames_;
  vectorised([&] {
    emissions_.reset(chain.densities);
    enter_states(0, kNever);
    for (Index t = 0, cells = 0; t < frames_ && low_ < high_ && cells < kMostCells; ++t) {
      if (t % 256 == 0) check_interrupt();
      cells += high_ - low_;
      emissions_.look_at(frames[t]);
      const double best = advance(t), threshold = t + 1 < frames_ ? best - beam : kNever;
      prune_and_exit(threshold);
      enter_states(t + 1, threshold);
      while (low_ < high_ && tracks_[low_].oldest == tracks_[low_].end) tracks_[low_++].exit = kNever;
    }
  });
  succeeded_ = tracks_[states_].end > 0;
  return succeeded_ ? tracks_[states_].scores[0] : kNever;
}

// Opens each state that frame t can be the first of. The track after the last state is entered at the end.
void HsmmAligner::enter_states(Index t, double threshold) {
  const Index step = chain_.states_per_phone;
  const auto before = [&](Index s) { return s > 0 ? tracks_[s - 1].exit : t == 0 ? 0.0 : kNever; };
  const Index last = std::min(high_ + step, t < frames_ ? states_ - 1 : states_);
  for (Index s = t < frames_ ? low_ : states_, phase = s % step; s <= last;
       ++s, phase = phase + 1 < step ? phase + 1 : 0) {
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
    for (; high_ <= s && high_ < states_; ++high_) tracks_[high_].begin = t;
    tracks_[s].enter(t, score, skipped);
  }
}

inline void HsmmAligner::Track::enter(Index t, double score, double share_skipped) {
  const Index entry = t - begin;
  if (entry + kLanes > Index(scores.size())) {
    scores.resize(2 * entry + 6 * kLanes, kNever);
    skipped.resize(scores.size());
  }
  scores[entry] = score - prefix;
  skipped[entry] = float(share_skipped);
  level = oldest == end ? scores[entry] : std::max(level, scores[entry]);
  if (oldest == end) oldest = entry;
  end = entry + 1;
}

// Sets `exit` and `promise` by the best entry alone, and writes the score that each would end with.
inline void HsmmAligner::Track::weigh_entries(Index t, float* endings) {
  static constexpr float kAge[kLanes] = {0, 1, 2, 3, 4, 5, 6, 7};
  const float weight = float(half_precision);
  const double base = level;
  float now[kLanes], later[kLanes];
  in_lanes([&](int i) { now[i] = later[i] = float(kNever); });
  for (Index first = oldest; first < end; first += kLanes) {
    const float longest = float(excess(first, t));
    const double* from = &scores[first];
    float *out = endings + (first - oldest), score[kLanes];
    in_lanes([&](int i) { score[i] = float(from[i] - base); });
    in_lanes([&](int i) {
      const float over = longest - kAge[i], ending = score[i] - over * over * weight;
      out[i] = ending;
      now[i] = larger(now[i], ending);
      later[i] = larger(later[i], over < 0 ? score[i] : ending);
    });
  }
  top = lane_largest(now);
  level = base + top;
  exit = level + prefix + constant;
  promise = base + lane_largest(later) + prefix + constant;
}

// Takes in frame t, and returns the best promise of any state that can still reach the end.
double HsmmAligner::advance(Index t) {
  Index room = 0;
  for (Index s = low_; s < high_; ++s) {
    Track& track = tracks_[s];
    track.cells.push_back({0, std::int32_t(track.oldest)});
    if (track.oldest < track.end) track.prefix += emissions_(s);
    track.first_ending = room;
    room += padded(track.end - track.oldest);
  }
  if (room >= Index(endings_.size())) endings_.resize(2 * room + 1);
  double best = kNever, best_stranded = kNever;
  for (Index s = low_; s < high_; ++s) {
    Track& track = tracks_[s];
    track.weigh_entries(t, &endings_[track.first_ending]);
    if (required_[s + 1] > frames_ - 1 - t) {
      if (required_[s + 1] > 2 * chain_.states_per_phone)
        best_stranded = std::max(best_stranded, track.promise);
      track.exit = track.promise = kNever;
    }
    best = std::max(best, track.promise);
  }
  hurried_ |= best_stranded > best;
  return best;
}

void HsmmAligner::prune_and_exit(double threshold) {
  float* gains = gains_.data();
  for (Index first = 0; first < high_ - low_; first += kLanes) in_lanes([&](int i) { gains[first + i] = 1; });
  for (Index s = low_; s < high_; ++s) {
    Track& track = tracks_[s];
    const float *endings = &endings_[track.first_ending], top = track.top;
    if (!(track.exit > threshold)) {
      track.exit = kNever;
    } else if (!best_path_) {
      float sums[kLanes] = {};
      for (Index first = 0; first < track.end - track.oldest; first += kLanes)
        in_lanes([&](int i) { sums[i] += lane_exp(larger(endings[first + i] - top, -40)); });
      gains[s - low_] = lane_sum(sums);
    }
    if (!(track.promise > threshold)) track.oldest = track.end;
    // An entry only loses ground on later ones, so once it is negligible beside them it stays so.
    while (track.end - track.oldest > kLanes && *endings++ < top - kNegligible) ++track.oldest;
  }
  for (Index first = 0; first < high_ - low_; first += kLanes)
    in_lanes([&](int i) { gains[first + i] = lane_log(gains[first + i]); });
  for (Index s = low_; s < high_; ++s) tracks_[s].exit += gains[s - low_];
}

}  // namespace spssx
