// Columns of numbers, one row a sample, stored four abreast so that one vector operation serves four.
#pragma once

#include <vector>

#include "simd/lanes.h"

namespace spssx {

constexpr Index kAbreast = 4;

struct Quad : Lanes<double, kAbreast> {
  Quad() : Lanes{} {}

  void add(const Quad& other, double scale = 1) {
    in_lanes<kAbreast>([&](int i) { values[i] += scale * other[i]; });
  }

  void add_product(const Quad& a, const Quad& b) {
    in_lanes<kAbreast>([&](int i) { values[i] += a[i] * b[i]; });
  }
};

// A vector over the samples that is zero outside `rows`.
struct SparseColumn {
  std::vector<Index> rows;
  std::vector<double> values;

  Index size() const { return Index(rows.size()); }
  void push(Index row, double value) {
    rows.push_back(row);
    values.push_back(value);
  }
};

class Columns {
 public:
  Columns(Index rows, Index count) : rows_(rows) { widen(count); }

  Index rows() const { return rows_; }
  Index count() const { return count_; }
  Index blocks() const { return Index(blocks_.size()); }
  const Quad* block(Index b) const { return blocks_[b].data(); }
  double& at(Index row, Index column) { return blocks_[column / kAbreast][row].values[column % kAbreast]; }
  double at(Index row, Index column) const { return block(column / kAbreast)[row].values[column % kAbreast]; }

  // Appends columns of zeros; the others stay where they are.
  void widen(Index more) {
    count_ += more;
    while (blocks() * kAbreast < count_) blocks_.emplace_back(rows_);
  }

 private:
  Index rows_, count_ = 0;
  std::vector<std::vector<Quad>> blocks_;
};

}  // namespace spssx
