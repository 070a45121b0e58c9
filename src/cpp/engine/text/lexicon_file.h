// Lexicons as people write them: a word and its saying on each line.
#pragma once

#include <utility>

#include "engine/error.h"
#include "engine/text/lexicon.h"

namespace spssx {

// What a saying is if it has no sign of the IPA's own, no slashes around it and no kRespelt before it. It is
// a respelling only in the user's own lexicon.
enum class PlainLetters { kIpa, kRespelling };

// `text` is a file's, in UTF-8. Error names the line of `where` that is wrong.
LexiconEntries read_lexicon(std::string_view text, const std::string& language, const std::string& where,
                            const Warn& warn, PlainLetters plain_letters);

// The same, with plain letters as IPA. The last text is remembered, so that a long one is not read again for
// each speech.
std::shared_ptr<const Lexicon> lexicon_of(std::string_view text, const std::string& language,
                                          const std::string& where, const Warn& warn);

// One entry as it was typed in a command, where plain letters are always a respelling. Throws half a
// sentence.
std::pair<std::string, std::string> typed_entry(std::string_view word, std::string_view saying,
                                                const std::string& language);

// The user's own lexicons: a file for each language, which serves all its accents.
std::string user_lexicon_file(const std::string& language);

// Null if there is none. It is read again only when its file has changed. What is wrong in the file is passed
// over with a warning, since a screen reader must go on speaking.
std::shared_ptr<const Lexicon> user_lexicon(const std::string& language, const Warn& warn);

}  // namespace spssx
