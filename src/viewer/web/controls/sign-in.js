// Asks for the daemon's token.

import { h } from "../base/dom.js";
import { remember } from "../base/storage.js";
import { token } from "../data/api.js";
import { signIn } from "../data/sync.js";

export function signInForm() {
  const field = h("input", { type: "password", autocomplete: "current-password", required: true });
  const keep = h("input", { type: "checkbox" });
  /** @param {SubmitEvent} event */
  const onsubmit = (event) => {
    event.preventDefault();
    remember("token", field.value.trim(), keep.checked ? "device" : "tab");
    signIn(field.value.trim());
  };
  queueMicrotask(() => field.focus());
  return h(
    "form",
    { onsubmit },
    h("label", { class: "field" }, "Token", field),
    token.value !== null && h("p", { class: "error", role: "alert" }, "The daemon does not accept that token."),
    h("label", {}, keep, "Remember it on this device"),
    h("button", { class: "primary" }, "Open"),
  );
}

/** Loads the page anew, so that nothing of the building stays in it. */
export function signOut() {
  remember("token", null, "tab");
  location.reload();
}
