// Chromium or Firefox through Puppeteer, since Playwright cannot drive a Firefox that is not its own build.

import { execSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { eventually } from "./daemon.mjs";

const puppeteer = createRequire(`${process.env.TOOLS ?? process.cwd()}/`)("puppeteer-core");

const onPath = (command) => execSync(command, { encoding: "utf8" }).trim();
/** Firefox's number for a folder that the user has chosen. */
const CHOSEN_FOLDER = 2;

const OPTIONS = {
  Chromium: (downloadPath) => ({
    executablePath: process.env.CHROMIUM ?? onPath("command -v chromium"),
    // Chromium refuses to run its sandbox as root.
    args: ["--disable-quic", "--disable-component-update", ...(process.getuid?.() === 0 ? ["--no-sandbox"] : [])],
    downloadBehavior: { policy: "allow", downloadPath },
  }),
  Firefox: (folder) => ({
    browser: "firefox",
    executablePath: process.env.FIREFOX ?? onPath("command -v firefox-esr || command -v firefox"),
    extraPrefsFirefox: {
      "browser.download.folderList": CHOSEN_FOLDER,
      "browser.download.dir": folder,
      "browser.download.alwaysOpenPanel": false,
    },
  }),
};

export const BROWSERS = Object.keys(OPTIONS);

/** A page that ends with the test, and what a user does on it. */
export async function openBrowser(test, name) {
  const downloads = mkdtempSync(join(tmpdir(), "roomtwin-downloads-"));
  const browser = await puppeteer.launch({
    ...OPTIONS[name](downloads),
    defaultViewport: { width: 1280, height: 800 },
  });
  test.after(async () => {
    await browser.close();
    rmSync(downloads, { recursive: true });
  });
  const page = await browser.newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(String(error)));
  page.on("console", (message) => {
    if (message.type() === "error") errors.push(message.text());
  });

  const find = async (selector, text) => (await page.evaluateHandle(visibleWith, selector, text)).asElement();
  const shows = (selector, text) =>
    eventually(async () => (await find(selector, text)) ?? Promise.reject(new Error(`no ${selector} shows ${text}`)));
  const click = (selector, text) => eventually(async () => (await shows(selector, text)).click().then(() => true));
  const download = async (file) => {
    await click("button", `Download ${file}`);
    const path = join(downloads, file);
    // Firefox makes an empty file first, and then puts the whole one in its place.
    const text = await eventually(() => (existsSync(path) && readFileSync(path, "utf8")) || null);
    rmSync(path);
    return text;
  };
  return { page, errors, find, shows, click, download };
}

function visibleWith(selector, text) {
  return [...document.querySelectorAll(selector)].find((it) => it.checkVisibility() && it.textContent.includes(text));
}
