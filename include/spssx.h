/* spssx: speech from a voice file and text. docs/embedding.md is the guide.
 *
 * No function exits, aborts, prints or throws. Text is UTF-8, and so are paths on Windows.
 * A voice never changes, and serves any number of threads. A speech belongs to one thread at a time,
 * except that any thread may cancel it.
 */
#ifndef SPSSX_H
#define SPSSX_H

#include <stddef.h>

#if defined(_WIN32) && defined(SPSSX_EXPORTS)
#define SPSSX_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define SPSSX_API __attribute__((visibility("default")))
#else
#define SPSSX_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Errors are negative, and spssx_last_error() words them. */
typedef enum spssx_status {
  SPSSX_OK = 0,
  SPSSX_DONE = 1,           /* all has been spoken */
  SPSSX_NEEDS_TEXT = 2,     /* nothing more can be spoken until more is written, or the text is ended */
  SPSSX_CANCELLED = 3,      /* spssx_speech_cancel was called */
  SPSSX_BAD_ARGUMENT = -1,  /* a null pointer, a control out of range, a call out of order */
  SPSSX_BAD_INPUT = -2,     /* text or labels that cannot be spoken */
  SPSSX_NO_FILE = -3,       /* the voice cannot be read */
  SPSSX_BAD_VOICE = -4,     /* it is no voice, or a damaged one */
  SPSSX_OTHER_VERSION = -5, /* the voice needs `spssx upgrade`, or a newer library */
  SPSSX_NO_PHONEMISER = -6, /* espeak-ng is missing, or lacks the language */
  SPSSX_NO_MEMORY = -7,
  SPSSX_INTERNAL = -8
} spssx_status;

SPSSX_API const char* spssx_version(void);

/* One sentence on the calling thread's latest error. It lasts until that thread's next error. */
SPSSX_API const char* spssx_last_error(void);

/* Voices ------------------------------------------------------------------------------------------------ */

typedef struct spssx_voice spssx_voice;

/* Opens a .spssx or .htsvoice file. */
SPSSX_API spssx_status spssx_voice_open(const char* path, spssx_voice** voice);

/* The same from memory, which must stay unchanged until the voice and all its speeches are closed.
 * A .spssx file that starts at a multiple of 8 bytes is used in place. */
SPSSX_API spssx_status spssx_voice_open_memory(const void* data, size_t size, spssx_voice** voice);

/* Speeches that still use the voice keep it alive. */
SPSSX_API void spssx_voice_close(spssx_voice* voice);

/* Samples a second. */
SPSSX_API int spssx_voice_rate(const spssx_voice* voice);

typedef enum spssx_fact {
  SPSSX_LANGUAGE = 0,       /* such as "en-us"; empty if the voice reads only labels */
  SPSSX_MODELS = 1,         /* one line for each stream */
  SPSSX_NOTICE = 2,         /* the terms and credit of its recordings */
  SPSSX_ESPEAK_VERSION = 3, /* that it was trained with; may be empty */
  SPSSX_WARNING = 4,        /* what opening it left out; nearly always empty */
  SPSSX_SCRIPTS = 5         /* those that it reads, with spaces between them, such as "Cyrillic Latin" */
} spssx_fact;

/* Never null. The text lasts as long as the voice. */
SPSSX_API const char* spssx_voice_describe(const spssx_voice* voice, spssx_fact fact);

/* Speech ------------------------------------------------------------------------------------------------ */

typedef struct spssx_speech spssx_speech;

