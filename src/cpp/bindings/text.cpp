#include "bindings/submodule.h"
#include "bindings/warnings.h"
#include "engine/file/user_folders.h"
#include "engine/text/espeak_guard.h"
#include "engine/text/espeak_locales.h"
#include "engine/text/front_end.h"
#include "engine/text/lexicon_file.h"
#include "engine/text/phone_names.h"
#include "engine/text/phonemiser.h"
#include "engine/text/phonetics.h"
#include "engine/text/transcript.h"
#include "engine/text/unicode.h"

namespace py = pybind11;
using namespace spssx;

namespace {

template <class Texts>
py::list list_of(const Texts& texts) {
  py::list list;
  for (const auto& text : texts) list.append(str_of(text));
  return list;
}

std::string string_of(py::handle text) { return utf8_of(py::reinterpret_borrow<py::object>(text)); }
std::u32string signs_of(py::handle text) { return unicode::decode(string_of(text)); }
py::str str_of_signs(std::u32string_view signs) { return str_of(unicode::encode(signs)); }
py::tuple row_of(py::handle row) { return py::reinterpret_borrow<py::object>(row); }

// The contexts, and each word's text, phones and characters.
py::tuple from_label(const Label& label) {
  py::list words;
  for (const WrittenWord& word : label.words)
    words.append(py::make_tuple(str_of(word.text), word.first_phone, word.end_phone, word.start, word.end));
  return py::make_tuple(list_of(label.contexts), words);
}

// The tokens, and the spoken words of each, as the stub describes them.
py::tuple from_transcript(const Transcript& transcript) {
  py::list tokens, spoken;
  for (const Token& token : transcript.written.tokens)
    tokens.append(
        py::make_tuple(str_of(token.text), token.start, token.end, str_of(kMarkNames[int(token.mark)])));
  for (const std::vector<SpokenWord>& parts : transcript.spoken) {
    py::list words;
    for (const SpokenWord& word : parts) {
      py::list syllables;
      for (const Syllable& syllable : word.syllables) {
        py::list phones;
        for (const std::u32string& phone : syllable.phones) phones.append(str_of_signs(phone));
        syllables.append(py::make_tuple(py::tuple(phones), syllable.nucleus, syllable.stress, syllable.tone));
      }
      words.append(py::make_tuple(py::tuple(syllables), word.content));
    }
    spoken.append(py::tuple(words));
  }
  return py::make_tuple(tokens, spoken);
}

SpokenWord to_word(const py::tuple& row) {
  SpokenWord word{{}, row[1].cast<bool>()};
  for (const py::handle each : row[0]) {
    const py::tuple fields = row_of(each);
    Syllable syllable{{}, fields[1].cast<int>(), fields[2].cast<int>(), string_of(fields[3])};
    for (const py::handle phone : fields[0]) syllable.phones.push_back(signs_of(phone));
    if (syllable.nucleus >= int(syllable.phones.size()))
      throw py::value_error("a syllable lacks its nucleus");
    word.syllables.push_back(std::move(syllable));
  }
  if (word.syllables.empty()) throw py::value_error("a word has no syllable");
  return word;
}

Transcript to_transcript(const py::tuple& tokens, const py::tuple& spoken) {
  Transcript transcript;
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    const py::tuple fields = row_of(tokens[i]);
    Token& token = transcript.written.tokens.emplace_back();
    token.text = string_of(fields[0]);
    token.start = fields[1].cast<Index>();
    token.end = fields[2].cast<Index>();
    const std::string mark = string_of(fields[3]);
    while (token.mark < Mark::kQuestion && kMarkNames[int(token.mark)] != mark)
      token.mark = Mark(int(token.mark) + 1);
    std::vector<SpokenWord>& words = transcript.spoken.emplace_back();
    for (const py::handle word : spoken[i]) words.push_back(to_word(row_of(word)));
    if (words.empty()) throw py::value_error("nothing is spoken for a written word");
  }
  return transcript;
}

void bind_phones(py::module_& m) {
  m.attr("KEYS") = py::tuple(list_of(context_keys()));
  m.attr("MARKS") = py::tuple(list_of(kMarkNames));
  m.attr("SENTENCE_ENDS") = m.attr("MARKS")[py::slice(int(Mark::kPeriod), std::size(kMarkNames), 1)];
  m.attr("PAUSE") = str_of(kPause);
  m.attr("UNDEFINED") = str_of(kUndefined);
  m.def("name_of", [](const py::str& ipa) { return name_of(signs_of(ipa)); });
  m.def("ipa_of", [](const py::str& name) { return str_of_signs(ipa_of(utf8_of(name))); });
  m.def("classes_of", [](const py::str& ipa) { return list_of(classes_of(signs_of(ipa))); });
}

