/* A stand-in for espeak-ng, which gives its text back, but crashes on an @ or a q and hangs on a lone %. */
#include <stdio.h>
#include <string.h>

static const char* voice[3];

void espeak_ng_InitializePath(const char* path) {}
int espeak_ng_Initialize(void* context) { return 0; }
int espeak_ng_SetVoiceByName(const char* name) { return 0; }
int espeak_ng_SetVoiceByFile(const char* name) { return 0; }
void* espeak_GetCurrentVoice(void) { return voice; }
const char* espeak_Info(const char** path) { return "1.52.0"; }

const char* espeak_TextToPhonemes(const char** position, int encoding, int mode) {
  const char* text = *position;
  *position = 0;
  if (strpbrk(text, "@q")) {
    fputs("Oh dear", stderr);
    fflush(stderr);
    *(volatile int*)0 = 0;
  }
  while (!strcmp(text, "% ")) continue;
  return text;
}