typedef enum spssx_control {
  SPSSX_SPEED = 0,       /* times the normal speed, 0.5 to 8; default 1 */
  SPSSX_PITCH_SHIFT = 1, /* semitones, -24 to 24; default 0 */
  SPSSX_PITCH_RANGE = 2, /* scales the intonation, 0 to 4; default 1 */
  SPSSX_VOLUME = 3,      /* dB, -60 to 20; default 0 */
  SPSSX_SHARPEN = 4,     /* 0 turns off the last three controls below, all at once; default 1 */
  /* These three are set before anything is written. */
  SPSSX_RATE = 5,        /* samples a second, 4000 to 192000; default: the voice's */
  SPSSX_PLAIN_TEXT = 6,  /* 1 reads "<speak>" as text, and not as SSML; default 0 */
  SPSSX_PUNCTUATION = 7, /* names 0 no, 1 some, 2 most or 3 all punctuation marks; default 0 */
  /* 0 turns off each of these alone, in a voice that has it; default 1. */
  SPSSX_SHARPENING = 8,    /* global variance, the postfilter and the refiner */
  SPSSX_ECHO = 9,          /* the reflections of a small room */
  SPSSX_QUESTION_RISE = 10 /* the rise at the end of a yes-or-no question */
} spssx_control;

/* A phone, a word or an SSML mark. Times are in seconds from the start of the speech. */
typedef struct spssx_span {
  const char* text;
  const char* context; /* a phone's full-context label; otherwise empty */
  double start, end;
  size_t first_character, end_character; /* of a word or a mark, in code points of all that was written */
} spssx_span;

/* Up to a quarter of a second of sound, and what starts in it. It lasts until the speech's next call. */
typedef struct spssx_block {
  const float* samples; /* mono, within -1 and 1 */
  size_t sample_count;
  const spssx_span *phones, *words, *marks;
  size_t phone_count, word_count, mark_count;
} spssx_block;

SPSSX_API spssx_status spssx_speech_open(const spssx_voice* voice, spssx_speech** speech);
SPSSX_API void spssx_speech_close(spssx_speech* speech);

/* The volume changes from the next block on, and the others from the next sentence. */
SPSSX_API spssx_status spssx_speech_set(spssx_speech* speech, spssx_control control, double value);

/* Corrects words, in the format of a lexicon file. Call it before the first write, which checks it. */
SPSSX_API spssx_status spssx_speech_set_lexicon(spssx_speech* speech, const char* lexicon, size_t size);

/* `warn` is told, during a write or a read, of whatever could not be read as it was written. */
SPSSX_API spssx_status spssx_speech_on_warning(spssx_speech* speech,
                                               void (*warn)(const char* sentence, void* user), void* user);

/* Adds text or SSML. It may be cut anywhere, even inside a character. */
SPSSX_API spssx_status spssx_speech_write(spssx_speech* speech, const char* text, size_t size);

/* Adds one utterance, as the content of an HTS label file. A speech takes text or labels, and not both. */
SPSSX_API spssx_status spssx_speech_write_labels(spssx_speech* speech, const char* labels, size_t size,
                                                 int keep_timing);

/* Says that nothing more will be written. */
SPSSX_API spssx_status spssx_speech_end(spssx_speech* speech);

/* Makes the next block and returns SPSSX_OK. Any other status leaves the block empty. */
SPSSX_API spssx_status spssx_speech_read(spssx_speech* speech, spssx_block* block);

/* From any thread. Every read that starts after this returns SPSSX_CANCELLED. */
SPSSX_API void spssx_speech_cancel(spssx_speech* speech);

/* Phonemes ---------------------------------------------------------------------------------------------- */

/* espeak-ng is under the GPL, and is loaded only when text needs it. This names a copy to try before the
 * system's: its library, and its espeak-ng-data folder (null for the library's own). */
SPSSX_API spssx_status spssx_use_espeak(const char* library, const char* data);

/* Writes the IPA of `text` into `ipa`, with spaces between words and a zero at the end. Returns its length
 * as snprintf does, or a negative number if it cannot. It is called by one thread at a time. */
typedef int (*spssx_phonemiser)(const char* text, const char* language, char* ipa, size_t capacity,
                                void* user);

/* The host's own phonemiser, for every voice of this process, in place of espeak-ng. Null undoes it. */
SPSSX_API spssx_status spssx_use_phonemiser(spssx_phonemiser phonemiser, void* user);

#ifdef __cplusplus
}
#endif

#endif
