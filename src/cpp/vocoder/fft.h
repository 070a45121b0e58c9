// Fourier transforms of eight real signals at once, one in each lane.
#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "simd/elementary.h"

namespace spssx {

// Works in place on size + 2 rows: `size` samples, or the real and imaginary parts of bins 0 to size / 2.
// Even and odd samples make one complex signal of half the length, whose transform is then untangled.
template <class T>
class RealFft {
 public:
  // `size` is a power of two, at least 4.
  explicit RealFft(Index size) : half_(size / 2), cos_(half_), sin_(half_) {
    for (Index k = 0, reversed = 0; k < half_; ++k) {
      cos_[k] = T(std::cos(kHalfTurn * k / half_));
      sin_[k] = T(std::sin(kHalfTurn * k / half_));
      if (k < reversed) swaps_.emplace_back(k, reversed);
      Index bit = half_ / 2;
      for (; reversed & bit; bit /= 2) reversed ^= bit;
      reversed |= bit;
    }
  }

  void forward(Lanes<T>* rows) const {
    butterflies(rows, -1);
    rows[2 * half_] = rows[0];
    rows[2 * half_ + 1] = rows[1];
    untangle(rows, -1, T(0.5));
  }

  void inverse(Lanes<T>* rows) const {
    rows[1] = rows[2 * half_ + 1] = {};
    untangle(rows, 1, T(0.5) / T(half_));
    butterflies(rows, 1);
  }

 private:
  void butterflies(Lanes<T>* rows, T sign) const {
    for (const auto& [a, b] : swaps_) {
      std::swap(rows[2 * a], rows[2 * b]);
      std::swap(rows[2 * a + 1], rows[2 * b + 1]);
    }
    for (Index span = 1; span < half_; span *= 2) {
      const Index step = half_ / span;
      for (Index first = 0; first < half_; first += 2 * span) {
        for (Index j = 0; j < span; ++j) {
          const T c = cos_[j * step], s = sign * sin_[j * step];
          Lanes<T>*a = rows + 2 * (first + j), *b = a + 2 * span;
          in_lanes([=](int l) {
            const T real = b[0][l] * c - b[1][l] * s, imag = b[0][l] * s + b[1][l] * c;
            const T a_real = a[0][l], a_imag = a[1][l];
            a[0][l] = a_real + real, a[1][l] = a_imag + imag;
            b[0][l] = a_real - real, b[1][l] = a_imag - imag;
          });
        }
      }
    }
  }

  // With E = a + conj(b) and O = sign i exp(sign i pi k / half) (a - conj(b)): a = E + O, b = conj(E - O).
  void untangle(Lanes<T>* rows, T sign, T scale) const {
    for (Index k = 0; 2 * k <= half_; ++k) {
      const T c = -sin_[k], s = sign * cos_[k];
      Lanes<T>*a = rows + 2 * k, *b = rows + 2 * (half_ - k);
      in_lanes([=](int l) {
        const T even_real = a[0][l] + b[0][l], even_imag = a[1][l] - b[1][l];
        const T real = a[0][l] - b[0][l], imag = a[1][l] + b[1][l];
        const T odd_real = real * c - imag * s, odd_imag = real * s + imag * c;
        a[0][l] = scale * (even_real + odd_real), a[1][l] = scale * (even_imag + odd_imag);
        b[0][l] = scale * (even_real - odd_real), b[1][l] = scale * (odd_imag - even_imag);
      });
    }
  }

  Index half_;
  std::vector<T> cos_, sin_;
  std::vector<std::pair<Index, Index>> swaps_;
};

}  // namespace spssx
