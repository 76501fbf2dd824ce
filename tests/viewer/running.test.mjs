// Devices, plant, alerts, charts, past days and units.

import assert from "node:assert/strict";
import { test } from "node:test";
import { eventually, hoursAgo, withOffice } from "./harness/daemon.mjs";
import { COLD, downloaded, heading, press, region, shows, visit, waitForPatch } from "./harness/page.mjs";
import { clickOnPlan } from "./harness/plan.mjs";

const CRITICAL = [0xc9, 0x32, 0x1e];

async function openRoom(page, number) {
  await page.getByRole("combobox", { name: "Find a room" }).fill(number);
  await page.getByRole("option").first().click();
}

test("a device shows its properties and points, and plant what it feeds", async (t) => {
  const daemon = await withOffice(t);
  const rows = [
    "topic,quantity,device,equipment,equipment_class,feeds,building",
    "roomtwin/sensors/a/v,valve,Radiator 31.1,,,,",
    "roomtwin/sensors/a/t,Supply_Air_Temperature_Sensor,,AHU <b>2</b>,AHU,32;Radiator 31.1,",
    "roomtwin/sensors/a/o,outdoor_temperature,,,,,yes",
  ];
  daemon.write("models/points.csv", rows.join("\n"));
  await eventually(async () => (await daemon.get("points")).points.length === 3);
  for (const [level, value] of Object.entries({ v: "80", t: "18", o: "-3" })) daemon.publish(`a/${level}`, value);
  await visit(daemon.url, async (page) => {
    await clickOnPlan(page, "Radiator 31.1", 6);
    await heading(page, "Radiator 31.1");
    await shows(region(page, "Readings"), "80 %");
    await shows(region(page, "Properties"), "450 W");
    await region(page, "Fed by").getByRole("button", { name: "AHU <b>2</b>" }).click();
    await shows(region(page, "Readings"), "18 °C");
    await region(page, "Feeds").getByRole("button", { name: "32 Office" }).click();
    await region(page, "Doors and windows").getByRole("button", { name: "Door 32" }).click();
    await shows(region(page, "Rooms"), "Corridor");
    await press(page, "Close the device");
    await press(page, "Close the room");

    await press(page, "Plant");
    await shows(region(page, "Readings"), "-3.0 °C");
    await region(page, "Equipment").getByRole("button", { name: "AHU <b>2</b> 1 point" }).click();
    await page.waitForURL(/thing=urn.*AHU/);
    await page.reload();
    await heading(page, "AHU <b>2</b>");
  });
});

test("an alert is listed and marked, leads to its room and chart, and is cleared", async (t) => {
  const daemon = await withOffice(t);
  const query = "SELECT ?point ?ppm { ?point brick:lastKnownValue/brick:value ?ppm FILTER (?ppm > 1400) }";
  daemon.write("models/stuffy-room.rq", `# roomtwin: alert=critical\n${query}`);
  await visit(`${daemon.url}#panel=alerts`, async (page) => {
    await heading(page, "No alert is raised");
    daemon.publish("203/co2", "1450");
    await region(page, "Raised")
      .getByRole("button", { name: /Critical Stuffy room 203 Office/ })
      .click();
    await page.getByRole("button", { name: "Level 2 1", pressed: true }).waitFor();
    await waitForPatch(page, CRITICAL);
    await region(page, "History").getByRole("img", { name: "Always 1,450 ppm" }).waitFor();
    daemon.publish("203/co2", "600");
    await shows(region(page, "Cleared"), "Stuffy room");
    await press(page, "Open 203 Office");
    await heading(page, "203 Office");
  });
});

test("a chart has several points, a band, gaps and any period, and its download is in the units shown", async (t) => {
  const daemon = await withOffice(t);
  const hour = Math.floor(Date.now() / 3_600_000) * 3_600_000;
  const at = (hours, minutes = 0) => new Date(hour - hours * 3_600_000 + minutes * 60_000).toISOString();
  daemon.publish("31/temperature", { value: 5, time: at(40 * 24) });
  daemon.publish("31/temperature", { value: 10, time: at(9, 1) });
  daemon.publish("31/temperature", { value: 20, time: at(9, 2) });
  daemon.publish("31/temperature", { value: 25, time: at(2) });
  daemon.publish("32/temperature", { value: 30, time: at(2) });
  const use = async (page) => {
    const plot = (name) => region(page, "History").getByRole("img", { name });
    await openRoom(page, "31");
    await plot("Between 10.0 °C and 25.0 °C").waitFor();
    assert.equal(await page.locator(".chart .line").count(), 2, "the line breaks at the silence");
    await press(page, "Compare");
    await openRoom(page, "32");
    await plot("Between 10.0 °C and 30.0 °C").waitFor();

    await page.getByLabel("Layers and units").click();
    await page.getByLabel("°F and feet").check();
    await plot("Between 50.0 °F and 86.0 °F").waitFor();
    await shows(region(page, "Size"), "195.0 ft²");
    await shows(page, /^\d+ ft$/);
    const [titles, ...rows] = (await downloaded(page, "CSV")).text.trim().split("\n");
    assert.match(titles, /^time,32 Temperature mean \(°F\),.*,31 Temperature greatest \(°F\)$/);
    assert.deepEqual(rows, [`${at(9)},,,,59,50,68`, `${at(2)},86,86,86,77,77,77`]);

    await press(page, "Dates");
    for (const end of ["From", "To"]) await page.getByLabel(end, { exact: true }).fill(at(40 * 24).slice(0, 10));
    await plot("Always 41.0 °F").waitFor();
    await page.reload();
    await shows(page.getByRole("group", { name: "Legend" }), "°F");
  };
  await visit(daemon.url, use, { timezoneId: "UTC" });
});

test("the slider goes to a day long past, and spans it from midnight", async (t) => {
  const daemon = await withOffice(t);
  const day = hoursAgo(30 * 24).slice(0, 10);
  daemon.publish("31/temperature", { value: 15, time: `${day}T11:50:00+09:00` });
  daemon.publish("31/temperature", "30");
  const use = async (page) => {
    await page.getByLabel("Day", { exact: true }).fill(day);
    await page.getByRole("slider", { name: "Time" }).fill("48");
    await shows(page.locator(".moment"), "12:00");
    await waitForPatch(page, COLD);
    await press(page, "Back to now");
    await shows(region(page, "Rooms"), "30.0 °C");
  };
  await visit(daemon.url, use, { timezoneId: "Asia/Tokyo" });
});
