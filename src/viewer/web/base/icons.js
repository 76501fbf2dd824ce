// Line icons on a grid of 20 units.

import { svg } from "./dom.js";

const PATHS = {
  alert: "M10 3 2.5 16.5h15zM10 8.5v3.5M10 14.3v.1",
  back: "M12 4.5 6.5 10l5.5 5.5",
  close: "M5 5l10 10M15 5 5 15",
  cube: "M10 2.5l6.5 3.7v7.6L10 17.5l-6.5-3.7V6.2zM3.5 6.2 10 10l6.5-3.8M10 10v7.5",
  fit: "M3.5 7.5v-4h4M12.5 3.5h4v4M16.5 12.5v4h-4M7.5 16.5h-4v-4",
  folder: "M2.5 4.5h5l2 2.5h8v9h-15z",
  layers: "M10 3l7.5 4.2L10 11.4 2.5 7.2zM2.5 12 10 16.3l7.5-4.3",
  lock: "M4.5 9h11v8h-11zM7 9V6a3 3 0 0 1 6 0v3",
  minus: "M4.5 10h11",
  moon: "M16.5 11.8A7 7 0 0 1 8.2 3.5a7 7 0 1 0 8.3 8.3z",
  pause: "M7 4.5v11M13 4.5v11",
  pin: "M10 17.5S4.5 12.5 4.5 8a5.5 5.5 0 0 1 11 0c0 4.5-5.5 9.5-5.5 9.5zM10 7.9v.2",
  plan: "M3 3.5h14v13H3zM9 3.5V8M9 11.5v5M9 11.5h8",
  play: "M6.5 4l9 6-9 6z",
  plus: "M4.5 10h11M10 4.5v11",
  search: "M14 9A5 5 0 1 1 4 9a5 5 0 0 1 10 0zM12.7 12.7 17 17",
  sun: "M13 10a3 3 0 1 1-6 0 3 3 0 0 1 6 0zM10 2.5V4M10 16v1.5M2.5 10H4M16 10h1.5M4.7 4.7l1 1M14.3 14.3l1 1M4.7 15.3l1-1M14.3 5.7l1-1",
};

/** @typedef {keyof typeof PATHS} IconName */

/** @param {IconName | (() => IconName)} name */
export function icon(name) {
  const d = typeof name === "function" ? () => PATHS[name()] : PATHS[name];
  return svg("svg", { class: "icon", viewBox: "0 0 20 20", "aria-hidden": true }, svg("path", { d }));
}
