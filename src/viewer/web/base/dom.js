// Builds elements. Strings only ever become text or attribute values, never markup.

import { Signal } from "../vendor/signals-core.js";
import { effect } from "./effects.js";

/** @typedef {string | number | boolean | null | undefined} Plain */
/**
 * `onclick` and the like are listeners, and `--name` is a CSS variable. Any other function is kept up to date.
 * @typedef {Record<string, Plain | ((event: any) => unknown)>} Attributes
 */
/** @typedef {Node | string | false | null | undefined | (() => string)} Child A function is text kept up to date. */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @param {keyof SVGElementTagNameMap} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function button(attributes, ...children) {
  return h("button", { type: "button", ...attributes }, ...children);
}

/**
 * Gives an element children that are built anew whenever what `build` read changes.
 * @template {Element} Parent
 * @param {Parent} parent
 * @param {() => Child[]} build
 */
export function region(parent, build) {
  effect(() => parent.replaceChildren(...nodes(build())));
  return parent;
}

/** @param {Element} element */
export function sizeOf(element) {
  const size = new Signal({ width: 0, height: 0 });
  new ResizeObserver(([{ contentRect }]) => {
    if (contentRect.width > 0) size.value = { width: contentRect.width, height: contentRect.height };
  }).observe(element);
  return size;
}

/**
 * @template {HTMLElement | SVGElement} Made
 * @param {Made} element
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value !== "function") set(element, name, value);
    else if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else effect(() => set(element, name, value(undefined)));
  }
  element.append(...nodes(children));
  return element;
}

/**
 * @param {HTMLElement | SVGElement} element
 * @param {string} name
 * @param {unknown} value
 */
function set(element, name, value) {
  const isFlag = typeof value === "boolean" && !name.startsWith("aria-");
  if (name.startsWith("--")) element.style.setProperty(name, String(value ?? ""));
  // Once the user has touched a field, only these properties count, and no longer the attributes.
  else if (name === "value" || name === "checked") Object.assign(element, { [name]: value });
  else if (isFlag || value === null || value === undefined) element.toggleAttribute(name, value === true);
  else element.setAttribute(name, String(value));
}

/** @param {Child[]} children */
function nodes(children) {
  return children.flatMap((child) => (typeof child === "function" ? liveText(child) : child || []));
}

/** @param {() => string} read */
function liveText(read) {
  const node = new Text();
  effect(() => {
    const text = read();
    if (node.data !== text) node.data = text;
  });
  return node;
}
