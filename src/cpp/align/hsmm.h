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

// Whether all values lie strictly between two others: a quick check of the densities.
bool all_between(Span<const float> values, float low, float high);

// Holds scratch memory, so use one for many utterances.
class HsmmAligner {
 public:
  // Returns the log-likelihood, of all paths or of the best; -infinity if the beam loses every path.
  double forward(Matrix<const float> frames, const HsmmChain& chain, double beam, bool best_path);

  // Whether the last `forward` fell behind and had to rush to the end: the mark of a beam that lost the true
  // path.
  bool hurried() const { return hurried_; }

  // Appends the posteriors of the last `forward`, which are all zero if it failed.
  void backward(Index frame_offset, Occupancy& out);

 private:
  struct Cell {
    float posterior;      // that the state ends here
    std::int32_t oldest;  // the first entry still in the beam
  };
  // Entry i and cell i belong to frame begin + i.
  struct Track {
    // Of all paths up to each entry, less the state's prefix sum there; -infinity where there is none, and
    // for a whole vector after the last.
    std::vector<double> scores;
    std::vector<float> skipped;  // the share of those paths that passed over the optional phone before
    std::vector<Cell> cells;
    Index begin, oldest, end;  // the entries from `oldest` up to `end` are in the beam
    double prefix;             // Σ log b_s(o_τ) over the frames so far
    double mean, half_precision, constant;
    double level;          // near the best score, so that single precision can hold the differences from it
    double promise, exit;  // at the current frame: the best that staying could give, and α
    Index first_ending;    // in `endings_`
    float top;             // the largest of them

    // By how much a stay from an entry through frame t exceeds the mean duration.
    double excess(Index entry, Index t) const { return double(t + 1 - begin - entry) - mean; }
    double ending(Index entry, Index t) const {
      return scores[entry] - excess(entry, t) * excess(entry, t) * half_precision;
    }
    void enter(Index t, double score, double share_skipped);
    void weigh_entries(Index t, float* endings);
  };

  bool follows_optional(Index s) const;
  void enter_states(Index t, double threshold);
  double advance(Index t);
  void prune_and_exit(double threshold);
  void hand_back(Index s, Index entry, double posterior);

  HsmmChain chain_;
  Emissions emissions_;
  std::vector<Track> tracks_;     // one for each state, and one for the end
  std::vector<Index> required_;   // the states from each on that cannot be skipped
  std::vector<float> gains_;      // for each state in the beam, what summing its entries adds to their best
  AlignedVector<float> endings_;  // at the current frame, of each entry in the beam, less its state's level
  Index frames_ = 0, states_ = 0, low_ = 0, high_ = 0;
  bool best_path_ = false, succeeded_ = false, hurried_ = false;
};

}  // namespace spssx
