// The state of the model folder, the broker, the databases and the mirror, each in a sentence.

/** @import { Status } from "../data/replies.js" */
import { count, number } from "../base/format.js";
import { link, listings, status } from "../data/daemon.js";
import { listing } from "../data/view.js";
import { Computed } from "../vendor/signals-core.js";

/** @typedef {{name: string, detail: string, error: string | null}} Service */

export const services = new Computed(() => {
  const { state, why = "Not connected" } = link.value;
  // What the daemon last said of the others may no longer hold.
  if (state !== "live" || !status.value) return [{ name: "Daemon", detail: "", error: state === "lost" ? why : null }];
  return describe(status.value);
});

export const isFailing = new Computed(() => services.value.some((service) => service.error));

/** The number on the Health tab. */
export const concerns = new Computed(() => {
  const { warnings = [], failed_queries: failed = [] } = listing.value ?? {};
  const faults = services.value.filter((service) => service.error);
  return faults.length + warnings.length + failed.length + (status.value?.counts.unbound ?? 0);
});

/**
 * @param {Status} report
 * @returns {Service[]}
 */
function describe({ version, instance, models, broker, history, mirror, counts }) {
  const { influxdb } = history;
  const dropped = history.dropped > 0 ? `, ${count(history.dropped, "reading")} dropped` : "";
  const damage = history.damaged_file && `A damaged database was moved to ${history.damaged_file}`;
  const refused = (listings.value ?? []).flatMap(({ name, error }) => (error ? [`${name}: ${error}`] : []));
  return [
    { name: "Daemon", detail: `${instance}, version ${version}`, error: null },
    { name: "Models", detail: models.folder, error: models.error ?? (refused.join("\n") || null) },
    {
      name: "Broker",
      detail: `${broker.url}${broker.embedded ? " (built in)" : ""}, ${count(counts.messages, "message")}`,
      error: broker.connected ? null : (broker.error ?? "Not connected"),
    },
    { name: "History", detail: `${number(history.bytes / 2 ** 20)} MiB${dropped}`, error: history.error ?? damage },
    influxdb && { name: "InfluxDB", detail: `${count(influxdb.backlog, "reading")} waiting`, error: influxdb.error },
    mirror && { name: "Mirror", detail: "", error: mirror.error },
  ].filter((service) => service !== null);
}
