// The page of `spssx record`: one sentence at a time.

import { $, ask, enable, onPress, write } from "./asking.js";
import { Microphone } from "./microphone.js";
import { stop as stopSpeaking } from "./speak-form.js";
import { allowTraining, followTraining } from "./training.js";

const NO_MICROPHONE = {
  NotAllowedError: "The browser may not use the microphone. Allow it beside the address, and try again.",
  NotFoundError: "No microphone was found. Connect one, and try again.",
};

const prompter = await (await ask("prompts")).json();
const { prompts } = prompter;
const isRecorded = (index) => prompter.recorded.includes(prompts[index]?.key);
let at = Math.max(nextUnread(-1), 0);
let justRead; // the sentence that the page has moved on from
let microphone;
let busy = false;
let unsaved; // a take that the server has not yet confirmed

function nextUnread(after) {
  const unread = [...prompts.keys()].filter((index) => !isRecorded(index));
  return unread.find((index) => index > after) ?? unread[0] ?? -1;
}

function show() {
  const live = Boolean(microphone?.recording);
  const idle = !live && !busy;
  write("place", `Sentence ${at + 1} of ${prompts.length}${isRecorded(at) ? ", recorded" : ""}`);
  write("sentence", prompts[at].text);
  write("record", live ? "Stop" : isRecorded(at) ? "Retake" : "Record");
  write("listen", justRead === undefined ? "Listen" : "Listen to last");
  for (const id of ["record", "sentence"]) $(id).classList.toggle("live", live);
  enable("record", !busy);
  enable("listen", idle && isRecorded(justRead ?? at));
  enable("back", idle && at > 0);
  enable("next", idle && at < prompts.length - 1);
  $("resend").hidden = !unsaved || !idle;
  const { recorded, minutes, covered, pairs } = prompter;
  const coverage = `${Math.floor((100 * covered) / pairs)}% of the text's ${pairs} pairs of sounds`;
  const sentences = `${recorded.length} sentence${recorded.length === 1 ? "" : "s"}`;
  write("amount", `${sentences}, ${minutes.toFixed(1)} minutes, and ${coverage}.`);
  $("coverage").value = covered / pairs;
  allowTraining(recorded.length > 0);
}

function tell(news, faults = []) {
  $("saved").textContent = news;
  $("faults").textContent = faults.join("\n");
  show();
}

async function whileBusy(news, work) {
  busy = true;
  tell(news);
  await work();
  busy = false;
  show();
}

async function openMicrophone() {
  try {
    microphone?.context.close();
    microphone = undefined;
    microphone = await Microphone.open();
    microphone.track.onended = () => microphone.recording && finish();
    $("microphone").textContent = `(${microphone.track.label})`;
  } catch (error) {
    tell("", [NO_MICROPHONE[error.name] ?? `The microphone cannot be used: ${error.message}`]);
  }
}

async function begin() {
  $("take").pause();
  stopSpeaking();
  if (microphone?.track.readyState !== "live") await whileBusy("Opening the microphone…", openMicrophone);
  microphone?.start();
  if (microphone) tell("");
}

function finish() {
  unsaved = { index: at, rate: microphone.rate, body: microphone.stop() };
  return whileBusy("", save);
}

async function save() {
  const { index, rate, body } = unsaved;
  try {
    const response = await ask(`takes/${prompts[index].key}?rate=${rate}`, { method: "PUT", body });
    const { faults, ...progress } = await response.json();
    Object.assign(prompter, progress);
    unsaved = undefined;
    const following = faults.length ? -1 : nextUnread(index);
    [at, justRead] = following < 0 ? [index, undefined] : [following, index];
    if (faults.length) tell(isRecorded(at) ? "Retake it, or go on with Next." : "", faults);
    else tell(following < 0 ? "Saved. You have read every sentence." : `Saved sentence ${index + 1}.`);
  } catch (error) {
    tell("", [`The take is not saved yet. ${error.message}`]);
  }
}

function move(to) {
  $("take").pause();
  [at, justRead] = [to, undefined];
  tell("");
}

onPress("record", () => (microphone?.recording ? finish() : begin()));
onPress("resend", () => whileBusy("", save).then(() => $("record").focus()));
onPress("back", () => move(justRead ?? at - 1));
onPress("next", () => move(at + 1));
onPress("listen", () => {
  if (!$("take").paused) return $("take").pause();
  $("take").src = `takes/${prompts[justRead ?? at].key}?at=${Date.now()}`; // a retake has the same address
  $("take").play().catch(() => {});
});

addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.target.closest?.("#trained")) return;
  if (event.key === "Escape" && microphone?.recording) {
    microphone.stop();
    return tell("The take was dropped.");
  }
  const keys = { " ": "record", r: "record", l: "listen", arrowleft: "back", arrowright: "next" };
  const id = keys[event.key.toLowerCase()];
  // Space presses any other control that has the focus, as it does everywhere.
  if (!id || (event.key === " " && event.target.matches?.("button:not(#record), summary"))) return;
  event.preventDefault();
  if (!event.repeat) $(id).click();
  $("record").focus();
});
addEventListener("keyup", (event) => event.key === " " && event.target.id === "record" && event.preventDefault());
// After a click on one of these, Space should still record.
for (const id of ["listen", "back", "next"]) $(id).addEventListener("click", (event) => event.detail && $("record").focus());
addEventListener("beforeunload", (event) => (unsaved || microphone?.recording) && event.preventDefault());

setInterval(() => {
  if (!microphone) return;
  $("level").value = Math.max(microphone.level(), $("level").value - 3);
  if (microphone.seconds > prompter.longest - 5) finish();
}, 80);

$("sentence").lang = prompter.language;
$("folder").textContent = `The takes are in ${prompter.folder}. You can close this page and carry on later.`;
$("name").value = prompter.name;
$("text").value = prompts.at(-1).text;
show();
$("record").focus();
followTraining();
