// The viewer as a user meets it: by roles, words and pixels.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after } from "node:test";
import { launch } from "./chromium.mjs";
import { DEADLINE, eventually } from "./daemon.mjs";

/** The ends of the temperature scale. */
export const COLD = [0x35, 0x61, 0x9f];
export const HOT = [0xb9, 0x3a, 0x26];

const browser = await launch();
after(() => browser.close());

/**
 * Opens the viewer for `use`, which fails if the page logs an error. Chromium itself logs each request that fails, so a
 * test that provokes such requests names them in `expected`.
 */
export async function visit(url, use, { expected, ...options } = {}) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, locale: "en-GB", ...options });
  const page = await context.newPage();
  const errors = [];
  page.setDefaultTimeout(DEADLINE);
  page.on("pageerror", (error) => errors.push(error.stack));
  page.on("console", (message) => {
    if (message.type() === "error" && !expected?.test(message.text())) errors.push(message.text());
  });
  try {
    await use(page, await page.goto(url));
  } finally {
    await context.close();
    assert.deepEqual(errors, []);
  }
}

export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
export const heading = (page, name) => page.getByRole("heading", { name, exact: true }).waitFor();
export const shows = (place, text) => place.getByText(text).filter({ visible: true }).first().waitFor();
export const region = (page, name) => page.getByRole("region", { name, exact: true });

export async function runQuery(page, text) {
  await page.getByRole("tab", { name: "Query" }).click();
  await page.getByLabel("SPARQL query").fill(text);
  await press(page, "Run");
}

/** How many pixels of the picture on the screen have a colour, and the one of them that is nearest their middle. */
export async function patch(page, colour) {
  const box = await page.getByRole("application").boundingBox();
  // The legend, which has every colour, is at the bottom.
  const clip = { ...box, height: box.height - 115 };
  const png = (await page.screenshot({ clip })).toString("base64");
  const found = await page.evaluate(findColour, { png, colour });
  return found && { pixels: found.pixels, x: clip.x + found.x, y: clip.y + found.y };
}

export const waitForPatch = (page, colour) => eventually(() => patch(page, colour));
export const waitForNoPatch = (page, colour) => eventually(async () => (await patch(page, colour)) === null);

async function findColour({ png, colour }) {
  const image = await createImageBitmap(new Blob([Uint8Array.from(atob(png), (letter) => letter.charCodeAt(0))]));
  const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
  context.drawImage(image, 0, 0);
  const { data, width } = context.getImageData(0, 0, image.width, image.height);
  const has = (at) => colour.every((part, channel) => Math.abs(data[4 * at + channel] - part) <= 1);
  const hits = [];
  for (let at = 0; at < data.length / 4; at += 1) {
    const isInside = has(at) && [-2, 2, -2 * width, 2 * width].every((step) => has(at + step));
    if (isInside) hits.push({ x: at % width, y: Math.floor(at / width) });
  }
  if (hits.length === 0) return null;
  const [x, y] = ["x", "y"].map((axis) => hits.reduce((sum, hit) => sum + hit[axis], 0) / hits.length);
  const distance = (hit) => Math.hypot(hit.x - x, hit.y - y);
  return { pixels: hits.length, ...hits.reduce((a, b) => (distance(b) < distance(a) ? b : a)) };
}

/** The name and text of the file that a button downloads, with plain line ends. */
export async function downloaded(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, name)]);
  const text = readFileSync(await download.path(), "utf8");
  return { name: download.suggestedFilename(), text: text.slice(1).replaceAll("\r\n", "\n") };
}
