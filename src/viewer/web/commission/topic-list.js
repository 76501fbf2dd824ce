// The list of topics. Only the rows in sight are in the page, so thousands cost no more than a dozen.

/** @import { Entry } from "./entries.js" */
import { h, region, sizeOf } from "../base/dom.js";
import { onChange } from "../base/effects.js";
import { labelOf } from "../data/quantities.js";
import { readingText } from "../panels/readings.js";
import { Computed, Signal } from "../vendor/signals-core.js";
import { cellsOf, otherPlaceIn, roomOf, stateOf } from "./entries.js";
import { captionText } from "./room-names.js";
import { filter, movePick, pick, picked, pickedIndex, searched, shown } from "./topic-choice.js";
import { decisions } from "./work.js";

/** In pixels. The style sheet gets it from here. */
const ROW_HEIGHT = 46;
/** The rows that are made above and below those in sight, so that scrolling shows no gap. */
const SPARE_ROWS = 6;
/** The rows by which each key moves the pick. */
const STEPS = new Map(Object.entries({ ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10 }));

export const activeOption = () => (picked.value ? `topic-${pickedIndex.value}` : null);

/**
 * Gives whether the key was one that moves the pick.
 * @param {KeyboardEvent} event
 */
export function moveByKey(event) {
  const steps = STEPS.get(event.key);
  if (!steps) return false;
  event.preventDefault();
  movePick(steps);
  return true;
}

/** @param {(event: KeyboardEvent) => void} onkeydown */
export function topicList(onkeydown) {
  const scrolled = new Signal(0);
  const box = h("div", {
    id: "topics",
    class: "topics",
    role: "listbox",
    tabindex: 0,
    "aria-label": "Topics",
    "aria-activedescendant": activeOption,
    "--row-height": `${ROW_HEIGHT}px`,
    "--rows": () => shown.value.length,
    hidden: () => shown.value.length === 0,
    onscroll: ({ target }) => (scrolled.value = target.scrollTop),
    onkeydown,
    // A row may be built anew between the press and the release, and would then get no click.
    onpointerup: (/** @type {PointerEvent} */ { target }) => {
      const option = target instanceof Element && target.closest("[role=option]");
      if (option) pick(shown.value[Number(option.ariaPosInSet) - 1]);
    },
  });
  const size = sizeOf(box);
  const first = new Computed(() => Math.max(Math.floor(scrolled.value / ROW_HEIGHT) - SPARE_ROWS, 0));
  region(box, () => {
    const end = Math.min(first.value + Math.ceil(size.value.height / ROW_HEIGHT) + 2 * SPARE_ROWS, shown.value.length);
    const rows = [];
    for (let index = first.value; index < end; index += 1) rows.push(row(shown.value[index], index));
    return rows;
  });
  const scrollTo = (/** @type {number} */ top) => (scrolled.value = box.scrollTop = top);
  onChange(searched, () => scrollTo(0));
  onChange(filter, () => scrollTo(0));
  const revealPick = () => {
    const top = pickedIndex.value * ROW_HEIGHT;
    if (top >= 0) scrollTo(Math.max(Math.min(box.scrollTop, top), top + ROW_HEIGHT - box.clientHeight));
  };
  onChange(new Computed(() => picked.value?.key), revealPick);
  onChange(size, revealPick);
  return box;
}

/**
 * @param {Entry} entry
 * @param {number} index
 */
function row(entry, index) {
  const cells = cellsOf(entry);
  const room = roomOf(entry);
  const place = room ? captionText(room) : otherPlaceIn(cells) || "No room";
  const isIgnored = decisions.value.get(entry.key)?.isIgnored;
  const attributes = {
    id: `topic-${index}`,
    role: "option",
    "aria-selected": () => pickedIndex.value === index,
    "aria-posinset": index + 1,
    "aria-setsize": shown.value.length,
    "--index": index,
  };
  return h(
    "div",
    attributes,
    h("strong", { class: "grow", title: cells.topic }, cells.topic, cells.path && h("span", {}, ` ${cells.path}`)),
    h("span", { class: "value" }, () => latestValue(entry)),
    h("small", { class: "grow" }, isIgnored ? "Ignored" : `${place} · ${labelOf(cells.quantity || "No quantity")}`),
    stateOf(entry) === "todo" && cells.confidence && h("span", { class: "tag" }, cells.confidence),
  );
}

/** @param {Entry} entry */
function latestValue({ point, sample, cells }) {
  if (point) return readingText(point);
  if (sample === undefined) return "–";
  try {
    const value = valueAt(JSON.parse(sample), cells.path ?? "");
    return value === undefined || typeof value === "object" ? sample : String(value);
  } catch {
    return sample;
  }
}

/**
 * Follows a key or a JSON Pointer, as far as a glance needs. The daemon knows many more shapes of message.
 * @param {any} message
 * @param {string} path
 */
function valueAt(message, path) {
  const keys = path.startsWith("/") ? path.slice(1).split("/") : [path].filter(Boolean);
  let value = message;
  for (const key of keys) value = value?.[key.replaceAll("~1", "/").replaceAll("~0", "~")];
  return value?.value ?? value;
}