void bind_espeak(py::module_& m) {
  m.def("use_espeak", [](const std::string& library, const std::string& data) {
    py::gil_scoped_release released;
    use_espeak(library, data);
  });
  m.def("nearest_languages", [](const std::string& locale) {
    py::list codes;
    for (const std::string& code : nearest_languages(locale)) codes.append(str_of(code));
    return codes;
  });
  m.def("espeak_version", [] { return str_of(without_gil(espeak_version)); });
  m.def("espeak_languages", [] {
    py::dict names;
    for (const auto& [code, name] : without_gil(espeak_languages)) names[str_of(code)] = str_of(name);
    return names;
  });
  m.def("is_ordinary", [](const py::str& text, const std::string& language) {
    return is_ordinary(signs_of(text), language);
  });
  m.def("phonemise", [](const py::str& given, const std::string& language) {
    const std::string text = utf8_of(given);
    return str_of(without_gil([&] { return phonemise(text, language, Notation::kIpa); }));
  });
}

std::unique_ptr<FrontEnd> make_front_end(const py::str& language, const py::dict& lexicon,
                                         const py::list& phones, const py::str& version,
                                         const py::str& rules) {
  FrontEndSettings settings{utf8_of(language), {}, {}, utf8_of(version), utf8_of(rules)};
  for (const auto& [word, written] : lexicon) settings.lexicon[string_of(word)] = string_of(written);
  for (const py::handle phone : phones) settings.phones.push_back(string_of(phone));
  return std::make_unique<FrontEnd>(std::move(settings));
}

std::unique_ptr<TextReader> make_reader(const FrontEnd& front_end, const py::str& where,
                                        const py::str& lexicon, bool plain) {
  return std::make_unique<TextReader>(front_end, ReadingOptions{plain, 0, utf8_of(where)}, utf8_of(lexicon),
                                      log_warning);
}

// The next sentence in some form, or None.
template <class Convert>
auto next_as(Convert convert) {
  return [convert](TextReader& reader) -> py::object {
    const std::optional<Transcript> transcript = without_gil([&] { return reader.next_transcript(); });
    return transcript ? py::object(convert(*transcript)) : py::none();
  };
}

}  // namespace

SPSSX_SUBMODULE(text, m) {
  bind_phones(m);
  bind_espeak(m);
  m.def("read_lexicon", [](const py::str& text, const py::str& language, const py::str& where, bool own) {
    const PlainLetters plain_letters = own ? PlainLetters::kRespelling : PlainLetters::kIpa;
    py::dict entries;
    for (const auto& [word, written] :
         read_lexicon(utf8_of(text), utf8_of(language), utf8_of(where), log_warning, plain_letters))
      entries[str_of(word)] = str_of(written);
    return entries;
  });
  m.attr("RESPELT") = std::string(1, kRespelt);
  m.def("typed_entry", [](const py::str& word, const py::str& saying, const std::string& language) {
    return typed_entry(utf8_of(word), utf8_of(saying), language);
  });
  m.def("user_lexicon_folder", [] { return py::bytes(user_lexicon_folder()); });
  m.def("user_lexicon_file",
        [](const std::string& language) { return py::bytes(user_lexicon_file(language)); });
  m.def("check_rules", [](const py::str& text, const py::str& language, const py::str& where) {
    language_rules(utf8_of(language), utf8_of(text), utf8_of(where));
  });
  m.def("label", [](const py::tuple& tokens, const py::tuple& spoken, const py::list& paused) {
    std::vector<bool> pauses;
    for (const py::handle pause : paused) pauses.push_back(pause.cast<bool>());
    if (pauses.size() != tokens.size() + 1)
      throw py::value_error(std::to_string(tokens.size()) + " words have " +
                            std::to_string(tokens.size() + 1) + " gaps, not " +
                            std::to_string(pauses.size()));
    return from_label(label_of(to_transcript(tokens, spoken), pauses));
  });
  py::class_<FrontEnd>(m, "FrontEnd").def(py::init(&make_front_end));
  py::class_<TextReader>(m, "TextReader")
      .def(py::init(&make_reader), py::keep_alive<1, 2>())
      .def("write", [](TextReader& reader, const py::str& text) { reader.write(utf8_of(text)); })
      .def("end", &TextReader::end)
      .def("next_transcript", next_as(from_transcript))
      .def("next_label",
           next_as([](const Transcript& said) { return from_label(label_of(said, default_pauses(said))); }))
      .def("next_lines", next_as([](const Transcript& said) { return list_of(shown_lines(said)); }));
}
