// Keeps the user's choices in the URL's fragment, so that the address can be shared.

import { effect } from "../base/effects.js";
import { building } from "./daemon.js";
import { buildingName, choice } from "./view.js";

/** Browsers refuse addresses that change many times a second, as they would under a slider. */
const PAUSE = 350;

export function bindAddress() {
  read();
  addEventListener("hashchange", read);
  // The building that is shown becomes the chosen one, so that another that is added later cannot take its place.
  effect(() => {
    if (building.value) choice.building.value ||= buildingName.value ?? "";
  });
  let timer = 0;
  let wanted = "";
  effect(() => {
    wanted = address();
    timer ||= setTimeout(() => {
      timer = 0;
      history.replaceState(null, "", wanted);
    }, PAUSE);
  });
}

function read() {
  const given = new URLSearchParams(location.hash.slice(1));
  for (const [name, signal] of Object.entries(choice)) signal.value = given.get(name) ?? "";
}

function address() {
  const given = Object.entries(choice).filter(([, signal]) => signal.value);
  const parameters = new URLSearchParams(given.map(([name, signal]) => [name, signal.value]));
  return location.pathname + location.search + (parameters.size > 0 ? `#${parameters}` : "");
}
