import assert from "node:assert/strict";
import { test } from "node:test";
import { eventually, hoursAgo, withOffice } from "./harness/daemon.mjs";
import {
  COLD,
  heading,
  HOT,
  patch,
  press,
  region,
  runQuery,
  shows,
  visit,
  waitForNoPatch,
  waitForPatch,
} from "./harness/page.mjs";

const WINDOW = [0xa9, 0xdc, 0xf7];

test("a publish colours its room, whose panel opens, and which a query finds and 3D picks", async (t) => {
  const daemon = await withOffice(t);
  await visit(daemon.url, async (page) => {
    await heading(page, "Ground floor");
    await press(page, "Level 1");
    assert.equal(await patch(page, COLD), null);
    daemon.publish("101/temperature", "15");
    const cold = await waitForPatch(page, COLD);
    daemon.publish("101/temperature", "30");
    const hot = await waitForPatch(page, HOT);
    assert.ok(Math.abs(hot.pixels / cold.pixels - 1) < 0.1 && Math.abs(hot.x - cold.x) < 40, "the same room changed");
    assert.equal(await patch(page, COLD), null);

    await page.mouse.click(hot.x, hot.y);
    await heading(page, "101 Office");
    await shows(region(page, "Readings"), "30.0 °C");
    await shows(region(page, "Readings"), /just now|s ago/);
    await shows(region(page, "Size"), "18.1 m²");
    await shows(region(page, "Devices"), "Radiator 101.1");
    await region(page, "Neighbours")
      .getByRole("button", { name: /31 Office below/ })
      .waitFor();
    await region(page, "History").getByRole("img").waitFor();
    await press(page, "Close the room");

    daemon.publish("102/temperature", "15");
    await waitForPatch(page, COLD);
    await runQuery(page, "SELECT ?room { ?room brick:hasPoint/brick:lastKnownValue/brick:value ?t FILTER (?t > 25) }");
    await shows(page, /1 row in .* 1 room lit/);
    assert.deepEqual(await page.getByRole("cell").allTextContents(), ["101 Office"]);
    await waitForNoPatch(page, COLD);
    assert.ok(await patch(page, HOT));
    await press(page, "Clear");

    await page.getByRole("tab", { name: "Rooms" }).click();
    await press(page, "3D");
    const top = await waitForPatch(page, COLD);
    await page.mouse.click(top.x, top.y);
    await heading(page, "102 Office");
  });
});

test("the 3D view orbits, closes up and cuts, and picks what is in front", async (t) => {
  const daemon = await withOffice(t);
  daemon.publish("33/temperature", "30");
  await visit(`${daemon.url}#view=3d`, async (page) => {
    const apart = await waitForPatch(page, HOT);
    await page.getByLabel("Pull the storeys apart").fill("0");
    await waitForNoPatch(page, HOT);
    await press(page, "Ground floor");
    const cut = await waitForPatch(page, HOT);
    assert.ok(cut.pixels > apart.pixels);
    await page.mouse.move(300, 300);
    await page.mouse.down();
    await page.mouse.move(700, 400, { steps: 2 });
    await page.mouse.up();
    const turned = await eventually(async () => {
      const now = await patch(page, HOT);
      return now.y < cut.y - 30 && now;
    });
    await page.mouse.click(turned.x, turned.y);
    await heading(page, "33 Office");
  });
});

test("the plan zooms about the mouse, pans, hides layers and shows true north", async (t) => {
  const daemon = await withOffice(t);
  daemon.publish("44/temperature", "30");
  await visit(daemon.url, async (page) => {
    const fitted = await waitForPatch(page, HOT);
    await page.getByRole("img", { name: "North is 12° clockwise from up" }).waitFor();
    await page.mouse.move(fitted.x, fitted.y);
    await page.mouse.wheel(0, -400);
    await eventually(async () => (await patch(page, HOT)).pixels > 3 * fitted.pixels);
    await shows(page.getByRole("tooltip"), "44 Quiet room");
    await page.mouse.down();
    await page.mouse.move(fitted.x + 300, fitted.y, { steps: 2 });
    await page.mouse.up();
    await eventually(async () => (await patch(page, HOT)).x > fitted.x + 200);
    await heading(page, "Ground floor");

    await waitForPatch(page, WINDOW);
    await page.getByLabel("Layers and units").click();
    await page.getByLabel("Windows").uncheck();
    await waitForNoPatch(page, WINDOW);
  });
});

test("stale and missing values are told from real ones, and several sensors are averaged", async (t) => {
  const daemon = await withOffice(t);
  daemon.write(
    "models/points.csv",
    "topic,room,quantity\nroomtwin/sensors/a/t,33,temperature\nroomtwin/sensors/b/t,33,temperature\n",
  );
  daemon.publish("31/temperature", { value: 30, time: hoursAgo(3) });
  await visit(daemon.url, async (page) => {
    const row = (name) => region(page, "Rooms").getByRole("button", { name });
    await row("31 Office 30.0 °C").locator(".swatch.stale").waitFor();
    await row("32 Office –").locator(".swatch.missing").waitFor();
    assert.equal(await patch(page, HOT), null);
    await row("31 Office").click();
    await shows(region(page, "Readings"), "stale, 3 h ago");
    daemon.publish("31/temperature", "30");
    await waitForPatch(page, HOT);

    await eventually(async () => (await (await fetch(`${daemon.url}api/v1/points`)).json()).points.length === 3);
    daemon.publish("a/t", "20");
    daemon.publish("b/t", "23");
    await page.keyboard.press("Escape");
    await row("33 Office 21.5 °C").waitFor();
  });
});

test("the slider replays the day, a link keeps the moment, and playing ends in the present", async (t) => {
  const daemon = await withOffice(t);
  daemon.publish("31/temperature", { value: 15, time: hoursAgo(3.4) });
  daemon.publish("31/temperature", "30");
  await visit(daemon.url, async (page) => {
    await waitForPatch(page, HOT);
    const slider = page.getByRole("slider", { name: "Time" });
    await slider.fill("85");
    await waitForPatch(page, COLD);
    await page.waitForURL(/time=/);
    await visit(page.url(), (other) => waitForPatch(other, COLD));
    await slider.fill("40");
    await region(page, "Rooms").getByRole("button", { name: "31 Office –" }).waitFor();
    await slider.fill("92");
    await page.locator(".rows .swatch.stale").waitFor();
    await press(page, "Replay the last day");
    await waitForPatch(page, HOT);
    await shows(page.getByRole("banner"), "Live");
  });
});
