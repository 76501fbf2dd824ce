// The reading and writing of lists, which needs no browser.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { cellText, splitRows, textCell } from "../../../src/viewer/web/base/csv.js";
import { PointList } from "../../../src/viewer/web/commission/point-list.js";
import { QUANTITY_WORDS } from "../../../src/viewer/web/commission/quantity-words.js";

const written = (list) => list.toText().slice(1).replaceAll("\r\n", "\n");

test("any text comes back from its cell, and no cell begins as a formula does", () => {
  const texts = ["=1+1", "'=1", "-1.01", "@x", "＝1", "a,b;c\td|e", 'a "b" c', "two\nlines", "'plain", "#12", ""];
  for (const text of texts) {
    const [[cell, last]] = splitRows(`${textCell(text)},end`, ",");
    assert.deepEqual([cellText(cell), last], [text, "end"]);
    assert.doesNotMatch(cell, /^"?[=+@＝-]/);
  }
  assert.equal(cellText('="007"'), "007");
});

test("a list that is not changed is written as it was, and its rows know their lines", () => {
  const text = 'A 19" rack\n\nMQTT Topic|Room No|Quantity\na|"x\ny"|co2\n# b|1|co2\n\nc|="007"|co2|\n';
  const list = new PointList("a.csv", text);
  assert.equal(written(list), text);
  assert.deepEqual(
    [...list.points()].map(({ line, cells }) => `${line} ${cells.topic}`),
    ["4 a", "8 c"],
  );
});

test("a change touches only its cells, adds the columns that it needs, and can make a comment of a row", () => {
  const list = new PointList("a.tsv", 'topic\troom\tquantity\tnote\na\t\tco2\t="007"\n"b"\t2\tco2\nc\t3\tco2');
  list.change(0, { room: "1", quantity: "co2", states: "" });
  list.commentOut(1);
  list.add({ topic: "d", room: "-4", quantity: "temperature", unit: "°F" });
  const lines = ["topic\troom\tquantity\tnote\tunit", 'a\t1\tco2\t="007"', '"# b"\t2\tco2', "c\t3\tco2"];
  assert.equal(written(list), [...lines, "d\t'-4\ttemperature\t\t°F", ""].join("\n"));
});

test("the form suggests the daemon's quantity words", () => {
  const table = readFileSync(new URL("../../../ontologies/quantities.tsv", import.meta.url), "utf8");
  const [, ...rows] = table.split("\n").filter((line) => line && !line.startsWith("#"));
  assert.deepEqual(
    QUANTITY_WORDS,
    rows.map((row) => row.split("\t")[0]),
  );
});
