// The viewer on a large demo against a small one, and what stalled browsers cost the daemon.
// Run `.ci/run viewer` once for the tools, then: ROOMTWIN=BINARY TOOLS=FOLDER node benches/viewer.mjs [ROOMS]

import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { launch } from "../tests/viewer/harness/chromium.mjs";
import { Daemon, DEADLINE, eventually } from "../tests/viewer/harness/daemon.mjs";

const SIZES = [45, Number(process.argv[2] ?? 5000)];
const STALLED_CLIENTS = 20;
const STALL_SECONDS = 10;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const painted = (page) =>
  page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));

async function timed(page, act) {
  const started = performance.now();
  await act();
  await painted(page);
  return performance.now() - started;
}

/** The median time from one frame to the next, with a key pressed on the picture in each. */
async function frameTime(page, keys) {
  const times = await page.getByRole("application").evaluate(async (picture, cycle) => {
    const stamps = [];
    for (let frame = 0; frame < 30; frame += 1) {
      picture.dispatchEvent(new KeyboardEvent("keydown", { key: cycle[frame % cycle.length] }));
      await new Promise(requestAnimationFrame);
      stamps.push(performance.now());
    }
    return stamps.slice(1).map((stamp, index) => stamp - stamps[index]);
  }, keys);
  return median(times);
}

async function measurePage(browser, url) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  page.setDefaultTimeout(DEADLINE);
  const tools = await page.context().newCDPSession(page);
  const metric = async (name) =>
    (await tools.send("Performance.getMetrics")).metrics.find((it) => it.name === name).value;
  const figures = {};
  figures["Load, ms"] = await timed(page, async () => {
    await page.goto(url);
    await page.locator(".rows .swatch.fresh").first().waitFor();
  });
  await tools.send("Performance.enable", { timeDomain: "threadTicks" });
  const busy = await metric("TaskDuration");
  await sleep(6000);
  figures["Main thread busy with readings, %"] = (100 * ((await metric("TaskDuration")) - busy)) / 6;
  figures["Frame while panning the whole storey, ms"] = await frameTime(page, ["ArrowLeft", "ArrowRight"]);
  await page.keyboard.press("/");
  await page.keyboard.type("office");
  figures["Open a room, ms"] = await timed(page, () => page.keyboard.press("Enter"));
  figures["Frame while panning at that room, ms"] = await frameTime(page, ["ArrowLeft", "ArrowRight"]);
  await page.getByRole("button", { name: "3D" }).focus();
  figures["Open the 3D view, ms"] = await timed(page, () => page.keyboard.press("Enter"));
  figures["Frame while orbiting, ms"] = await frameTime(page, ["ArrowLeft"]);
  await tools.send("HeapProfiler.collectGarbage");
  figures["JavaScript heap, MiB"] = (await metric("JSHeapUsedSize")) / 2 ** 20;
  await page.close();
  return figures;
}

/** Clients that ask for the events and never read them. */
async function measureStalled({ url, process: { pid } }) {
  const resident = () => Math.round(readFileSync(`/proc/${pid}/status`, "utf8").match(/VmRSS:\s+(\d+)/)[1] / 1024);
  const sizes = [resident()];
  const { hostname, port, host } = new URL(url);
  const clients = Array.from({ length: STALLED_CLIENTS }, () => connect(port, hostname).pause());
  for (const client of clients) client.write(`GET /api/v1/events HTTP/1.1\r\nHost: ${host}\r\n\r\n`);
  while (sizes.length <= 4) sizes.push(await sleep(1000 * STALL_SECONDS).then(resident));
  for (const client of clients) client.destroy();
  console.log(
    `The daemon's MiB before ${STALLED_CLIENTS} stalled clients, then every ${STALL_SECONDS} s: ${sizes.join(", ")}`,
  );
}

const browser = await launch();
const columns = [];
for (const rooms of SIZES) {
  const daemon = new Daemon();
  try {
    await daemon.spawn("demo", "--rooms", String(rooms));
    const counts = async () => (await (await fetch(`${daemon.url}api/v1/buildings`)).json()).buildings[0].counts;
    const size = await eventually(() => counts().then((it) => it.rooms > 0 && it.points >= 4 * it.rooms && it));
    columns.push({ Rooms: size.rooms, Points: size.points, ...(await measurePage(browser, daemon.url)) });
    if (rooms === SIZES.at(-1)) await measureStalled(daemon);
  } finally {
    await daemon.remove();
  }
}
await browser.close();

const round = (value) => Number(value.toFixed(1));
const [small, large] = columns;
const row = (name) => [
  name,
  { small: round(small[name]), large: round(large[name]), ratio: round(large[name] / small[name]) },
];
console.table(Object.fromEntries(Object.keys(small).map(row)));
