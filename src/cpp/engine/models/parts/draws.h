// The whole numbers that numpy.random.default_rng(seed).integers draws, which stored voices' seeds stand for:
// a seed sequence, O'Neill's PCG64 and Lemire's rejection.
#pragma once

#include <cstdint>

namespace spssx {

class Draws {
 public:
  explicit Draws(std::uint64_t seed) {
    std::uint32_t pool[4]{std::uint32_t(seed), std::uint32_t(seed >> 32)}, factor = 0x43B0D7E5;
    for (std::uint32_t& word : pool) word = hashed(word, factor, 0x931E8875);
    for (int from = 0; from < 4; ++from)
      for (int to = 0; to < 4; ++to) {
        if (from == to) continue;
        pool[to] = 0xCA01F9DD * pool[to] - 0x4973F715 * hashed(pool[from], factor, 0x931E8875);
        pool[to] ^= pool[to] >> 16;
      }
    std::uint64_t words[4]{};
    factor = 0x8B51F9DD;
    for (int i = 0; i < 8; ++i)
      words[i / 2] |= std::uint64_t(hashed(pool[i % 4], factor, 0x58F38DED)) << 32 * (i % 2);
    increment_ = {words[2] << 1 | words[3] >> 63, words[3] << 1 | 1};
    state_ = sum(increment_, {words[0], words[1]});
    advance();
  }

  // From 0 up to `count`, which is at least 1.
  std::uint32_t below(std::uint32_t count) {
    while (count > 1)
      if (const std::uint64_t product = std::uint64_t(next()) * count;
          std::uint32_t(product) >= (0u - count) % count)
        return std::uint32_t(product >> 32);
    return 0;
  }

 private:
  struct Wide {
    std::uint64_t high, low;
  };

  static std::uint32_t hashed(std::uint32_t value, std::uint32_t& factor, std::uint32_t step) {
    value ^= factor;
    value *= factor *= step;
    return value ^ value >> 16;
  }

  static Wide sum(Wide a, Wide b) { return {a.high + b.high + (a.low + b.low < a.low), a.low + b.low}; }

  void advance() {
    constexpr Wide kFactor{0x2360ED051FC65DA4, 0x4385DF649FCCF645};
    const std::uint64_t a0 = std::uint32_t(state_.low), a1 = state_.low >> 32,
                        b0 = std::uint32_t(kFactor.low), b1 = kFactor.low >> 32;
    const std::uint64_t middle = a1 * b0 + (a0 * b0 >> 32),
                        carry = (middle >> 32) + ((a0 * b1 + std::uint32_t(middle)) >> 32);
    state_ = sum(
        {a1 * b1 + carry + state_.high * kFactor.low + state_.low * kFactor.high, state_.low * kFactor.low},
        increment_);
  }

  // The low half of each number, and then its high half.
  std::uint32_t next() {
    if (!(half_left_ = !half_left_)) return std::uint32_t(number_ >> 32);
    advance();
    const std::uint64_t folded = state_.high ^ state_.low, turn = state_.high >> 58;
    return std::uint32_t(number_ = folded >> turn | folded << (64 - turn) % 64);
  }

  Wide state_, increment_;
  std::uint64_t number_ = 0;
  bool half_left_ = false;
};

}  // namespace spssx
