"use strict";
// The blind A/B test. It borrows the examples' sound, so that the page holds each clip once.

const MOST_TRIALS = 30;
const element = (id) => document.getElementById(id);

function shuffled(items) {
  const keyed = items.map((item) => [Math.random(), item]);
  return keyed.sort((a, b) => a[0] - b[0]).map(([, item]) => item);
}

// Voices meet each other; a lone voice meets the recording.
function trialsOf(example) {
  const voices = [...example.querySelectorAll("audio:not([data-natural])")];
  const clips = voices.length > 1 ? voices : [...example.querySelectorAll("audio")];
  const pairs = clips.flatMap((clip, index) => clips.slice(index + 1).map((other) => shuffled([clip, other])));
  return pairs.map(([A, B]) => ({ example, A, B }));
}

const trials = shuffled([...document.querySelectorAll(".example")].flatMap(trialsOf)).slice(0, MOST_TRIALS);
const answers = [];

function showTrial() {
  const trial = trials[answers.length];
  element("progress").textContent = `Trial ${answers.length + 1} of ${trials.length}`;
  element("sentence").textContent = trial.example.querySelector(".text").textContent;
  for (const side of "AB") element(`sample-${side}`).src = trial[side].src;
  element("trial").reset();
}

function showResult() {
  for (const side of "AB") element(`sample-${side}`).pause();
  for (const source of new Set(answers.flatMap(({ A, B }) => [A, B]).sort())) {
    const heard = answers.filter(({ A, B }) => A === source || B === source);
    const won = heard.filter(({ preferred }) => preferred === source).length;
    const tied = heard.filter(({ preferred }) => preferred === null).length;
    const item = element("preferences").appendChild(document.createElement("li"));
    item.textContent = `${source}: preferred in ${won} of ${heard.length} trials, no preference in ${tied}`;
  }
  element("trial").hidden = true;
  element("result").hidden = false;
}

element("trial").addEventListener("submit", (event) => {
  event.preventDefault();
  const trial = trials[answers.length];
  const chosen = trial[new FormData(event.target).get("choice")];
  answers.push({
    sentence: trial.example.dataset.name,
    A: trial.A.dataset.source,
    B: trial.B.dataset.source,
    preferred: chosen ? chosen.dataset.source : null,
  });
  element("save").disabled = false;
  const finished = answers.length === trials.length;
  (finished ? showResult : showTrial)();
  // Moving the focus makes a screen reader announce what changed.
  element(finished ? "finished" : "progress").focus();
});

element("save").addEventListener("click", () => {
  const text = JSON.stringify({ report: document.title, answers }, null, 1);
  const link = document.createElement("a");
  link.href = `data:application/json,${encodeURIComponent(text)}`;
  link.download = "answers.json";
  link.click();
});

// One sound at a time. Play events do not bubble, so they are caught on the way down.
document.addEventListener("play", (event) => {
  for (const player of document.querySelectorAll("audio")) if (player !== event.target) player.pause();
}, true);

showTrial();
element("trial").hidden = false;
