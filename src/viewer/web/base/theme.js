// Light or dark, and the colours of each for the canvases. Those of the page are in styles/page.css.

import { Computed, Signal } from "../vendor/signals-core.js";
import { effect } from "./effects.js";
import { recall, remember } from "./storage.js";

/** @typedef {[number, number, number]} Rgb Each from 0 to 255. */

const LIGHT = {
  paper: "#f3f5f8",
  wall: "#2b3644",
  partition: "#566273",
  empty: "#e2e6ec",
  marks: "#98a3b3",
  text: "#526071",
  door: "#ffffff",
  window: "#a9dcf7",
  device: "#1d273499",
  accent: "#5b3fe0",
  warning: "#b45309",
  critical: "#c9321e",
};
/** @type {typeof LIGHT} */
const DARK = {
  paper: "#0f141b",
  wall: "#66758a",
  partition: "#0f141b",
  empty: "#3a4555",
  marks: "#6c7a8d",
  text: "#9eabbc",
  door: "#f1f4f8",
  window: "#7cc4ec",
  device: "#77859af0",
  accent: "#9b87ff",
  warning: "#f5a93b",
  critical: "#ff7a6a",
};

/** @typedef {typeof LIGHT} Palette */

const system = matchMedia("(prefers-color-scheme: dark)");
const systemIsDark = new Signal(system.matches);
const chosen = new Signal(recall("theme"));

export const isDark = new Computed(() => (chosen.value ? chosen.value === "dark" : systemIsDark.value));
export const palette = new Computed(() => (isDark.value ? DARK : LIGHT));

export function applyTheme() {
  system.addEventListener("change", () => (systemIsDark.value = system.matches));
  effect(() => (document.documentElement.style.colorScheme = isDark.value ? "dark" : "light"));
}

/** Choosing what the system has goes back to following the system. */
export function switchTheme() {
  const other = isDark.value ? "light" : "dark";
  chosen.value = isDark.value === systemIsDark.value ? other : null;
  remember("theme", chosen.value, "device");
}

/** @param {string} hex */
export function toRgb(hex) {
  return /** @type {Rgb} */ ([1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)));
}

/**
 * @param {Rgb} from
 * @param {Rgb} to
 * @param {number} share
 */
export function mix(from, to, share) {
  return /** @type {Rgb} */ (from.map((part, index) => Math.round(part + (to[index] - part) * share)));
}
