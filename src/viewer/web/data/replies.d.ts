// What the viewer uses of the daemon's replies. docs/http.md and docs/exports.md describe them.

export type Vector = [number, number, number];
export type Value = number | boolean | string;

export interface Warning {
  code: string;
  ids: string[];
  message: string;
  place?: Vector;
}

export interface Listing {
  name: string;
  graph: string;
  revision: number;
  loaded: string | null;
  files: { name: string; error: string | null; in_service: boolean }[];
  warnings: Warning[];
  failed_queries: { name: string; error: string }[];
  error: string | null;
}

interface Named {
  id: string;
  name: string | null;
}

export interface RoomRecord extends Named {
  long_name: string | null;
  origin: "modelled" | "found";
  storey: string | null;
  net_area: number | null;
  net_volume: number | null;
  neighbours: string[];
  opens_to: string[];
  looks: string[];
  covers: string[];
  solid: { vertices: Vector[]; faces: number[][][] } | null;
}

export interface Twin {
  true_north: [number, number] | null;
  storeys: (Named & { elevation: number | null })[];
  rooms: RoomRecord[];
  openings: (Named & { kind: "door" | "window"; rooms: string[]; rectangle: Vector[] | null })[];
  devices: (Named & { ifc_class: string; room: string | null; rectangle: Vector[] | null })[];
  interfaces: { rooms: [string, string]; relation: "beside" | "above" }[];
  zones: (Named & { rooms: string[] })[];
}

export interface Update {
  id: string;
  reading: { value: Value; time: string; time_source: string } | null;
  stale: boolean;
}

export interface Point extends Update {
  name: string | null;
  building: string | null;
  rooms: string[];
  device: string | null;
  belongs_to: { kind: "equipment" | "zone" | "storey" | "building"; name: string } | null;
  iri: string | null;
  rule: string;
  class: string;
  unmatched: boolean;
  topic: string | null;
  unbound: string | null;
  quantity: string;
  unit_symbol: string | null;
}

export interface Status {
  version: string;
  instance: string;
  ready: boolean;
  now: string;
  models: { folder: string; error: string | null };
  broker: { url: string; embedded: boolean; prefix: string; connected: boolean; error: string | null };
  history: {
    error: string | null;
    damaged_file: string | null;
    dropped: number;
    bytes: number;
    oldest: string | null;
    influxdb: { error: string | null; backlog: number } | null;
  };
  mirror: { error: string | null } | null;
  counts: { messages: number; refused: number; points: number; unbound: number };
}

export interface Refusal {
  time: string;
  topic: string;
  payload: string;
  reason: string;
}

export interface Alert {
  id: string;
  rule: string;
  severity: "info" | "warning" | "critical";
  since: string;
  raised: string | null;
  cleared: string | null;
  values: Record<string, string>;
}

export interface Unbound {
  watching: boolean;
  topics: { topic: string; sample: string; rows: Record<string, string>[] }[];
  left_out: number;
  lists: { file: string; text: string }[];
}

export interface Cookbook {
  queries: { name: string; title: string; query: string }[];
  prefixes: Record<string, string>;
}

export interface Term {
  type: string;
  value: string;
  datatype?: string;
}

export interface QueryResult {
  head: { vars?: string[] };
  boolean?: boolean;
  results?: { bindings: Record<string, Term | undefined>[] };
}

export interface Routes {
  buildings: { buildings: Listing[] };
  points: { now: string; points: Point[] };
  refusals: { refusals: Refusal[] };
  history: { readings: { time: string; value: Value }[] };
  replay: { times: string[]; points: Record<string, (number | null)[] | undefined> };
  alerts: { alerts: Alert[]; pending: Alert[]; cleared: Alert[] };
  unbound: Unbound;
  cookbook: Cookbook;
  status: Status;
  [twin: `buildings/${string}/twin.json`]: Twin;
}
