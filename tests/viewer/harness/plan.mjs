// Finds things on the plan as a user does: by moving the mouse until the tooltip names them.

import { eventually } from "./daemon.mjs";

/** A pixel well inside what the tooltip calls `title`. It works with Playwright's pages and with Puppeteer's. */
export function pixelOf(page, title, spacing = 12) {
  return eventually(() => page.evaluate(sweep, { title, spacing }));
}

export async function clickOnPlan(page, title, spacing) {
  const { x, y } = await pixelOf(page, title, spacing);
  await page.mouse.click(x, y);
}

async function sweep({ title, spacing }) {
  // A panel that has just opened may change the size of the picture.
  await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
  const picture = document.querySelector("[role=application]:not([hidden])");
  const box = picture.getBoundingClientRect();
  const hits = [];
  for (let y = Math.ceil(box.top); y < box.bottom; y += spacing) {
    for (let x = Math.ceil(box.left); x < box.right; x += spacing) {
      picture.dispatchEvent(new PointerEvent("pointermove", { clientX: x, clientY: y }));
      await null;
      if (document.querySelector("[role=tooltip] strong")?.textContent === title) hits.push({ x, y });
    }
  }
  picture.dispatchEvent(new PointerEvent("pointerleave"));
  const [x, y] = ["x", "y"].map((axis) => hits.reduce((sum, hit) => sum + hit[axis], 0) / hits.length);
  const distance = (hit) => Math.hypot(hit.x - x, hit.y - y);
  return hits.sort((a, b) => distance(a) - distance(b)).at(0) ?? null;
}
