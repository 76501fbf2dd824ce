// Puts the page together.

import { h } from "./base/dom.js";
import { onChange } from "./base/effects.js";
import { applyTheme } from "./base/theme.js";
import { header } from "./controls/header.js";
import { banner, notice, obstacle } from "./controls/notice.js";
import { timeline } from "./controls/timeline.js";
import { toolbar } from "./controls/toolbar.js";
import { bindAddress } from "./data/address.js";
import { startAlerts } from "./data/alerts.js";
import { building, link } from "./data/daemon.js";
import { startReplay } from "./data/replay.js";
import { startSync } from "./data/sync.js";
import { choice, room, select, sought } from "./data/view.js";
import { sidebar } from "./panels/sidebar.js";
import { stage } from "./stage/stage.js";

applyTheme();
bindAddress();
startSync();
startReplay();
startAlerts();

const workspace = h(
  "div",
  { class: "workspace", inert: () => obstacle.value !== null },
  toolbar(),
  stage(),
  timeline(),
);
document.body.replaceChildren(
  header(),
  banner(),
  h("main", { "data-link": () => link.value.state }, h("div", { class: "scene" }, workspace, notice()), sidebar()),
);

addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  if (choice.thing.value) choice.thing.value = "";
  else select(null);
});

// A link to a room brings it into sight, once the stage has been laid out. A later revision leaves the camera alone.
let isFirst = true;
onChange(building, () => {
  const box = room.value?.parts.at(0)?.solid?.box;
  if (isFirst && box) requestAnimationFrame(() => (sought.value = box));
  if (building.value) isFirst = false;
});
