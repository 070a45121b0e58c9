// The plain characters that the text between two spaces stands for.
#pragma once

#include "engine/text/rules/language.h"

namespace spssx::reading {

struct Letter {
  char32_t sign = 0;     // 0 if it is hidden
  char32_t written = 0;  // 0 if it is a further part of the last
  const Glyph* glyph = nullptr;
  bool numeral = false;  // Roman
  bool apart = false;    // the start of a fraction such as ½, or of what follows it
};

std::vector<Letter> plain_letters(const std::vector<Glyph>& chunk, const LanguageRules& language);

// Marks the atoms of the web and mail addresses among those from `start` on, which no space divides.
void find_addresses(std::deque<Atom>& atoms, std::size_t start, const LanguageRules& language);

}  // namespace spssx::reading
