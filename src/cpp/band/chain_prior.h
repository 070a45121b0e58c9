// A Gaussian prior that holds each node of a family tree near its parent.
//
// Parents come after their children, and a root has the parent -1 and is held near zero. The prior's
// precision Λ is defined by vᵀ Λ v = Σ_n stiffness[lane] (v[n] - v[parent[n]])².
#pragma once

#include <cstdint>

#include "view.h"

namespace spssx {

// out = Λ values.
void family_pull(Span<const std::int64_t> parent, Span<const double> stiffness, Matrix<const double> values,
                 Matrix<double> out);

// Replaces b by (diag(count) + Λ)⁻¹ b, in linear time. Stiffness must be positive and counts not negative.
void family_solve(Span<const std::int64_t> parent, Span<const double> stiffness, Span<const double> count,
                  Matrix<double> b);

}  // namespace spssx
