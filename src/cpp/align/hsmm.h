// Forward-backward and segment Viterbi for a left-to-right hidden semi-Markov model.
//
//   α_s(t) = Σ_u α_{s-1}(u - 1) p_s(t - u + 1) Π_{τ=u..t} b_s(o_τ)
//
// The product is a difference of prefix sums. A beam bounds both the states and their durations, so no
// longest duration is needed. The backward pass hands each state's posterior back to its entries.
#pragma once

#include <cstdint>
#include <vector>

#include "align/emissions.h"

namespace spssx {

struct HsmmChain {
  StateDensities densities;
  Span<const float> duration_mean, duration_variance;  // for each state, in frames
  Span<const bool> optional;                           // for each phone; never two in a row
  Index states_per_phone;
  double optional_cost;  // taken from the log-likelihood of a path for each optional phone on it
};

// State s has weights[offsets[s]...offsets[s + 1]] on the frames from first[s] on.
struct Occupancy {
  std::vector<std::int64_t> first, offsets{0};
  std::vector<float> weights;
  std::vector<float> visits, duration_mean, duration_variance;  // the posterior of each state's duration
};

// Holds scratch memory, so use one for many utterances.
class HsmmAligner {
 public:
  // Returns the log-likelihood, of all paths or of the best; -infinity if the beam loses every path.
  double forward(Matrix<const float> frames, const HsmmChain& chain, double beam, bool best_path);

  // Whether the last `forward` fell behind and had to rush to the end: the mark of a beam that lost the true path.
  bool hurried() const { return hurried_; }

  // Appends the posteriors of the last `forward`, which are all zero if it failed.
  void backward(Index frame_offset, Occupancy& out);

 private:
  struct Entry {
    double score;   // of all paths up to the entry, less the state's prefix sum there
    float frame;    // the first in the state
    float skipped;  // the share of those paths that passed over the optional phone before
  };
  struct Cell {
    float posterior;      // that the state ends here
    std::int32_t oldest;  // the first entry still in the beam
  };
  struct Track {
    std::vector<Entry> entries;
    std::vector<Cell> cells;  // from frame `begin` on
    Index begin, oldest;
    double prefix;  // Σ log b_s(o_τ) over the frames so far
    double mean, half_precision, constant;
    double promise, exit;  // at the current frame: the best that staying could give, and α

    double ending(const Entry& entry, double t) const {
      const double deviation = t + 1 - entry.frame - mean;
      return entry.score - deviation * deviation * half_precision;
    }
    // The most that ending now or later could score for its duration.
    double staying(const Entry& entry, double t) const {
      return t + 1 - entry.frame < mean ? entry.score : ending(entry, t);
    }
  };

  bool follows_optional(Index s) const;
  void enter_states(Index t, double threshold);
  double advance(Index t);
  void prune_and_exit(Index t, double threshold);
  void hand_back(Index s, const Entry& entry, double posterior);

  HsmmChain chain_;
  Emissions emissions_;
  std::vector<Track> tracks_;    // one for each state, and one for the end
  std::vector<Index> required_;  // the states from each on that cannot be skipped
  Index frames_ = 0, states_ = 0, low_ = 0, high_ = 0;
  bool best_path_ = false, succeeded_ = false, hurried_ = false;
};

}  // namespace spssx
