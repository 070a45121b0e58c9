// A voice file of either kind is refused in one sentence, or speaks. tests/fuzz/run.sh builds and runs it.
#include <algorithm>
#include <cstdint>
#include <cstring>
#include <random>
#include <vector>

#include "speaking.h"

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t room);

namespace {

template <class T>
T read_at(const std::uint8_t* data, std::size_t at) {
  T value;
  std::memcpy(&value, data + at, sizeof value);
  return value;
}

bool is_archive(const std::uint8_t* data, std::size_t size) { return size >= 72 && data[0] == 0x89; }

}  // namespace

// Most changes are to one entry, or to its row of the table: one anywhere would nearly always move all the
// rest.
extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t room,
                                               unsigned seed) {
  std::minstd_rand random(seed);
  if (!is_archive(data, size) || random() % 16 == 0) return LLVMFuzzerMutate(data, size, room);
  const std::size_t rows = std::clamp<std::size_t>(read_at<std::uint32_t>(data, 12), 1, (size - 24) / 32);
  std::uint8_t *row = data + 24 + 32 * (random() % rows), *other = data + 24 + 32 * (random() % rows);
  const std::size_t at = read_at<std::uint64_t>(row, 0) % (size - 8),
                    length = std::max(read_at<std::uint32_t>(row, 16), 1u);
  const std::size_t part = std::min<std::size_t>(size - at, length * (std::size_t(1) << random() % 4));
  switch (random() % 8) {
    case 0:
      LLVMFuzzerMutate(row + 14, 18, 18);
      break;
    case 1:
      row[16 + 4 * (random() % 4)] += random() % 2 ? 1 : -1;
      break;
    case 2:  // another entry's array under this one's name
      std::memmove(row, other, 8), std::memmove(row + 14, other + 14, 18);
      break;
    default:
      LLVMFuzzerMutate(data + at, part, part);
  }
  return size;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::vector<std::uint8_t> file(data, data + size);
  if (is_archive(data, size)) {  // or nothing would get past the checksum
    std::uint64_t sums[2]{};
    for (std::size_t at = 0; at + 24 <= size; at += 8) sums[1] += sums[0] += read_at<std::uint64_t>(data, at);
    std::memcpy(&file[size - 16], sums, 16);
  }
  spssx_voice* voice = nullptr;
  if (size && fuzz::accepted(spssx_voice_open_memory(file.data(), size, &voice))) {
    fuzz::speak_labels(
        voice, "0 300000 x-pau+s@1_1/A:0\n300000 350000 pau-s+a@1_2/A:1\n350000 900000 s-a+pau@2_1/A:1\n",
        true);
    if (std::strcmp(spssx_voice_describe(voice, SPSSX_LANGUAGE), "letters") == 0) fuzz::load_front_end(voice);
  }
  spssx_voice_close(voice);
  return 0;
}
