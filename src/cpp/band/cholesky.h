// A = L D Lᵀ for a stack of symmetric band matrices, one in each lane.
//
// A band has shape (rows, half-width + 1, lanes), with band(t, k) = A[t, t - k]. Entries with k > t lie
// outside the matrix and are never read. The factor has the same layout, with 1 / D[t] at k = 0 and
// L[t, t - k] beyond.
#pragma once

#include "view.h"

namespace spssx {

// Replaces the band by its factor. Throws std::domain_error, naming row and lane, unless A is positive
// definite.
void factorise(Cube<double> band);

// Replaces b, of shape (rows, lanes), by A⁻¹ b.
void solve(Cube<const double> factor, Matrix<double> b);

// log |A| for each lane.
void log_determinant(Cube<const double> factor, Span<double> out);

// The entries of A⁻¹ that lie in the band, by Takahashi's recursion; zeros outside the matrix.
void inverse_band(Cube<const double> factor, Cube<double> out);

}  // namespace spssx
