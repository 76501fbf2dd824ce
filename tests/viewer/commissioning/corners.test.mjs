// The corners of commissioning. The way through it, from an export to readings, is in both-browsers.test.mjs.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Daemon, eventually, hoursAgo, startWatching, withOffice } from "../harness/daemon.mjs";
import { downloaded, heading, press, region, shows, visit, waitForPatch } from "../harness/page.mjs";
import { clickOnPlan } from "../harness/plan.mjs";

const WRONG = [0xe5, 0x76, 0x3f];
const TOPICS = "#panel=commission&step=topics";

function watchingOffice(t, files = {}) {
  const daemon = Daemon.for(t);
  daemon.write("models/office.ifc", daemon.office("--storeys", "1"));
  for (const [name, text] of Object.entries(files)) daemon.write(`models/${name}`, text);
  return startWatching(daemon);
}

const option = (page, name) => page.getByRole("option", { name });

test("coverage tells wrong, refused, stale and missing values apart", async (t) => {
  const daemon = await withOffice(t);
  daemon.publish("31/temperature", "21");
  daemon.publish("32/temperature", "72");
  daemon.publish("33/temperature", { value: 21, time: hoursAgo(3) });
  daemon.publish("34/temperature", { value: 21, time: hoursAgo(0.1) });
  daemon.publish("34/temperature", "3276.7");
  await visit(`${daemon.url}#panel=commission`, async (page) => {
    await heading(page, "No topics are watched");
    await press(page, "Coverage");
    await heading(page, "1 of 45 rooms in order");
    await shows(region(page, "Wrong value"), "Temperature: 72.0 °C");
    await shows(region(page, "Wrong value"), "34 Office");
    await shows(region(page, "Stale sensor"), "33 Office");
    await shows(region(page, "No sensor").getByRole("heading"), "41");
    await waitForPatch(page, WRONG);
  });
});

test("a draft's rows are placed, moved and ignored in their own file", async (t) => {
  const rows = [
    "topic,room,quantity,confidence,reason",
    "bms/a,,co2,low,no room",
    "bms/b,31,co2,high,",
    "bms/c,,,low,",
  ];
  const daemon = await watchingOffice(t, { "draft.csv": rows.join("\n") });
  await visit(daemon.url + TOPICS, async (page) => {
    await option(page, "bms/a").click();
    await clickOnPlan(page, "33 Office");
    await page.getByRole("option", { name: "bms/c", selected: true }).waitFor();
    await press(page, "Ignore");
    await press(page, "Saved 1");
    await option(page, "bms/b").click();
    await page.getByLabel("Room", { exact: true }).fill("999");
    await press(page, "Accept");
    await shows(page.getByRole("alert"), "No room is called 999");
    await clickOnPlan(page, "34 Office");
    const { text } = await downloaded(page, "Download draft.csv");
    assert.equal(text, [rows[0], "bms/a,33,co2,high,", "bms/b,34,co2,high,", "# bms/c,,,low,", ""].join("\n"));
    daemon.write("models/draft.csv", text);
    await page.getByRole("button", { name: "Saved 2" }).waitFor();
    await page.getByRole("group", { name: "Unsaved work" }).waitFor({ state: "hidden" });
  });
});

test("work outlives the daemon's restart, keeps a message's other values, and takes no other list's name", async (t) => {
  const daemon = await watchingOffice(t, { "points.csv": "zone,room\nWest,31\n" });
  await daemon.publishAll([["bms/node7", '{"temperature": 21.5, "humidity": 40}']]);
  const use = async (page) => {
    await option(page, /humidity.*40/).click();
    await clickOnPlan(page, "32 Office");
    const [, placed, leftOver] = (await downloaded(page, "Download points-2.csv")).text.split("\n");
    assert.match(placed, /^bms\/node7,32,\w*humidity\w*,.*,high$/i);
    assert.match(leftOver, /^bms\/node7,,\w*temperature\w*,.*,low$/i);

    await daemon.kill();
    await startWatching(daemon);
    await page.reload();
    await press(page, "Done 1");
    assert.match((await downloaded(page, "Download points-2.csv")).text, /^bms\/node7,32,/m);
    await press(page, "Discard");
    await press(page, "Forget it");
    await page.reload();
    await heading(page, "Waiting for topics");
  };
  await visit(daemon.url + TOPICS, use, { expected: /net::ERR_/ });
});

test("of 5,000 topics only those in sight are in the page, and the keyboard reaches each", async (t) => {
  const daemon = await watchingOffice(t);
  await daemon.publishAll(Array.from({ length: 5000 }, (_, index) => [`bms/node${1000 + index}/co2`, "500"]));
  await visit(daemon.url + TOPICS, async (page) => {
    await page.getByRole("button", { name: "To do 5,000" }).waitFor();
    assert.ok((await page.getByRole("listbox", { name: "Topics" }).getByRole("option").count()) < 40);
    await page.getByRole("listbox", { name: "Topics" }).evaluate((list) => (list.scrollTop = list.scrollHeight));
    await option(page, "bms/node5999/co2").waitFor();

    await page.getByLabel("Search topics").fill("NODE43 co2");
    for (const key of ["ArrowDown", "PageDown", "PageDown", "PageDown", "Enter"]) await page.keyboard.press(key);
    await page.getByRole("option", { name: "bms/node4330/co2", selected: true }).waitFor();
    for (const room of ["31", "plant room"]) {
      await page.keyboard.type(room);
      await page.keyboard.press("Enter");
    }
    await page.keyboard.press("Escape");
    await eventually(() => page.getByLabel("Search topics").evaluate((field) => field === document.activeElement));
    const { text } = await downloaded(page, "Download points.csv");
    assert.match(text, /^topic,room,quantity.*\nbms\/node4330\/co2,31,co2.*\nbms\/node4331\/co2,42,co2.*\n$/);
  });
});
