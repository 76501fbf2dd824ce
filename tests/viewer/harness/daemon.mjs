// The binary that $ROOMTWIN names, run in a folder of its own.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const BINARY = resolve(process.env.ROOMTWIN ?? "target/release/roomtwin");
const MQTT = { connect: 0x10, publish: 0x30, ping: 0xc0, disconnect: 0xe0, version311CleanSession: [4, 2, 0, 60] };
export const DEADLINE = 60_000;

/** Gives the first result that is neither a throw nor false, null or undefined. */
export async function eventually(attempt) {
  for (const end = Date.now() + DEADLINE; ; await sleep(100)) {
    try {
      const result = await attempt();
      if (result !== false && result !== null && result !== undefined) return result;
      throw new Error(`never came true: ${attempt}`);
    } catch (error) {
      if (Date.now() > end) throw error;
    }
  }
}

export class Daemon {
  folder = mkdtempSync(join(tmpdir(), "roomtwin-viewer-"));

  /** A daemon that is not started yet, and that ends with the test. */
  static for(test) {
    const daemon = new Daemon();
    test.after(() => daemon.remove());
    return daemon;
  }

  /** The sample office as IFC text. */
  office(...flags) {
    const path = join(this.folder, "sample.ifc");
    execFileSync(BINARY, ["demo", "--write", path, ...flags]);
    return readFileSync(path, "utf8");
  }

  write(name, text) {
    const [path, draft] = [join(this.folder, name), join(this.folder, "draft")];
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(draft, text);
    renameSync(draft, path);
  }

  async start(...command) {
    await this.spawn(...command);
    await eventually(async () => (await fetch(`${this.url}readyz`)).ok);
    return this;
  }

  /** A second run takes the HTTP port of the first. */
  async spawn(...command) {
    const http = this.url ? new URL(this.url).host : "127.0.0.1:0";
    const words = [...(command.length > 0 ? command : ["run"]), "--http", http, "--mqtt-listen", "127.0.0.1:0"];
    const environment = { ...process.env, TMPDIR: this.folder };
    this.process = spawn(BINARY, words, { cwd: this.folder, env: environment, stdio: ["ignore", "ignore", "pipe"] });
    let log = "";
    this.process.stderr.on("data", (text) => (log += text));
    const logged = (pattern) => eventually(() => log.match(pattern)?.[1] ?? Promise.reject(new Error(log)));
    this.url = `${await logged(/HTTP listens on (\S+)\n/)}/`;
    this.mqttPort = await logged(/MQTT goes through mqtt:\/\/127.0.0.1:(\d+)/);
  }

  publish(topic, payload) {
    const text = typeof payload === "string" ? payload : JSON.stringify(payload);
    const target = ["-h", "127.0.0.1", "-p", this.mqttPort, "-t", `roomtwin/sensors/${topic}`];
    execFileSync("mosquitto_pub", [...target, "-q", "1", "-m", text]);
  }

  /** Publishes `[topic, payload]` pairs over one connection, where a process for each would take minutes. */
  async publishAll(messages) {
    const text = (value) => Buffer.concat([Buffer.from([0, Buffer.byteLength(value)]), Buffer.from(value)]);
    const packet = (type, ...parts) => {
      const body = Buffer.concat(parts);
      const length = body.length < 128 ? [body.length] : [128 + (body.length % 128), body.length >> 7];
      return Buffer.concat([Buffer.from([type, ...length]), body]);
    };
    const socket = connect(this.mqttPort, "127.0.0.1");
    socket.write(packet(MQTT.connect, text("MQTT"), Buffer.from(MQTT.version311CleanSession), text("gateway")));
    await once(socket, "data");
    for (const [topic, payload] of messages) socket.write(packet(MQTT.publish, text(topic), Buffer.from(payload)));
    // The answer to a ping comes after the broker has read all that was sent before it.
    socket.write(packet(MQTT.ping));
    await once(socket, "data");
    socket.end(packet(MQTT.disconnect));
  }

  async get(route) {
    return (await fetch(`${this.url}api/v1/${route}`)).json();
  }

  async kill() {
    if (this.process?.kill("SIGKILL")) await once(this.process, "exit");
  }

  async remove() {
    await this.kill();
    rmSync(this.folder, { recursive: true });
  }
}

/** A running daemon with the sample office, and no readings. */
export function withOffice(test, edit = (ifc) => ifc) {
  const daemon = Daemon.for(test);
  daemon.write("models/office.ifc", edit(daemon.office()));
  return daemon.start();
}

/** As an export that has walls and no rooms: without the spaces, and without the relations that name them. */
export function withoutSpaces(ifc) {
  const isSpace = (line) => /^#\d+= ?IFC(SPACE|ZONE)\(/.test(line);
  const lines = ifc.split("\n");
  const gone = new Set(lines.filter(isSpace).map((line) => line.split("=")[0]));
  return lines.filter((line) => !line.match(/#\d+/g)?.some((name) => gone.has(name))).join("\n");
}

/** Starts a daemon that listens to a gateway's topics. */
export function startWatching(daemon, filters = ["bms/#"]) {
  daemon.write("roomtwin.toml", `sensors.watch = ${JSON.stringify(filters)}`);
  return daemon.start("run", "--config", "roomtwin.toml");
}

export const hoursAgo = (hours) => new Date(Date.now() - hours * 3_600_000).toISOString();
