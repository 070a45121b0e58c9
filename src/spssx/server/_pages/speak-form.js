// Speaks what is typed, and lights each word as it is heard.

import { $, ask } from "./asking.js";

const audio = $("speech");
let request = new AbortController();
let letters = []; // code points, which is how the server counts
let words = [];
let lit;

export async function listVoices() {
  const { voices } = await (await ask("v1/audio/voices")).json();
  const option = ({ id, language }) => {
    const made = new Option(`${id} (${language})`, id);
    made.dataset.language = language;
    return made;
  };
  $("voice").replaceChildren(...voices.map(option));
}

async function* events(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let held = "", read; !(read = await reader.read()).done; ) {
    const whole = (held + read.value).split("\n\n");
    held = whole.pop();
    for (const event of whole) yield JSON.parse(event.slice("data: ".length));
  }
}

function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

// A streamed WAV file does not know its length, and one that is saved should.
function wavFile(pieces) {
  const size = pieces.reduce((sum, piece) => sum + piece.length, 0);
  const header = new DataView(pieces[0].buffer);
  header.setUint32(4, size - 8, true);
  header.setUint32(40, size - 44, true);
  return new Blob(pieces, { type: "audio/wav" });
}

async function speak() {
  stop();
  const { signal } = (request = new AbortController());
  const input = $("text").value;
  const json = { input, voice: $("voice").value, speed: Number($("speed").value) };
  const pieces = [];
  const timed = [];
  $("speak-error").textContent = "";
  // Only a long wait is announced, or a screen reader would talk over the voice.
  const waiting = setTimeout(() => ($("speak-status").textContent = "Making the speech…"), 700);
  try {
    Object.assign(json, { response_format: "wav", stream_format: "sse" });
    for await (const event of events(await ask("v1/audio/speech", { json, signal }))) {
      if (event.type !== "speech.audio.delta") continue;
      pieces.push(bytesOf(event.audio));
      timed.push(...event.words);
    }
    show(input, timed, wavFile(pieces));
  } catch (error) {
    if (!signal.aborted) $("speak-error").textContent = error.message;
  } finally {
    clearTimeout(waiting);
    $("speak-status").textContent = "";
  }
}

function show(text, timed, file) {
  [letters, words, lit] = [Array.from(text), timed, undefined];
  URL.revokeObjectURL(audio.src);
  audio.src = $("download").href = URL.createObjectURL(file);
  $("spoken").textContent = text;
  $("spoken").lang = $("voice").selectedOptions[0]?.dataset.language ?? "";
  $("result").hidden = false;
  audio.play().catch(() => {}); // a browser that forbids this still shows the controls
}

function light() {
  const latest = words.findLast((word) => word.start <= audio.currentTime);
  const word = latest && audio.currentTime < latest.end ? latest : undefined;
  if (word === lit) return;
  lit = word;
  const box = $("spoken");
  if (!word) return box.replaceChildren(letters.join(""));
  const [first, end] = word.characters;
  const mark = document.createElement("mark");
  mark.textContent = letters.slice(first, end).join("");
  box.replaceChildren(letters.slice(0, first).join(""), mark, letters.slice(end).join(""));
  const top = mark.offsetTop - box.scrollTop;
  if (top < 0 || top + mark.offsetHeight > box.clientHeight) box.scrollTop += top - box.clientHeight / 4;
}

function follow() {
  light();
  if (!audio.paused) requestAnimationFrame(follow);
}

export function stop() {
  request.abort();
  audio.pause();
}

audio.addEventListener("play", follow);
audio.addEventListener("timeupdate", light);
$("speak-form").addEventListener("submit", (event) => {
  event.preventDefault();
  speak();
});
$("speak-form").addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) $("speak-form").requestSubmit();
});
addEventListener("keydown", (event) => event.key === "Escape" && stop());
