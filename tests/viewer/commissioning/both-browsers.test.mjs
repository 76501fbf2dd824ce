import assert from "node:assert/strict";
import { test } from "node:test";
import { Daemon, eventually, startWatching, withoutSpaces } from "../harness/daemon.mjs";
import { clickOnPlan } from "../harness/plan.mjs";
import { BROWSERS, openBrowser } from "../harness/puppeteer.mjs";

const MARKUP = "<img src=x onerror=alert(1)>";
const FORMULA = '=HYPERLINK("x";"y")';

const MESSAGES = [
  ["bms/Room 31/ZoneTemp", "21.5"],
  ["bms/Room 32/ZoneTemp", "22.5"],
  ["bms/Room 32/CO2", "640"],
  ["bms/old/t", "19"],
  ["bms/k7/ZoneTemp", "77"],
  [`=2*3/${MARKUP}`, '{"v7": 44}'],
  ["bms/spare/x", "1"],
];
const OLD_LIST = ["Kept by the caretaker", "Topic;Room;Quantity;Note", "# west", 'bms/old/t;31;setpoint;"a; b"'];

for (const name of BROWSERS) {
  test(`${name} commissions a building with no spaces, and each reading reaches its room`, async (t) => {
    const daemon = Daemon.for(t);
    daemon.write("models/office.ifc", withoutSpaces(daemon.office("--storeys", "1")));
    daemon.write("models/points.csv", OLD_LIST.join("\n"));
    await startWatching(daemon, ["bms/#", "=2*3/#"]);
    await daemon.publishAll(MESSAGES);
    const { rooms } = await daemon.get("buildings/main/twin.json");
    const idOf = (madeUp) => rooms.find((room) => room.name === madeUp).id;

    const { page, errors, find, shows, click, download } = await openBrowser(t, name);
    const focusIn = (label) =>
      eventually(() => page.evaluate((text) => document.activeElement.labels?.[0]?.textContent === text, label));
    const type = async (...texts) => {
      for (const text of texts) {
        if (["Tab", "Enter"].includes(text)) await page.keyboard.press(text);
        else await page.keyboard.type(text);
      }
    };
    await page.goto(daemon.url);
    await click("[role=tab]", "Commission");
    await shows("h2", "0 of 15 found rooms numbered");

    const captions = [
      ["L0-02", "31", MARKUP],
      ["L0-04", "32", FORMULA],
      ["L0-05", "-1.01", "Store"],
    ];
    for (const [madeUp, number, roomName] of captions) {
      await clickOnPlan(page, madeUp);
      await shows(`input[placeholder="${madeUp}"]`, "");
      await focusIn("Number");
      await type(number, "Tab", roomName);
    }
    await eventually(() => page.url().includes("step=rooms"));
    await page.reload();
    await shows("h2", "3 of 15 found rooms numbered");
    await shows(".row", `31 ${MARKUP}`);
    const roomList = await download("rooms.csv");
    assert.ok(roomList.includes(`L0-04,32,"'=HYPERLINK(""x"";""y"")",`) && roomList.includes("L0-05,'-1.01,Store,"));
    daemon.write("models/rooms.csv", roomList);
    await eventually(async () => !(await find("button", "Download rooms.csv")));

    await click("[aria-label=Step] button", "Topics");
    await click("button", "Accept 3 sure topics");
    await shows("button", "To do 3");
    await click("[role=option]", "bms/k7/ZoneTemp");
    await page.select("#topic-unit", "°F");
    await clickOnPlan(page, "L0-08");
    await click("[role=option]", "bms/spare/x");
    await click("button", "Ignore");

    await click("[aria-label='Search topics']", "");
    await type("onerror", "Enter");
    await focusIn("Room");
    await shows("[role=option]", `=2*3/${MARKUP}`);
    await type("-1.01", "Enter");
    await focusIn("Quantity");
    await type("humidity", "Enter");
    await shows("button", "To do 0");

    await eventually(() => page.url().includes("step=topics"));
    await page.reload();
    await shows("button", "Done 6");
    const pointList = await download("points.csv");
    const lines = pointList.slice(1).split("\r\n");
    assert.deepEqual([lines[0], lines[2], lines[3]], [OLD_LIST[0], OLD_LIST[2], OLD_LIST[3]]);
    assert.ok(
      lines[1].startsWith(OLD_LIST[1]) &&
        pointList.includes(`'=2*3/${MARKUP};'-1.01;humidity`) &&
        !pointList.includes("spare"),
    );
    assert.doesNotMatch(pointList, /(^|;)"?[=+@-]/m);
    daemon.write("models/points.csv", pointList);
    await shows("button", "Saved 6");
    await eventually(async () => !(await find("button", "Download points.csv")));

    const expected = [
      [idOf("L0-02"), "setpoint", 19],
      [idOf("L0-02"), "temperature", 21.5],
      [idOf("L0-04"), "temperature", 22.5],
      [idOf("L0-04"), "co2", 640],
      [idOf("L0-05"), "humidity", 44],
      [idOf("L0-08"), "temperature", 25],
    ];
    await eventually(async () => {
      await daemon.publishAll(MESSAGES);
      const { points } = await daemon.get("points");
      assert.deepEqual(points.map((it) => [it.room, it.quantity, it.reading?.value]).sort(), expected.sort());
      return true;
    });
    const [{ warnings, error }] = (await daemon.get("buildings")).buildings;
    assert.deepEqual([error, ...warnings.map((warning) => warning.code)], [null, "found-rooms"]);

    await click("[aria-label=Step] button", "Coverage");
    await shows("h2", "4 of 15 rooms in order");
    await click("[role=tab]", "Rooms");
    const readings = [
      [`31 ${MARKUP}`, "21.5 °C"],
      [`32 ${FORMULA}`, "640 ppm"],
      ["-1.01 Store", "44 %RH"],
      ["L0-08", "25.0 °C"],
    ];
    for (const [title, reading] of readings) {
      await clickOnPlan(page, title);
      await shows("h2", title);
      await shows(".readings", reading);
      await shows(".chart svg", "");
    }
    assert.equal(await page.$("img[onerror]"), null);
    assert.deepEqual(errors, []);
  });
}
