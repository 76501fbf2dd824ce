// The picture, with everything that floats over it.

/** @import { Size } from "./camera.js" */
/** @import { Picture } from "./gestures.js" */
import { button, h, region, sizeOf, svg } from "../base/dom.js";
import { onChange } from "../base/effects.js";
import { number, roundStep, sentence } from "../base/format.js";
import { icon } from "../base/icons.js";
import { shownUnit } from "../base/units.js";
import { legend } from "../controls/legend.js";
import { storeyBar } from "../controls/storeys.js";
import { stateOf, valueText } from "../data/colours.js";
import { is3d, mode, sought } from "../data/view.js";
import { titleOf } from "../shapes/building.js";
import { Computed } from "../vendor/signals-core.js";
import { pointer, ZOOM_STEP } from "./gestures.js";
import { planPicture } from "./plan.js";
import { solidsPicture } from "./solids.js";

/** The scale bar is at least so many pixels long. */
const BAR = 36;

export function stage() {
  const element = h("div", { class: "stage" });
  const size = sizeOf(element);
  const plan = planPicture(size);
  const solids = solidsPicture(size);
  const picture = new Computed(() => (is3d.value ? solids : plan));
  element.append(plan.element, solids.element, storeyBar(), legend(), navigation(picture), tooltip(picture, size));
  // On a phone the panels are under the picture, which may have scrolled away.
  onChange(sought, () => {
    const isTyping = document.activeElement?.matches(".step input");
    if (!isTyping) element.scrollIntoView({ block: "nearest" });
  });
  return element;
}

/** @param {Computed<Picture>} picture */
function navigation(picture) {
  /** @type {(name: "plus" | "minus" | "fit", label: string, act: () => void) => HTMLElement} */
  const tool = (name, label, onclick) =>
    button({ class: "tool", title: label, "aria-label": label, onclick }, icon(name));
  const unit = () => shownUnit("m");
  /** The pixels of a metre, or of a foot. */
  const scale = () => picture.value.camera.sight.value.scale / unit().convert(1);
  const length = () => roundStep(BAR / scale());
  return h(
    "div",
    { class: "navigation" },
    h(
      "div",
      { class: "scale-bar", "--length": () => `${length() * scale()}px` },
      () => `${number(length())} ${unit().symbol}`,
    ),
    compass(() => picture.value.northAngle()),
    h(
      "div",
      { class: "card zoom" },
      tool("minus", "Zoom out", () => picture.value.camera.zoom(1 / ZOOM_STEP)),
      tool("plus", "Zoom in", () => picture.value.camera.zoom(ZOOM_STEP)),
      tool("fit", "Fit the picture", () => picture.value.camera.fit()),
    ),
  );
}

/** @param {() => number} angle */
function compass(angle) {
  const degrees = () => Math.round((angle() * 180) / Math.PI);
  const label = () => `North is ${(degrees() + 360) % 360}° clockwise from up`;
  return svg(
    "svg",
    { class: "card compass", viewBox: "-20 -20 40 40", role: "img", "aria-label": label },
    svg("g", { transform: () => `rotate(${degrees()})` }, svg("path", { d: "M0-18 5-9.5 0-11-5-9.5z" })),
    svg("text", { y: 4.3 }, "N"),
  );
}

/**
 * @param {Computed<Picture>} picture
 * @param {{value: Size}} size
 */
function tooltip(picture, size) {
  const target = new Computed(() => {
    const pixel = pointer.value;
    return pixel && (picture.value.fittingAt?.(pixel) ?? picture.value.roomAt(pixel));
  });
  const element = h("div", {
    class: () => `card tooltip ${(pointer.value?.[0] ?? 0) > size.value.width * 0.6 ? "leftward" : ""}`,
    role: "tooltip",
    hidden: () => !target.value,
    "--x": () => `${pointer.value?.[0] ?? 0}px`,
    "--y": () => `${pointer.value?.[1] ?? 0}px`,
  });
  return region(element, () => {
    const thing = target.value;
    if (!thing) return [];
    if ("layer" in thing) return [h("strong", {}, thing.name), sentence(thing.kind)];
    if (mode.value) return [h("strong", {}, titleOf(mode.value.captionOf(thing))), mode.value.lookOf(thing).label];
    const note = { fresh: "", stale: ", stale", missing: "No reading" }[stateOf(thing)];
    return [h("strong", {}, titleOf(thing)), valueText(thing) + note];
  });
}
