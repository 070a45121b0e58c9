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
  struct Point {
    T real, imag;
  };

  static Point load(const Lanes<T>* rows, int lane) { return {rows[0][lane], rows[1][lane]}; }

  static void store(Point point, Lanes<T>* rows, int lane) {
    rows[0][lane] = point.real;
    rows[1][lane] = point.imag;
  }

  // a, b = a + by × b, a - by × b
  static void butterfly(Point& a, Point& b, Point by) {
    const Point turned{b.real * by.real - b.imag * by.imag, b.real * by.imag + b.imag * by.real};
    b = {a.real - turned.real, a.imag - turned.imag};
    a = {a.real + turned.real, a.imag + turned.imag};
  }

  Point turn(Index k, T sign) const { return {cos_[k], sign * sin_[k]}; }

  void butterflies(Lanes<T>* rows, T sign) const {
    for (const auto& [a, b] : swaps_) {
      std::swap(rows[2 * a], rows[2 * b]);
      std::swap(rows[2 * a + 1], rows[2 * b + 1]);
    }
    // Two rounds are done in one pass where they can be, since loads and stores take most of the time.
    Index span = 1;
    for (; 4 * span <= half_; span *= 4) {
      const Index step = half_ / span;
      for (Index j = 0; j < span; ++j) {
        const Point inner = turn(j * step, sign), outer = turn(j * step / 2, sign);
        const Point later = turn((j + span) * step / 2, sign);
        for (Index first = j; first < half_; first += 4 * span) {
          Lanes<T>*a = rows + 2 * first, *b = a + 2 * span, *c = b + 2 * span, *d = c + 2 * span;
          in_lanes([=](int l) {
            Point p = load(a, l), q = load(b, l), r = load(c, l), s = load(d, l);
            butterfly(p, q, inner);
            butterfly(r, s, inner);
            butterfly(p, r, outer);
            butterfly(q, s, later);
            store(p, a, l);
            store(q, b, l);
            store(r, c, l);
            store(s, d, l);
          });
        }
      }
    }
    if (span == half_) return;
    for (Index j = 0; j < span; ++j) {
      const Point by = turn(2 * j, sign);
      Lanes<T>*a = rows + 2 * j, *b = a + 2 * span;
      in_lanes([=](int l) {
        Point p = load(a, l), q = load(b, l);
        butterfly(p, q, by);
        store(p, a, l);
        store(q, b, l);
      });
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
