// Bit sets in 64-bit words, the form that answers to questions take.
#pragma once

#include <bitset>
#include <cstdint>

#include "view.h"

namespace spssx {

using Word = std::uint64_t;
constexpr Index kWordBits = 64;

inline bool test_bit(const Word* words, Index bit) { return (words[bit >> 6] >> (bit & 63)) & 1; }

inline int count_bits(Word word) { return int(std::bitset<64>(word).count()); }

// The position of the lowest set bit of a word that is not zero.
inline int lowest_bit(Word word) {
#ifdef __GNUC__
  return __builtin_ctzll(word);
#else
  return count_bits((word & (0 - word)) - 1);
#endif
}

// Transposes a 64 x 64 bit matrix in place, by swapping ever smaller off-diagonal blocks.
inline void transpose_bits(Word* rows) {
  Word mask = 0x00000000FFFFFFFFull;
  for (int half = 32; half > 0; half >>= 1, mask ^= mask << half) {
    for (int block = 0; block < 64; block += 2 * half) {
      for (int i = block; i < block + half; ++i) {
        const Word differing = ((rows[i] >> half) ^ rows[i + half]) & mask;
        rows[i] ^= differing << half;
        rows[i + half] ^= differing;
      }
    }
  }
}

}  // namespace spssx
