// Values that know who reads them. After a change, whatever read a value that now differs is run again.

/** @typedef {Map<{peek(): unknown}, unknown>} Inputs What was read, and the value that it had. */

/** @type {Inputs | null} */
let reading = null;
/** @type {Effect | null} */
let owner = null;
let changes = 0;

/**
 * @template T
 * @param {Inputs} inputs
 * @param {Effect | null} parent
 * @param {() => T} work
 */
function record(inputs, parent, work) {
  const outer = { reading, owner };
  [reading, owner] = [inputs, parent];
  try {
    return work();
  } finally {
    ({ reading, owner } = outer);
  }
}

/** @param {Inputs | null} inputs */
function isOutdated(inputs) {
  if (!inputs) return true;
  for (const [source, value] of inputs) if (!Object.is(source.peek(), value)) return true;
  return false;
}

/** @template T */
export class Signal {
  #value;

  /** @param {T} value */
  constructor(value) {
    this.#value = value;
  }

  /** Reads without depending on it. */
  peek() {
    return this.#value;
  }

  get value() {
    reading?.set(this, this.#value);
    return this.#value;
  }

  set value(value) {
    if (Object.is(value, this.#value)) return;
    this.#value = value;
    changes += 1;
    effects.schedule();
    painters.schedule();
  }
}

/**
 * Worked out when it is read, and only if an input has changed.
 * @template T
 */
export class Computed {
  #compute;
  /** @type {T | undefined} */
  #value;
  /** @type {Inputs | null} */
  #inputs = null;
  #checkedAt = -1;

  /** @param {() => T} compute */
  constructor(compute) {
    this.#compute = compute;
  }

  peek() {
    if (this.#checkedAt !== changes && isOutdated(this.#inputs)) {
      this.#inputs = new Map();
      this.#value = record(this.#inputs, null, this.#compute);
    }
    this.#checkedAt = changes;
    return /** @type {T} */ (this.#value);
  }

  get value() {
    const value = this.peek();
    reading?.set(this, value);
    return value;
  }
}

class Effect {
  /** @type {Effect[]} Those made while it ran. They end when it runs again. */
  children = [];
  /** @type {AbortController | null} */
  controller = null;
  /** @type {Inputs | null} */
  #inputs = null;
  #work;

  /** @param {(effect: Effect) => void} work */
  constructor(work) {
    this.#work = work;
  }

  update() {
    try {
      if (!isOutdated(this.#inputs)) return this.children.forEach((child) => child.update());
      this.#end();
      this.#inputs = new Map();
      record(this.#inputs, this, () => this.#work(this));
    } catch (error) {
      // One broken part must not freeze the rest of the page.
      reportError(error);
    }
  }

  #end() {
    this.controller?.abort();
    this.children.splice(0).forEach((child) => child.#end());
  }
}

class Queue {
  /** @type {Effect[]} */
  members = [];
  #isDue = false;
  #defer;

  /** @param {(run: () => void) => void} defer */
  constructor(defer) {
    this.#defer = defer;
  }

  schedule() {
    if (this.#isDue) return;
    this.#isDue = true;
    this.#defer(() => {
      this.#isDue = false;
      this.members.forEach((member) => member.update());
    });
  }
}

const effects = new Queue((run) => queueMicrotask(run));
const painters = new Queue((run) => requestAnimationFrame(run));

/** @param {Effect} made */
function start(made) {
  (owner?.children ?? effects.members).push(made);
  made.update();
}

/**
 * Runs now, and after each change of what it read.
 * @param {() => void} work
 */
export function effect(work) {
  start(new Effect(work));
}

/**
 * An effect that waits. It depends on what it reads before its first `await`, and is aborted when that changes.
 * @param {(signal: AbortSignal) => Promise<void>} work
 */
export function task(work) {
  start(
    new Effect((self) => {
      self.controller = new AbortController();
      const { signal } = self.controller;
      work(signal).catch((error) => signal.aborted || reportError(error));
    }),
  );
}

/**
 * An effect that runs at most once a frame.
 * @param {() => void} work
 */
export function painter(work) {
  painters.members.push(new Effect(work));
  painters.schedule();
}

/**
 * Runs after each later change of one value, and depends on nothing that it reads itself.
 * @template T
 * @param {{value: T}} source
 * @param {(value: T) => void} react
 */
export function onChange(source, react) {
  let isFirst = true;
  effect(() => {
    const { value } = source;
    if (!isFirst) record(new Map(), null, () => react(value));
    isFirst = false;
  });
}

/**
 * A signal that holds nothing yet.
 * @template T
 * @returns {Signal<T | null>}
 */
export function unset() {
  return new Signal(/** @type {T | null} */ (null));
}

/**
 * Leaves a signal alone if it holds the same data, so that a poll does not rebuild what the user is pointing at.
 * @template T
 * @param {Signal<T>} signal
 * @param {T} data
 */
export function setIfDifferent(signal, data) {
  if (JSON.stringify(signal.peek()) !== JSON.stringify(data)) signal.value = data;
}
