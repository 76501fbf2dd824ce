// The Chromium on PATH, or the one that $CHROMIUM names, through the Playwright in $TOOLS/node_modules.

import { execSync } from "node:child_process";
import { createRequire } from "node:module";

const { chromium } = createRequire(`${process.env.TOOLS ?? process.cwd()}/`)("playwright-core");

export function launch() {
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? execSync("command -v chromium", { encoding: "utf8" }).trim(),
    // A server has no graphics card, so WebGL runs in software.
    args: ["--enable-unsafe-swiftshader", "--disable-quic"],
  });
}
