// A point list as the user has it. Rows are changed and added, and everything else stays letter for letter.

/** @import { Cells } from "./work.js" */
import { cellText, joinRows, splitRows, textCell } from "../base/csv.js";

const DELIMITERS = [",", ";", "\t", "|"];
const MAX_LINES_ABOVE_HEADER = 50;
/** The other titles that the daemon takes for a column, in lower case and without separators. */
const COLUMNS_OF_TITLES = new Map(
  Object.entries({
    mqtttopic: "topic",
    roomnumber: "room",
    jsonpath: "path",
    units: "unit",
    zonename: "zone",
    story: "storey",
    equipmentname: "equipment",
    equipmentclass: "equipment_class",
  }),
);
const NEW_LIST = "topic,room,quantity,unit,path";

export class PointList {
  /**
   * @param {string} file
   * @param {string} text
   */
  constructor(file, text = NEW_LIST) {
    this.file = file;
    this.text = text;
    const lines = text.split(/(?<=\n)/);
    const { index, delimiter } = findHeader(lines);
    this.delimiter = delimiter;
    /** Titles and comments, which need not be CSV. */
    this.above = lines.slice(0, index).map((line) => [line.replace(/\r?\n$/, "")]);
    const [header = [], ...rows] = splitRows(lines.slice(index).join(""), delimiter);
    this.header = header;
    this.columns = header.map(columnOf);
    /** The written cells of each row below the header. */
    this.rows = rows;
  }

  /** The rows that name a topic, each with its place in `rows` and its line in the file. */
  *points() {
    let line = this.above.length + 2;
    for (const [index, row] of this.rows.entries()) {
      /** @type {Cells} */
      const cells = Object.fromEntries(this.columns.map((column, at) => [column, cellText(row[at])]));
      const isComment = /^#( |$)/.test(cellText(row[0])) || cells.topic.startsWith("#");
      const isHeader = row.join() === this.header.join();
      if (cells.topic && !isComment && !isHeader) yield { index, line, cells };
      line += row.join("").split("\n").length;
    }
  }

  /**
   * A column that the list lacks is added, unless its cell is empty.
   * @param {number} index
   * @param {Cells} cells
   */
  change(index, cells) {
    const row = this.rows[index];
    for (const [column, text] of Object.entries(cells)) {
      if (text && !this.columns.includes(column)) {
        this.columns.push(column);
        this.header.push(column);
      }
      const at = this.columns.indexOf(column);
      if (at < 0 || cellText(row[at]) === text) continue;
      while (row.length < at) row.push("");
      row[at] = textCell(text);
    }
  }

  /** @param {Cells} cells */
  add(cells) {
    this.rows.push(this.columns.map(() => ""));
    this.change(this.rows.length - 1, cells);
  }

  /**
   * `roomtwin draft` does not add the topic of such a row again.
   * @param {number} index
   */
  commentOut(index) {
    const row = this.rows[index];
    row[0] = row[0].startsWith('"') ? `"# ${row[0].slice(1)}` : `# ${row[0] || "ignored"}`;
  }

  toText() {
    return joinRows([...this.above, this.header, ...this.rows], this.delimiter);
  }
}

/** @param {string} title As it is written. */
function columnOf(title) {
  const folded = cellText(title)
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
  return COLUMNS_OF_TITLES.get(folded) ?? folded;
}

/** @param {string[]} lines */
function findHeader(lines) {
  for (const [index, line] of lines.slice(0, MAX_LINES_ABOVE_HEADER).entries()) {
    for (const delimiter of DELIMITERS) {
      const columns = splitRows(line, delimiter).flat().map(columnOf);
      if (columns.includes("topic") && columns.includes("quantity")) return { index, delimiter };
    }
  }
  throw new Error("A point list has no header");
}
