// Runs axe-core on every view, in both themes.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";
import { Daemon, startWatching, withoutSpaces } from "./harness/daemon.mjs";
import { heading, press, region, runQuery, shows, visit } from "./harness/page.mjs";

const require = createRequire(`${process.env.TOOLS ?? process.cwd()}/`);
const AXE = readFileSync(require.resolve("axe-core/axe.min.js"), "utf8");

/** Gives a function that checks the page as it stands. It fails the test at its end, so that all faults are told. */
async function checkerOn(t, page) {
  const faults = [];
  t.after(() => assert.deepEqual(faults, []));
  await page.evaluate(AXE);
  const run = async (view, options) => {
    const { violations, passes } = await page.evaluate((given) => window.axe.run(given), options);
    assert.ok(passes.length > 0, `axe-core has checked nothing in ${view}`);
    for (const { id, impact, nodes } of violations) {
      for (const { target, failureSummary } of nodes)
        faults.push(`${view}: ${impact} ${id} at ${target}: ${failureSummary}`);
    }
  };
  return async (view) => {
    await run(view, {});
    await page.emulateMedia({ colorScheme: "dark" });
    await page.getByRole("button", { name: "Use light colours" }).waitFor();
    await run(`${view}, dark`, { runOnly: ["color-contrast"] });
    await page.emulateMedia({ colorScheme: "light" });
    await page.getByRole("button", { name: "Use dark colours" }).waitFor();
  };
}

test("axe-core finds no fault in any view of a building", async (t) => {
  const daemon = Daemon.for(t);
  daemon.write("models/office.ifc", withoutSpaces(daemon.office("--storeys", "1")));
  daemon.write("models/rooms.csv", "room,number,name\nL0-02,31,Office\nL0-04,32,Office");
  daemon.write("models/hot.rq", "# roomtwin: alert=warning\nSELECT ?point { ?point brick:lastKnownValue [] }");
  await startWatching(daemon);
  daemon.publish("31/temperature", "72");
  await daemon.publishAll([
    ["bms/Room 32/ZoneTemp", "21"],
    ["bms/k7/x", "1"],
  ]);
  await visit(daemon.url, async (page) => {
    const check = await checkerOn(t, page);
    const tab = (name) => page.getByRole("tab", { name }).click();
    await shows(page, "72.0 °C");
    await page.getByLabel("Layers and units").click();
    await check("the storey, with the menu");
    await press(page, "Plant");
    await region(page, "Equipment").waitFor();
    await check("the plant");
    await page.getByRole("combobox", { name: "Find a room" }).fill("31");
    await check("the search");
    await page.keyboard.press("Enter");
    await press(page, "Dates");
    await region(page, "History").getByRole("img").waitFor();
    await check("a room");
    await page.getByRole("button", { name: "Radiator 31.1" }).click();
    await shows(page, "450 W");
    await check("a device");

    await tab("Alerts");
    await region(page, "Raised").getByRole("button").click();
    await region(page, "History").getByRole("img").waitFor();
    await check("an alert");
    await tab("Commission");
    await page.getByRole("button", { name: "L0-05" }).click();
    await page.getByLabel("Number").fill("32");
    await shows(page, "Another room has this number too");
    await check("numbering rooms");
    await press(page, "Topics");
    await page.getByRole("option", { name: "bms/k7/x" }).click();
    await press(page, "Accept");
    await check("topics");
    await page.getByLabel("Search topics").fill("nothing");
    await check("no topics");
    await press(page, "Coverage");
    await region(page, "Wrong value").waitFor();
    await check("coverage");

    await runQuery(page, "SELECT * { ?room rt:number ?number }");
    await shows(page, /15 rows/);
    await check("a query");
    await tab("Health");
    await press(page, "3D");
    await page.getByRole("slider", { name: "Time" }).fill("40");
    await page.locator(".moment[aria-busy=false]").waitFor();
    await check("health, in 3D and in the past");
    await page.setViewportSize({ width: 360, height: 740 });
    await tab("Commission");
    await check("a phone");
  });
});

test("axe-core finds no fault where there is no building to show", async (t) => {
  const daemon = Daemon.for(t);
  daemon.write("token", "secret");
  daemon.write("roomtwin.toml", "http.token_file = 'token'");
  await daemon.start("run", "--config", "roomtwin.toml");
  const use = async (page) => {
    const check = await checkerOn(t, page);
    await heading(page, "This building needs a token");
    await check("signing in");
    await page.getByLabel("Token", { exact: true }).fill("secret");
    await press(page, "Open");
    await heading(page, "Add your first model");
    await page.getByRole("tab", { name: "Alerts" }).click();
    await heading(page, "No alert is raised");
    await check("an empty folder");
    daemon.write("models/office.ifc", "not a model");
    await heading(page, "The model cannot be read");
    await daemon.kill();
    await shows(page, "Trying again");
    await check("a refused model and a lost connection");
  };
  await visit(daemon.url, use, { expected: /status of 401|net::ERR_/ });
});
