// Training a voice on the takes, and keeping it.

import { $, ask, enable, onPress, write } from "./asking.js";
import { listVoices } from "./speak-form.js";

let state = {};
let hasTakes = false;
let taken; // a name that the user has been told is in use

export function allowTraining(allowed) {
  hasTakes = allowed;
  for (const id of ["train", "train-draft"]) enable(id, hasTakes && !state.running);
}

function news() {
  if (state.running) return `${state.step}…`;
  if (state.stopped) return "Training was stopped.";
  if (!state.file || state.error) return "";
  if (!state.is_draft) return "Your voice is ready.";
  return "A draft is ready. “Train the voice” takes longer, and sounds better.";
}

function show() {
  allowTraining(hasTakes);
  write("training", news());
  write("training-error", (!state.stopped && state.error) || "");
  $("stop-training").hidden = $("training-progress").hidden = !state.running;
  if (state.done < state.total) $("training-progress").value = state.done / state.total;
  else $("training-progress").removeAttribute("value");
  const item = (textContent) => Object.assign(document.createElement("li"), { textContent });
  $("warnings").hidden = !state.warnings?.length;
  $("warnings").lastChild.replaceChildren(...(state.warnings ?? []).map(item));
  $("trained").hidden = !state.file;
}

export async function followTraining(request) {
  try {
    state = await (await ask("training", request)).json();
    for (; state.running; state = await (await ask("training")).json()) {
      show();
      await new Promise((wake) => setTimeout(wake, 400));
    }
    await listVoices();
  } catch (error) {
    state = { ...state, running: false, error: error.message };
  }
  show();
  // Unless the user has gone on recording meanwhile.
  if (request && document.activeElement.id.startsWith("train") && state.file && !state.error) {
    $("text").focus();
    $("speak-form").requestSubmit();
  }
}

async function add() {
  const name = $("name").value.trim();
  try {
    await ask("voices", { json: { name, replace: name === taken, default: $("as-default").checked } });
    taken = undefined;
    write("added", `Added. Any command now takes it, as in: spssx say -v "${name}" Hello`);
  } catch (error) {
    taken = error.code === "name_taken" ? name : undefined;
    write("added", error.message);
  }
  write("add", taken ? "Replace it" : "Add to my voices");
}

onPress("train", () => followTraining({ json: { draft: false } }));
onPress("train-draft", () => followTraining({ json: { draft: true } }));
onPress("stop-training", () => {
  $("train").focus();
  ask("training", { method: "DELETE" }).catch(() => {}); // following it reports a server that has gone
});
$("name").addEventListener("input", () => write("add", $("name").value.trim() === taken ? "Replace it" : "Add to my voices"));
$("add-form").addEventListener("submit", (event) => {
  event.preventDefault();
  add();
});
$("voice-field").hidden = true;
