// The page of `spssx serve`, which asks for the token if the server has one.

import { $ } from "./asking.js";
import { listVoices } from "./speak-form.js";

async function open() {
  try {
    await listVoices();
    $("speak-error").textContent = "";
    $("token-form").hidden = true;
  } catch (error) {
    const locked = error.status === 401;
    const plea = $("token").value ? "That is not this server's token." : "This server needs its token.";
    $("speak-error").textContent = locked ? plea : error.message;
    $("token-form").hidden = !locked;
  }
  $("speak-form").hidden = !$("token-form").hidden;
  $($("token-form").hidden ? "text" : "token").focus();
}

$("token-form").addEventListener("submit", (event) => {
  event.preventDefault();
  open();
});
open();
