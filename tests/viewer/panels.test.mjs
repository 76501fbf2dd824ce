import assert from "node:assert/strict";
import { test } from "node:test";
import { Daemon, eventually, withOffice } from "./harness/daemon.mjs";
import { heading, HOT, patch, press, region, runQuery, shows, visit, waitForPatch } from "./harness/page.mjs";

const ACCENT = [0x5b, 0x3f, 0xe0];

test("markup in names, topics and values shows as text, under a strict policy", async (t) => {
  const markup = "<img src=x onerror=alert(1)>";
  const daemon = await withOffice(t, (ifc) =>
    ifc.replaceAll("'Studio'", `'${markup}'`).replaceAll("'Level 1'", `'${markup}'`),
  );
  daemon.publish("43/temperature", "30");
  daemon.publish(`${markup}/co2`, "500");
  daemon.publish("43/co2", `{${markup}`);
  await visit(daemon.url, async (page, response) => {
    const policy = response.headers()["content-security-policy"];
    assert.match(policy, /^default-src 'none'; script-src 'self';.*require-trusted-types-for 'script'/);
    assert.doesNotMatch(policy, /unsafe|\*/);

    const room = await waitForPatch(page, HOT);
    await page.mouse.move(room.x, room.y);
    await shows(page.getByRole("tooltip"), `43 ${markup}`);
    await shows(page.getByRole("group", { name: "Storey" }), markup);
    await page.getByRole("combobox", { name: "Find a room" }).fill("onerror");
    await page.getByRole("option", { name: `43 ${markup} Ground floor` }).click();
    await heading(page, `43 ${markup}`);
    await runQuery(page, 'SELECT ?name { [] rt:number "43" ; rdfs:label ?name }');
    await page.getByRole("cell", { name: markup, exact: true }).waitFor();
    await page.getByRole("tab", { name: "Health" }).click();
    await shows(region(page, "Unbound points"), markup);
    await shows(region(page, "Latest refused messages"), markup);
    assert.equal(await page.locator("img[onerror]").count(), 0);
  });
});

test("every example runs on the demo, and each kind of answer and error is shown", async (t) => {
  const daemon = await Daemon.for(t).start("demo");
  const { queries } = await (await fetch(`${daemon.url}api/v1/cookbook`)).json();
  assert.ok(queries.length > 10);
  const use = async (page) => {
    for (const { title } of queries) {
      await page.getByLabel("Examples").selectOption({ label: title });
      await shows(page, /\d+ rows? in/);
      await press(page, "Clear");
    }
    await runQuery(page, "ASK { ?room a bot:Space }");
    await shows(page, /^Yes$/);
    await runQuery(page, 'CONSTRUCT { ?room rdfs:label "made" } { ?room rt:number "31" }');
    await shows(page.locator("pre"), '"made"');
    await runQuery(page, "SELECT * { ?s ?p ?o } LIMIT 600");
    await shows(page, /600 rows .* the first 500 are listed/);
    await runQuery(page, "SELECT ?x {\n  ?x ?y }");
    await shows(page.getByRole("alert"), /Syntax error at line 2, column/);
    assert.ok(
      (await page.getByLabel("SPARQL query").evaluate((editor) => editor.selectionStart)) > "SELECT ?x {".length,
    );
  };
  await visit(`${daemon.url}#panel=query`, use, { expected: /status of 400/ });
});

test("health points at a warning's place, and gives the reasons for what is unbound or refused", async (t) => {
  const daemon = await withOffice(t, (ifc) => ifc.replace(/^#\d+= ?IFCSPACE\(.*'114'.*\n/m, ""));
  daemon.publish("999/temperature", "20");
  await visit(`${daemon.url}#panel=health`, async (page) => {
    await shows(region(page, "Services"), `mqtt://127.0.0.1:${daemon.mqttPort}`);
    assert.equal(await region(page, "Services").getByText("OK", { exact: true }).count(), 4);
    await shows(region(page, "Unbound points"), 'no room or device "999"');

    daemon.publish("44/temperature", "30");
    const below = await waitForPatch(page, HOT);
    await region(page, "Model warnings")
      .getByRole("button", { name: /Gap without space/ })
      .click();
    await page.getByRole("button", { name: "Level 1", pressed: true }).waitFor();
    const pin = await waitForPatch(page, ACCENT);
    assert.ok(Math.hypot(pin.x - below.x, pin.y - below.y) < 70, "the pin is over the room below the missing one");

    daemon.write("models/office.ifc", "not a model");
    await shows(region(page, "Services").locator(".failing"), "office.ifc");
  });
});

test("an alarm shows whatever the rooms are coloured by, and leads to its room", async (t) => {
  const daemon = await withOffice(t);
  daemon.publish("31/temperature", "21");
  await visit(daemon.url, async (page) => {
    daemon.publish("203/smoke", "true");
    await press(page, "Smoke alarm in 203");
    await heading(page, "203 Office");
    assert.match(await page.title(), /^Smoke alarm in 203/);
    daemon.publish("203/smoke", "false");
    await page.getByRole("button", { name: /Smoke alarm/ }).waitFor({ state: "detached" });
  });
});

test("the keyboard alone finds a room, walks to a neighbour and changes panels, and the link restores it", async (t) => {
  const daemon = await withOffice(t);
  daemon.publish("102/temperature", "30");
  await visit(daemon.url, async (page) => {
    const { keyboard } = page;
    const tabTo = (pattern) =>
      eventually(async () => {
        await keyboard.press("Tab");
        return pattern.test(
          await page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent),
        );
      });
    await heading(page, "Ground floor");
    await keyboard.press("/");
    await keyboard.type("10 office");
    await keyboard.press("ArrowDown");
    await keyboard.press("Enter");
    await heading(page, "102 Office");
    const before = await waitForPatch(page, HOT);
    await tabTo(/^Plan of Level 1/);
    await keyboard.press("+");
    await eventually(async () => (await patch(page, HOT)).pixels > 1.5 * before.pixels);
    await tabTo(/^202 Office/);
    await keyboard.press("Enter");
    await heading(page, "202 Office");
    await keyboard.press("Shift+Tab");
    await keyboard.press("ArrowLeft");
    await page.getByRole("tab", { name: "Health", selected: true }).waitFor();

    await page.waitForURL(/panel=health/);
    await visit(page.url(), async (other) => {
      await other.getByRole("button", { name: "Level 2", pressed: true }).waitFor();
      await other.getByRole("tab", { name: "Rooms", selected: false }).click();
      await heading(other, "202 Office");
    });
  });
});

test("on a phone in the dark nothing overflows, and a tap opens a room", async (t) => {
  const daemon = await withOffice(t);
  daemon.publish("42/temperature", "30");
  daemon.publish("42/smoke", "true");
  const use = async (page) => {
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const room = await waitForPatch(page, HOT);
    await page.touchscreen.tap(room.x, room.y);
    await heading(page, "42 Plant room");
    for (const name of ["Query", "Health", "Rooms"]) {
      await page.getByRole("tab", { name }).tap();
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360, name);
    }
    assert.equal(await background(), "rgb(24, 31, 41)");
    await press(page, "Use light colours");
    await page.reload();
    await shows(page.getByRole("banner"), "Live");
    assert.equal(await background(), "rgb(255, 255, 255)");
  };
  await visit(daemon.url, use, {
    viewport: { width: 360, height: 740 },
    hasTouch: true,
    isMobile: true,
    colorScheme: "dark",
  });
});
