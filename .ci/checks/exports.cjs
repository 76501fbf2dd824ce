// Runs Khronos's validator on each glTF file named, and fails on any error.
const { readFileSync } = require("node:fs");
const { basename } = require("node:path");
const { validateBytes } = require("gltf-validator");

async function main() {
  for (const path of process.argv.slice(2)) {
    const { issues, info } = await validateBytes(new Uint8Array(readFileSync(path)), { maxIssues: 0 });
    const counts = `${issues.numErrors} errors, ${issues.numWarnings} warnings`;
    console.log(`${basename(path)}: ${info.totalTriangleCount} triangles, ${counts}`);
    if (issues.numErrors > 0 || !info.totalTriangleCount) {
      console.error(issues.messages.filter((message) => message.severity === 0).slice(0, 10));
      process.exitCode = 1;
    }
  }
}

main();
