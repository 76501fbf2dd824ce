// Reads and writes CSV by the same rules as the daemon's reader of lists.

/** A spreadsheet takes a cell that begins like this for a formula. */
const FORMULA_START = /^'*[=+\-@\t\r＝＋－＠]/;
/** By this, Excel knows a file to be UTF-8. */
const BYTE_ORDER_MARK = "\ufeff";

/**
 * Splits a text into rows. Cells are left as they are written, with their quotes, so a row can be put back unchanged.
 * @param {string} text
 * @param {string} delimiter
 */
export function splitRows(text, delimiter) {
  const cellPattern = new RegExp(`(?:"(?:[^"]|"")*")?[^${delimiter}\\r\\n]*`, "y");
  /** @type {string[][]} */
  const rows = [];
  let cells = [];
  let at = 0;
  while (at < text.length || cells.length > 0) {
    cellPattern.lastIndex = at;
    const cell = cellPattern.exec(text)?.[0] ?? "";
    cells.push(cell);
    at += cell.length;
    if (text[at] !== delimiter) {
      rows.push(cells);
      cells = [];
    }
    at += text.startsWith("\r\n", at) ? 2 : 1;
  }
  return rows;
}

/**
 * What a written cell says, without its quotes and without the marks by which spreadsheets keep it as text.
 * @param {string | undefined} written
 */
export function cellText(written = "") {
  const unquoted = written.replace(/^"((?:[^"]|"")*)"/, (_, inner) => inner.replaceAll('""', '"'));
  const text = unquoted.trim().replace(/^=?"([^"]*)"$/, "$1");
  return text.startsWith("'") && FORMULA_START.test(text) ? text.slice(1) : text;
}

/**
 * A text as a cell that no spreadsheet runs. Every delimiter is quoted, since a spreadsheet may split at any of them.
 * @param {string} text
 */
export function textCell(text) {
  const trimmed = text.trim();
  const marked = FORMULA_START.test(trimmed) ? `'${trimmed}` : trimmed;
  return /[,;\t|"\r\n]|^#/.test(marked) ? `"${marked.replaceAll('"', '""')}"` : marked;
}

/**
 * @param {string[][]} rows Of written cells.
 * @param {string} delimiter
 */
export function joinRows(rows, delimiter = ",") {
  return BYTE_ORDER_MARK + rows.map((cells) => `${cells.join(delimiter)}\r\n`).join("");
}
