// The Gaussian chain under both conditional random fields, one independent chain in each lane.
//
// Position t has the potential exp(-½ oᵀ H o + bᵀ o) on o = (x[t], x[t-1], ..., x[t-J+1]); the papers'
// u is -2 b. The first value stands in for those before it. Positions come in runs that share a potential:
// the weighted sum of those of the regions that the run belongs to.
//
// Potentials have shape (regions or runs, (J + 1) J, lanes): the J rows of the symmetric H, then b.
#pragma once

#include <cstdint>

#include "view.h"

namespace spssx {

// Run i belongs to regions[k] with weights[k], for k from starts[i] to starts[i + 1].
struct Memberships {
  Span<const std::int64_t> starts;
  Span<const std::int32_t> regions;
  Span<const float> weights;
};

struct Chain {
  Index span;  // J
  Cube<const double> potentials;
  Memberships memberships;
  Span<const std::int64_t> run_starts;       // the first position of each run, and the end of the last
  Span<const std::int64_t> sequence_starts;  // the first run of each sequence, and the end of the last
};

// The potential of one run: Σ_i f_i (H_i, b_i).
void sum_potentials(Cube<const double> potentials, const Memberships& memberships, Index run, double* out);

// The band of the precision, (positions, J, lanes), and the linear term, for all sequences end to end.
void assemble_chain(const Chain& chain, Cube<double> band, Matrix<double> linear);

// The mean and variance, (runs, lanes), of a position drawn from each run, none of which may be empty.
void chain_moments(const Chain& chain, Matrix<double> mean, Matrix<double> variance);

// Each sequence's exact log-likelihood, (sequences, lanes). Unless `gradient` is empty, it receives the
// derivative of their sum by each entry of the potentials.
void chain_likelihood(const Chain& chain, Matrix<const float> x, Matrix<double> likelihood,
                      Cube<double> gradient);
void chain_likelihood(const Chain& chain, Matrix<const double> x, Matrix<double> likelihood,
                      Cube<double> gradient);

// Wᵀ H W and Wᵀ b for one sequence whose lanes are the windows' features, window by window. The end
// values repeat beyond the sequence. The new half-width is the old one plus the windows' length less one.
void project_chain(Cube<const double> band, Matrix<const double> linear, Matrix<const double> windows,
                   Cube<double> static_band, Matrix<double> static_linear);

}  // namespace spssx
