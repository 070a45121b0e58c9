#include <algorithm>
#include <cmath>

#include "align/hsmm.h"

namespace spssx {
namespace {

constexpr double kLeastPosterior = 1e-7;

}  // namespace

// Passes the posterior of entering state s on to the ends of the states that lead there.
void HsmmAligner::hand_back(Index s, Index entry, double posterior) {
  const float skipped = tracks_[s].skipped[entry];
  const auto ends_before = [&](Index next, double share) {
    if (next == 0 || share * posterior < kLeastPosterior) return;
    Track& track = tracks_[next - 1];
    track.cells[tracks_[s].begin + entry - 1 - track.begin].posterior += float(share * posterior);
  };
  ends_before(s, 1 - skipped);
  if (skipped > 0) ends_before(s - chain_.states_per_phone, skipped);
}

void HsmmAligner::backward(Index frame_offset, Occupancy& out) {
  const Index base = Index(out.first.size()), total = base + states_;
  out.first.resize(total, frame_offset);
  for (auto* values : {&out.visits, &out.duration_mean, &out.duration_variance}) values->resize(total, 0);
  std::vector<Index> lengths(states_, 0);
  std::vector<float> reversed;              // all weights, from the last state's last frame backwards
  std::vector<double> change(frames_ + 1);  // of a state's occupancy from one frame to the next
  std::vector<double> shares(frames_);

  if (succeeded_) hand_back(states_, 0, 1);
  for (Index s = succeeded_ ? states_ - 1 : -1; s >= 0; --s) {
    const Track& track = tracks_[s];
    Index first = frames_, end = 0;
    double visits = 0, sum = 0, squares = 0;
    for (Index c = 0; c < Index(track.cells.size()); ++c) {
      const Cell& cell = track.cells[c];
      if (cell.posterior == 0) continue;
      const Index t = track.begin + c;
      const Index count = std::min(track.end, c + 1) - cell.oldest;
      for (Index i = 0; i < count; ++i) shares[i] = track.ending(cell.oldest + i, t);
      const Index best = std::max_element(shares.data(), shares.data() + count) - shares.data();
      const double top = shares[best];
      if (!std::isfinite(top)) continue;
      double whole = 0;
      for (Index i = 0; i < count; ++i)
        whole += shares[i] =
            best_path_ || shares[i] < top - 20 ? i == best : std::exp(float(shares[i] - top));
      for (Index i = 0; i < count; ++i) {
        const double posterior = cell.posterior * shares[i] / whole;
        if (!(posterior >= kLeastPosterior)) continue;
        const Index start = track.begin + cell.oldest + i, duration = t + 1 - start;
        hand_back(s, cell.oldest + i, posterior);
        change[start] += posterior;
        change[t + 1] -= posterior;
        first = std::min(first, start);
        end = t + 1;
        visits += posterior;
        sum += posterior * duration;
        squares += posterior * duration * duration;
      }
    }
    if (visits == 0) continue;
    double weight = 0;
    for (Index t = end; t > first; --t) {
      weight -= change[t];
      reversed.push_back(float(std::max(weight, 0.0)));
    }
    std::fill(change.begin() + first, change.begin() + end + 1, 0.0);
    lengths[s] = end - first;
    out.first[base + s] += first;
    out.visits[base + s] = float(visits);
    out.duration_mean[base + s] = float(sum / visits);
    out.duration_variance[base + s] = float(std::max(0.0, (squares - sum * sum / visits) / visits));
  }
  out.weights.insert(out.weights.end(), reversed.rbegin(), reversed.rend());
  for (Index length : lengths) out.offsets.push_back(out.offsets.back() + length);
}

}  // namespace spssx
