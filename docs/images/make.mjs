// Makes the screenshots in this folder again, from the demo's office. docs/viewer.md has the command.

import { launch } from "../../tests/viewer/harness/chromium.mjs";
import { Daemon, eventually, startWatching, withoutSpaces } from "../../tests/viewer/harness/daemon.mjs";
import { clickOnPlan } from "../../tests/viewer/harness/plan.mjs";

/** The demo's first alerts come after half a minute. */
const PATIENCE = 120_000;

/** The made-up numbers of the ground floor's rooms, with the numbers and names that the office's own spaces have. */
const ROOMS = [
  ["L0-01", "43", "Studio"],
  ["L0-02", "31", "Office"],
  ["L0-03", "45", "Corridor"],
  ["L0-04", "32", "Office"],
  ["L0-05", "33", "Office"],
  ["L0-06", "34", "Office"],
  ["L0-07", "35", "Office"],
  ["L0-08", "41", "Meeting room"],
  ["L0-09", "44", "Quiet room"],
  ["L0-10", "36", "Office"],
  ["L0-11", "37", "Office"],
  ["L0-12", "38", "Office"],
  ["L0-13", "39", "Office"],
  ["L0-14", "40", "Office"],
  ["L0-15", "42", "Plant room"],
];
const NUMBERED_IN_PICTURE = 6;

const browser = await launch();

async function open(url) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 760 }, locale: "en-GB" });
  page.setDefaultTimeout(PATIENCE);
  await page.goto(url);
  return page;
}

async function save(page, name) {
  await page.mouse.move(0, 0);
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  await page.screenshot({ path: new URL(name, import.meta.url).pathname });
}

async function commissioning(daemon) {
  daemon.write("models/office.ifc", withoutSpaces(daemon.office("--storeys", "1")));
  await startWatching(daemon);
  const page = await open(`${daemon.url}#panel=commission`);
  await clickOnPlan(page, ROOMS[0][0]);
  for (const [index, [, number, name]] of ROOMS.entries()) {
    await page.getByLabel("Number").fill(number);
    await page.getByLabel("Name").fill(name);
    if (index === NUMBERED_IN_PICTURE) await save(page, "commission-rooms.png");
    await page.keyboard.press("Enter");
  }
  const [list] = await Promise.all([page.waitForEvent("download"), page.getByText("Download rooms.csv").click()]);
  await list.saveAs(`${daemon.folder}/models/rooms.csv`);

  const offices = ROOMS.filter(([, , name]) => name === "Office").map(([, number]) => number);
  await daemon.publishAll([
    ...offices.map((number, index) => [`bms/RM${number}/ZN-T`, (20.4 + 0.3 * index).toFixed(1)]),
    ...offices.slice(0, 5).map((number, index) => [`bms/RM${number}/CO2`, String(520 + 65 * index)]),
    ["bms/FCU-3/ZN-T", "22.8"],
    ["bms/FCU-3/ZN-RH", "43"],
    ["bms/FCU-4/ZN-T", "21.1"],
    ["bms/OA-T", "7.5"],
  ]);
  await page.getByRole("button", { name: "Topics" }).click();
  await page.getByRole("button", { name: /Accept \d\d sure topics/ }).waitFor();
  await page.getByRole("option", { name: "bms/FCU-3/ZN-RH" }).click();
  await clickOnPlan(page, "41 Meeting room");
  await save(page, "commission-topics.png");
}

async function running(daemon) {
  await daemon.start("demo");
  const page = await open(`${daemon.url}#panel=alerts`);
  await page.getByRole("button", { name: /Stuck sensor/ }).waitFor();
  await page.getByRole("button", { name: /Far from setpoint/ }).click();
  await eventually(async () => (await page.locator(".chart .line").count()) >= 2);
  await save(page, "alerts.png");

  await page.getByRole("combobox", { name: "Find a room" }).fill("103");
  await page.keyboard.press("Enter");
  await page.getByText("103 Temperature").waitFor();
  await page.getByRole("combobox", { name: "Find a room" }).blur();
  await save(page, "viewer.png");
}

try {
  for (const scene of [commissioning, running]) {
    const daemon = new Daemon();
    await scene(daemon).finally(() => daemon.remove());
  }
} finally {
  await browser.close();
}
