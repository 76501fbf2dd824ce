// The bar at the top: the building, the search, alarms and the state of the connection.

import { button, h, region } from "../base/dom.js";
import { effect } from "../base/effects.js";
import { icon } from "../base/icons.js";
import { isDark, switchTheme } from "../base/theme.js";
import { token } from "../data/api.js";
import { link, listings, status } from "../data/daemon.js";
import { alarms, roomsOf } from "../data/measure.js";
import { labelOf } from "../data/quantities.js";
import { isReplaying } from "../data/replay.js";
import { buildingName, choice, openBuilding, visit } from "../data/view.js";
import { Computed } from "../vendor/signals-core.js";
import { search } from "./search.js";
import { signOut } from "./sign-in.js";

const alarmText = new Computed(() => {
  const [first, ...others] = alarms.value;
  if (!first) return "";
  const [room] = roomsOf(first);
  return `${labelOf(first.quantity)} alarm${room ? ` in ${room.number}` : ""}${others.length ? ` +${others.length}` : ""}`;
});

const condition = new Computed(() => {
  const { state } = link.value;
  if (state !== "live") return { connecting: "Connecting", lost: "Offline", locked: "Locked" }[state];
  if (status.value?.broker.connected === false) return "No broker";
  return isReplaying.value ? "Replay" : "Live";
});

export function header() {
  effect(() => (document.title = [alarmText.value, buildingName.value, "roomtwin"].filter(Boolean).join(" · ")));
  const themeLabel = () => (isDark.value ? "Use light colours" : "Use dark colours");
  const hasToken = () => token.value !== null && link.value.state !== "locked";
  return h(
    "header",
    {},
    h("h1", {}, h("img", { src: "viewer/icon.svg", alt: "" }), h("span", {}, "roomtwin")),
    buildingMenu(),
    search(),
    region(h("div", { class: "alarms", role: "alert" }), () => [
      alarmText.value && button({ class: "pill alarm", onclick: visitAlarm }, icon("alert"), alarmText.value),
    ]),
    h(
      "span",
      { class: "pill", role: "status", "data-condition": () => condition.value },
      h("i"),
      () => condition.value,
    ),
    button(
      { class: "tool", title: themeLabel, "aria-label": themeLabel, onclick: switchTheme },
      icon(() => (isDark.value ? "sun" : "moon")),
    ),
    button(
      { class: "tool", title: "Sign out", "aria-label": "Sign out", hidden: () => !hasToken(), onclick: signOut },
      icon("lock"),
    ),
  );
}

function buildingMenu() {
  const hidden = () => (listings.value?.length ?? 0) < 2;
  const menu = h("select", { "aria-label": "Building", hidden, onchange: ({ target }) => openBuilding(target.value) });
  return region(menu, () =>
    (listings.value ?? []).map(({ name }) => h("option", { value: name, selected: name === buildingName.value }, name)),
  );
}

/** Each press goes to the next room with an alarm. */
function visitAlarm() {
  const stops = alarms.value.flatMap((point) => [...roomsOf(point)].slice(0, 1).map((room) => ({ point, room })));
  const next = stops.at((stops.findLastIndex(({ room }) => room.id === choice.room.value) + 1) % stops.length);
  if (!next) return;
  choice.quantity.value = next.point.quantity;
  visit(next.room);
}
