// What both pages need: their elements, and the server.

export const $ = (id) => document.getElementById(id);

// Throws an error with the server's own sentence, and its `status` and `code`.
export async function ask(path, { json, ...options } = {}) {
  const headers = {};
  if ($("token")?.value) headers.Authorization = `Bearer ${$("token").value.replace(/[^!-~]/g, "")}`;
  if (json) {
    headers["Content-Type"] = "application/json";
    options = { method: "POST", body: JSON.stringify(json), ...options };
  }
  let response;
  try {
    response = await fetch(path, { headers, ...options });
  } catch (error) {
    throw error.name === "AbortError" ? error : new Error("spssx does not answer. Is it still running?");
  }
  if (response.ok) return response;
  const { message, code } = (await response.json()).error;
  throw Object.assign(new Error(message), { status: response.status, code });
}

// A button that is truly disabled would lose the focus, and with it a keyboard user's place.
export const enable = (id, enabled) => $(id).setAttribute("aria-disabled", !enabled);

export function onPress(id, act) {
  $(id).addEventListener("click", () => $(id).getAttribute("aria-disabled") !== "true" && act());
}

// A screen reader says again whatever is written again.
export function write(id, text) {
  if ($(id).textContent !== text) $(id).textContent = text;
}
