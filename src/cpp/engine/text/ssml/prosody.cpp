#include "engine/text/ssml/prosody.h"

#include <algorithm>
#include <cmath>

#include "engine/text/rules/language.h"

namespace spssx::reading {
namespace {

constexpr double kLongestBreak = 60;  // seconds
constexpr double kSilent = -120;      // dB
// A change in hertz becomes one in semitones at this pitch, and a range in hertz is a share of this range.
constexpr double kUsualPitch = 150, kUsualRange = 80;

// An attribute's value: one of its words, or a number with a unit.
struct Value {
  Value(const Xml& xml, const char* attribute, std::string_view words, const char* example)
      : xml(xml), attribute(attribute), words(words), example(example), text(xml.tag->find(attribute)) {
    std::string_view rest = text ? trimmed(*text) : "";
    for (int i = 0; !words.empty(); ++i) {
      if (take(words, ", ") == rest) word = i;
    }
    relative = !rest.empty() && (rest[0] == '+' || rest[0] == '-');
    const double sign = relative && rest[0] == '-' ? -1 : 1;
    rest.remove_prefix(relative);
    std::string_view decimals = rest.substr(0, rest.find_first_not_of("0123456789."));
    for (const char letter : trimmed(rest.substr(decimals.size())))
      unit += char(letter | (letter >= 'A' ? 32 : 0));
    const std::string whole(take(decimals, "."));
    decimals = decimals.substr(0, 9);
    const auto digits = number_of(whole + std::string(decimals));
    if (text && word < 0 && !digits) refuse();
    number = sign * double(digits.value_or(0)) / std::pow(10.0, double(decimals.size()));
  }

  [[noreturn]] void refuse() const {
    xml.refuse(std::string(attribute) + "=\"" + excerpt(*text) + "\" is not understood; write " +
               std::string(words) + (words.empty() || !*example ? "" : " or ") + example);
  }

  double percent() const { return std::max(number / 100 + relative, 1e-6); }

  const Xml& xml;
  const char* attribute;
  std::string_view words;
  const char* example;
  const std::string* text;
  int word = -1;
  bool relative = false;
  double number = 0;
  std::string unit;
};

void keep_in_range(Delivery& delivery) {
  delivery.speed = std::clamp(delivery.speed, 0.25, 8.0);
  delivery.pitch_shift = std::clamp(delivery.pitch_shift, -24.0, 24.0);
  delivery.pitch_range = std::clamp(delivery.pitch_range, 0.0, 4.0);
  delivery.volume = std::clamp(delivery.volume, kSilent, 20.0);
  if (delivery.pitch_hertz != 0) delivery.pitch_hertz = std::clamp(delivery.pitch_hertz, 40.0, 800.0);
}

}  // namespace

void apply_prosody(const Xml& xml, Delivery& delivery) {
  constexpr char kHeights[] = "x-low, low, medium, high, x-high, default";
  if (const Value rate(xml, "rate", "x-slow, slow, medium, fast, x-fast, default", "a value like 150%");
      rate.text) {
    constexpr double kRates[] = {0.5, 0.75, 1, 1.4, 2, 1};
    if (rate.word < 0 && rate.unit != "%" && !rate.unit.empty()) rate.refuse();
    const double factor = rate.unit == "%" ? rate.percent() : rate.number + rate.relative;
    // Only a rate with a sign is a change. One without is a share of the voice's own rate.
    delivery.speed = rate.word >= 0 ? kRates[rate.word] : rate.relative ? delivery.speed * factor : factor;
  }
  if (const Value pitch(xml, "pitch", kHeights, "a value like +2st, -10% or 180Hz"); pitch.word >= 0) {
    constexpr double kShifts[] = {-6, -3, 0, 3, 6, 0};
    delivery.pitch_shift = kShifts[pitch.word], delivery.pitch_hertz = 0;
  } else if (pitch.unit == "st" || pitch.unit == "%") {
    delivery.pitch_shift += pitch.unit == "st" ? pitch.number : 12 * std::log2(pitch.percent());
  } else if (pitch.unit == "hz" && pitch.relative) {
    const double from = delivery.pitch_hertz > 0 ? delivery.pitch_hertz : kUsualPitch;
    delivery.pitch_shift += 12 * std::log2(std::max(1 + pitch.number / from, 1e-6));
  } else if (pitch.unit == "hz") {
    delivery.pitch_hertz = std::max(pitch.number, 1.0), delivery.pitch_shift = 0;
  } else if (pitch.text) {
    pitch.refuse();
  }
  if (const Value range(xml, "range", kHeights, "a value like +50%"); range.word >= 0) {
    constexpr double kRanges[] = {0.25, 0.6, 1, 1.4, 1.8, 1};
    delivery.pitch_range = kRanges[range.word];
  } else if (range.unit == "%" || range.unit == "st") {
    delivery.pitch_range *=
        range.unit == "%" ? range.percent() : std::exp2(std::min(range.number, 48.0) / 12);
  } else if (range.unit == "hz") {
    delivery.pitch_range = range.number / kUsualRange + (range.relative ? delivery.pitch_range : 0);
  } else if (range.text) {
    range.refuse();
  }
  if (const Value volume(xml, "volume", "silent, x-soft, soft, medium, loud, x-loud, default",
                         "a value like -6dB");
      volume.word >= 0) {
    constexpr double kVolumes[] = {kSilent, -12, -6, 0, 3, 6, 0};
    delivery.volume = kVolumes[volume.word];
  } else if (volume.text) {
    if (volume.unit != "db" && volume.unit != "%" && !volume.unit.empty()) volume.refuse();
    delivery.volume += volume.unit == "db" ? volume.number : 20 * std::log10(volume.percent());
  }
  keep_in_range(delivery);
}

void apply_emphasis(const Xml& xml, Delivery& delivery) {
  const Value level(xml, "level", "reduced, none, moderate, strong", "");
  if (level.text && level.word < 0) level.refuse();
  const int degree = level.text ? level.word - 1 : 1;
  delivery.speed *= std::pow(0.87, degree);
  delivery.pitch_range *= std::pow(1.2, degree);
  delivery.pitch_shift += 1.25 * degree;
  delivery.volume += 2 * degree;
  keep_in_range(delivery);
}

double break_seconds(const Xml& xml) {
  constexpr double kStrengths[] = {0, 0.1, 0.2, 0.4, 0.7, 1.2};
  const Value strength(xml, "strength", "none, x-weak, weak, medium, strong, x-strong", "");
  const Value time(xml, "time", "", "a value like 500ms or 2s");
  if (strength.text && strength.word < 0) strength.refuse();
  if (!time.text) return kStrengths[strength.text ? strength.word : 3];
  if (time.number < 0 || (time.unit != "s" && time.unit != "ms" && (time.number != 0 || !time.unit.empty())))
    time.refuse();
  const double seconds = time.number / (time.unit == "s" ? 1 : 1000);
  if (seconds > kLongestBreak) xml.refuse("a break lasts at most 60 s; use several");
  return seconds;
}

}  // namespace spssx::reading
