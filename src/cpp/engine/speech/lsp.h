// Line spectral pairs: the angles of the roots of A(w) ± w^(order+1) A(1/w), on the warped axis.
// They rise strictly from 0 to π exactly when 1 / A is stable.
#pragma once

#include <complex>
#include <vector>

#include "view.h"

namespace spssx {

// Puts generated lines in order, and pushes apart those too near each other or either end.
void stabilise_lines(Span<double> angles);

// A(w) at fixed warped frequencies. Products of factors stay accurate at any order.
class LineResponse {
 public:
  LineResponse(const std::vector<double>& warped, Index order);

  const std::vector<std::complex<double>>& of(const double* angles);

 private:
  struct Point {
    double twice_cosine, even, odd;  // the last two are the trivial roots' factors
    std::complex<double> delay;
  };

  std::vector<Point> points_;
  std::vector<double> lines_;
  std::vector<std::complex<double>> response_;
};

}  // namespace spssx
