#include "simd/dispatch.h"

#include <atomic>

#if defined(SPSSX_IS_X86) && defined(_MSC_VER)
#include <intrin.h>
#elif defined(SPSSX_IS_X86)
#include <cpuid.h>
#endif

namespace spssx {
namespace {

#ifdef SPSSX_IS_X86

// The processor is asked directly, since Microsoft's runtime has no __builtin_cpu_supports.
struct CpuidLeaf {
  unsigned eax = 0, ebx = 0, ecx = 0, edx = 0;
};

CpuidLeaf cpuid(int number) {
  CpuidLeaf leaf;
#ifdef _MSC_VER
  int values[4];
  __cpuidex(values, number, 0);
  leaf = {unsigned(values[0]), unsigned(values[1]), unsigned(values[2]), unsigned(values[3])};
#else
  __cpuid_count(number, 0, leaf.eax, leaf.ebx, leaf.ecx, leaf.edx);
#endif
  return leaf;
}

// One bit for each set of registers that the operating system saves when it switches threads.
unsigned saved_registers() {
#if defined(_MSC_VER) && !defined(__clang__)
  return unsigned(_xgetbv(0));
#else
  unsigned low, high;
  __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
  return low;
#endif
}

bool has_all(unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; }

bool has_avx2() {
  constexpr unsigned kFma = 1 << 12, kPopcnt = 1 << 23, kOsXsave = 1 << 27, kAvx = 1 << 28;
  constexpr unsigned kBmi = 1 << 3, kAvx2 = 1 << 5;
  constexpr unsigned kYmmRegisters = 0x06;
  return cpuid(0).eax >= 7 && has_all(cpuid(1).ecx, kFma | kPopcnt | kOsXsave | kAvx) &&
         has_all(saved_registers(), kYmmRegisters) && has_all(cpuid(7).ebx, kBmi | kAvx2);
}

bool has_vnni() {
  constexpr unsigned kAvx512 = 1 << 16, kVnni = 1 << 11;
  constexpr unsigned kZmmRegisters = 0xE6;
  const CpuidLeaf features = cpuid(7);
  return has_all(saved_registers(), kZmmRegisters) && has_all(features.ebx, kAvx512) &&
         has_all(features.ecx, kVnni);
}

// In a virtual machine each question traps to the host, so the answers are kept.
bool supported() {
  static const bool answer = has_avx2();
  return answer;
}

bool byte_dots_supported() {
  static const bool answer = supported() && has_vnni();
  return answer;
}

#else

bool supported() {
#ifdef __aarch64__
  return true;
#else
  return false;
#endif
}

bool byte_dots_supported() { return false; }

#endif

std::atomic<bool> chosen{supported()}, byte_dots_chosen{byte_dots_supported()};

}  // namespace

bool vector_path() { return chosen.load(std::memory_order_relaxed); }

void set_vector_path(bool enabled) { chosen = enabled && supported(); }

bool byte_dot_path() { return vector_path() && byte_dots_chosen.load(std::memory_order_relaxed); }

void set_byte_dot_path(bool enabled) { byte_dots_chosen = enabled && byte_dots_supported(); }

}  // namespace spssx
