// The Commission tab: its three steps, and the buttons that download the work.

import { button, h, region } from "../base/dom.js";
import { download } from "../base/download.js";
import { effect, onChange } from "../base/effects.js";
import { building, points, status } from "../data/daemon.js";
import { buildingName, choice, mode } from "../data/view.js";
import { Computed, Signal } from "../vendor/signals-core.js";
import { coverageStep } from "./coverage-step.js";
import { downloads } from "./downloads.js";
import { dropSavedDecisions } from "./entries.js";
import { coverageMode, roomsMode, topicsMode } from "./modes.js";
import { dropSavedCaptions } from "./room-names.js";
import { roomsStep } from "./rooms-step.js";
import { isOpen, pointLists, roomList, sourceError, startSources } from "./sources.js";
import { topicsStep } from "./topics-step.js";
import { discardWork, isKept, startWork } from "./work.js";

const STEPS = [
  { name: "rooms", label: "Rooms", content: roomsStep, mode: roomsMode },
  { name: "topics", label: "Topics", content: topicsStep, mode: topicsMode },
  { name: "coverage", label: "Coverage", content: coverageStep, mode: coverageMode },
];

const step = new Computed(() => STEPS.find((it) => it.name === choice.step.value));

export function commissionPanel() {
  startWork();
  startSources();
  onChange(roomList, dropSavedCaptions);
  onChange(pointLists, dropSavedDecisions);
  // A row is bound a moment after its list has been read.
  onChange(points, dropSavedDecisions);
  effect(() => {
    if (!isOpen.value || !building.value || step.value) return;
    choice.step.value = building.value.rooms.some((room) => room.isUnnamed) ? "rooms" : "topics";
  });
  effect(() => (mode.value = isOpen.value && step.value ? step.value.mode() : null));

  const stepButtons = STEPS.map((it) =>
    button({ "aria-pressed": () => step.value === it, onclick: () => (choice.step.value = it.name) }, it.label),
  );
  const hasBuilding = new Computed(() => building.value !== null);
  return [
    h("div", { class: "segments wide", role: "group", "aria-label": "Step" }, ...stepButtons),
    h("p", { class: "error", role: "alert", hidden: () => !sourceError.value }, () => sourceError.value),
    region(h("div", { class: "step" }), () => {
      if (!hasBuilding.value) return [h("p", { class: "hint" }, "Put a model into the folder first.")];
      return isOpen.value && step.value ? step.value.content() : [];
    }),
    footer(),
  ];
}

function footer() {
  const isAsking = new Signal(false);
  // As text, so that a button is not replaced while it is pressed.
  const names = new Computed(() => JSON.stringify(downloads.value.map((file) => file.name)));
  const folder = () =>
    (status.value?.models.folder ?? "") + (buildingName.value === "main" ? "" : `/${buildingName.value}`);
  const discard = () => {
    discardWork();
    isAsking.value = false;
  };
  /** @type {(name: string, index: number) => HTMLElement} */
  const downloadButton = (name, index) =>
    button({ class: "primary", onclick: () => download(name, downloads.value[index].write()) }, `Download ${name}`);
  const buttons = region(h("div", { class: "buttons" }), () => {
    if (!isAsking.value) {
      const ask = button({ class: "small", onclick: () => (isAsking.value = true) }, "Discard");
      return [...JSON.parse(names.value).map(downloadButton), ask];
    }
    const keep = button({ class: "small", onclick: () => (isAsking.value = false) }, "Keep it");
    queueMicrotask(() => keep.focus());
    return ["Forget all unsaved work?", button({ class: "small", onclick: discard }, "Forget it"), keep];
  });
  return h(
    "div",
    { class: "unsaved", role: "group", "aria-label": "Unsaved work", hidden: () => downloads.value.length === 0 },
    h(
      "p",
      { class: "error", hidden: () => isKept.value },
      "This browser cannot keep your work. Download it before you leave.",
    ),
    buttons,
    h("small", { title: folder }, "Save it in the building's model folder to put it in service."),
  );
}
