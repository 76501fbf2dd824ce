import assert from "node:assert/strict";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { createServer, request } from "node:http";
import { pipeline } from "node:stream";
import { test } from "node:test";
import { Daemon, eventually, withOffice } from "./harness/daemon.mjs";
import { COLD, heading, HOT, patch, press, runQuery, shows, visit, waitForPatch } from "./harness/page.mjs";

test("an empty folder says what to do, and models come, change and go without a page load", async (t) => {
  const daemon = await Daemon.for(t).start();
  const use = async (page) => {
    await heading(page, "Add your first model");
    await shows(page, `${daemon.folder}/models`);
    let loads = 0;
    page.on("load", () => (loads += 1));

    daemon.write("models/office.ifc", "not a model");
    await heading(page, "The model cannot be read");
    daemon.write("models/office.ifc", daemon.office());
    await press(page, "Level 1");
    daemon.publish("101/temperature", "30");
    const before = await waitForPatch(page, HOT);
    daemon.write("models/office.ifc", daemon.office("--move-wall", "1"));
    await eventually(async () => (await patch(page, HOT)).pixels > 1.2 * before.pixels);

    daemon.write("models/Halle Süd/hall.ifc", daemon.office("--storeys", "1", "--seed", "2"));
    await page.getByLabel("Building", { exact: true }).selectOption("Halle Süd");
    await page.getByRole("button", { name: "Level 1" }).waitFor({ state: "detached" });
    daemon.publish("Halle Süd:31/temperature", "15");
    await waitForPatch(page, COLD);

    for (const name of ["office.ifc", "Halle Süd"]) rmSync(`${daemon.folder}/models/${name}`, { recursive: true });
    await heading(page, "Add your first model");
    assert.equal(loads, 0);
  };
  await visit(daemon.url, use);
});

test("a building that appears does not take the place of the one that is shown", async (t) => {
  const daemon = await withOffice(t);
  await visit(daemon.url, async (page) => {
    await heading(page, "Ground floor");
    daemon.write("models/annex/annex.ifc", daemon.office("--storeys", "1", "--seed", "2"));
    const menu = page.getByLabel("Building", { exact: true });
    await menu.waitFor();
    assert.equal(await menu.inputValue(), "main");
  });
});

test("a lost connection is shown, keeps the last picture, and heals", async (t) => {
  const daemon = await withOffice(t);
  daemon.publish("31/temperature", "15");
  const use = async (page) => {
    await waitForPatch(page, COLD);
    await daemon.kill();
    await shows(page.getByRole("alert"), "These are the last values seen");
    await shows(page, "15.0 °C");
    await daemon.start();
    daemon.publish("31/temperature", "30");
    await waitForPatch(page, HOT);
    await shows(page.getByRole("banner"), "Live");
    assert.equal(await page.getByText("last values seen").count(), 0);
  };
  await visit(daemon.url, use, { expected: /net::ERR_/ });
});

/** Strips `/twin` as the documented nginx block does, and refuses everything else. */
async function subPathProxy(t, target) {
  const server = createServer((asked, reply) => {
    if (!asked.url.startsWith("/twin/")) return reply.writeHead(404).end();
    const { method, headers } = asked;
    const forwarded = request(target + asked.url.slice("/twin/".length), { method, headers }, (answer) =>
      pipeline(answer, reply.writeHead(answer.statusCode, answer.headers), () => {}),
    );
    return asked.pipe(forwarded.on("error", () => reply.destroy()));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/twin/`;
}

test("it works with a token under a proxy's sub-path, and keeps the token out of URLs", async (t) => {
  const daemon = Daemon.for(t);
  daemon.write("models/office.ifc", daemon.office());
  daemon.write("token", "s3cret-ü\n");
  daemon.write("roomtwin.toml", "http.token_file = 'token'");
  await daemon.start("run", "--config", "roomtwin.toml");
  const use = async (page) => {
    const urls = [];
    page.on("request", (sent) => urls.push(sent.url()));
    const offer = async (token) => {
      await page.getByLabel("Token", { exact: true }).fill(token);
      await press(page, "Open");
    };
    await offer("wrong");
    await shows(page, "does not accept that token");
    await offer("s3cret-ü");
    daemon.publish("31/temperature", "30");
    await waitForPatch(page, HOT);
    await page.reload();
    await runQuery(page, "ASK {}");
    await shows(page, /^Yes$/);
    assert.doesNotMatch([page.url(), ...urls].join(), /s3cret/);
    await press(page, "Sign out");
    await heading(page, "This building needs a token");
  };
  await visit(await subPathProxy(t, daemon.url), use, { expected: /status of 401/ });
});

test("a file that the browser has is not sent again, and an unknown one is not found", async (t) => {
  const { url } = await Daemon.for(t).start();
  const ask = async (path, tag) => (await fetch(url + path, { headers: { "if-none-match": tag } })).status;
  const tag = (await fetch(`${url}viewer/main.js`)).headers.get("etag");
  assert.equal(await ask("viewer/main.js", `W/${tag}`), 304);
  assert.equal(await ask("viewer/icon.svg", tag), 200);
  assert.equal(await ask("viewer/data/replies.d.ts", tag), 404);
});
