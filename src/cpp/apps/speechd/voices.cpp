#include "apps/speechd/voices.h"

#include <cctype>
#include <filesystem>

#include "apps/places.h"
#include "apps/speechd/server.h"

namespace spssx::apps {
namespace {

constexpr char kLetters[] = "letters";  // such a voice does not know its language

bool same_file(const Voices::Entry& a, const Voices::Entry& b) {
  return a.path == b.path && a.changed == b.changed;
}

std::string lower(std::string text) {
  for (char& sign : text) sign = sign == '_' ? '-' : char(std::tolower(static_cast<unsigned char>(sign)));
  return text;
}

std::string language_of(const std::string& path) {
  try {
    const std::string language = spssx_voice_describe(open_voice(path).get(), SPSSX_LANGUAGE);
    if (language.empty()) log(path + " is left out: it knows labels only, and cannot read text.");
    return lower(language);
  } catch (const Failure& error) {
    log(error.what());
    return {};
  }
}

// The user's own voice with another accent comes before the built-in one with the right accent.
int fitness(const Voices::Entry& voice, bool own, const std::string& name, const std::string& language) {
  const auto base = [](const std::string& code) { return code.substr(0, code.find('-')); };
  if (voice.language.empty()) return 0;
  if (lower(voice.name) == lower(name)) return voice.name == name ? 7 : 6;
  if (base(voice.language) == base(language)) return own ? 4 + (voice.language == language) : 3;
  return voice.language == kLetters ? 2 : 1;
}

}  // namespace

const std::vector<Voices::Entry>& Voices::list() {
  static const std::string built_in = built_in_voice();
  std::vector<Entry> found;
  const auto add = [&](const std::string& name, const std::string& path) {
    std::error_code ignored;
    Entry entry{name, path,
                std::int64_t(std::filesystem::last_write_time(path, ignored).time_since_epoch().count()), ""};
    const auto known = std::find_if(entries_.begin(), entries_.end(),
                                    [&](const Entry& old) { return same_file(old, entry); });
    entry.language = known == entries_.end() ? language_of(path) : known->language;
    found.push_back(entry);
  };
  for (const auto& [name, path] : named_voices())
    if (name.find_first_of("\t\r\n") == name.npos) add(name, path);
  if (!built_in.empty()) add("built-in", built_in);
  return entries_ = std::move(found);
}

const spssx_voice* Voices::choose(const std::string& name, const std::string& language) {
  const Entry* best = nullptr;
  int most = 0;
  for (const Entry& voice : list())
    if (const int fit = fitness(voice, voice.name != "built-in", name, lower(language)); fit > most)
      best = &voice, most = fit;
  if (!best) throw Failure("There is no voice that reads text; add one with `spssx voices add FILE`.");
  if (!same_file(*best, chosen_)) {
    open_ = open_voice(best->path);
    chosen_ = *best;
  }
  return open_.get();
}

std::string language_tag(const std::string& language) {
  if (language == kLetters) return "und";
  std::string tag = language;
  const std::size_t dash = tag.find('-');
  if (dash != tag.npos && std::min(tag.find('-', dash + 1), tag.size()) == dash + 3)
    for (const std::size_t at : {dash + 1, dash + 2})
      tag[at] = char(std::toupper(static_cast<unsigned char>(tag[at])));
  return tag;
}

}  // namespace spssx::apps
