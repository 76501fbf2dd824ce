// When the page's effects run, and when they end. The signals, and the tracking of who reads them, are the library's.
//
// The library runs an effect again inside the assignment that changed a signal. Ours wait until the code that assigns
// has finished, so that several changes are seen as one, and they end with the effect that made them.

import { effect as track, Signal, untracked } from "../vendor/signals-core.js";

/** @type {Effect | null} The one that is running. */
let owner = null;

class Effect {
  /** @type {Effect[]} Those made while it ran. They end when it runs again. */
  children = [];
  /** @type {AbortController | null} That of a task. */
  controller = null;
  #isOutdated = true;
  #stopTracking = () => {};
  #queue;
  #work;

  /**
   * @param {Queue} queue
   * @param {() => void} work
   */
  constructor(queue, work) {
    this.#queue = queue;
    this.#work = work;
  }

  /** An effect goes before its children, since it may replace them. */
  update() {
    if (!this.#isOutdated) {
      for (const child of this.children) child.update();
      return;
    }
    this.#end();
    this.#isOutdated = false;
    let hasRun = false;
    this.#stopTracking = track(() => {
      if (hasRun) {
        this.#isOutdated = true;
        this.#queue.schedule();
      } else {
        hasRun = true;
        this.#run();
      }
    });
  }

  #run() {
    const outer = owner;
    owner = this;
    try {
      this.#work();
    } catch (error) {
      // One broken part must not freeze the rest of the page.
      reportError(error);
    } finally {
      owner = outer;
    }
  }

  #end() {
    this.#stopTracking();
    this.controller?.abort();
    for (const child of this.children.splice(0)) child.#end();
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
      for (const member of this.members) member.update();
    });
  }
}

const effects = new Queue((run) => queueMicrotask(run));
const painters = new Queue((run) => requestAnimationFrame(run));

/**
 * Runs now, and after each change of what it read.
 * @param {() => void} work
 */
export function effect(work) {
  const made = new Effect(effects, work);
  (owner?.children ?? effects.members).push(made);
  made.update();
}

/**
 * An effect that waits. It depends on what it reads before its first `await`, and is aborted when that changes.
 * @param {(signal: AbortSignal) => Promise<void>} work
 */
export function task(work) {
  effect(() => {
    const controller = new AbortController();
    if (owner) owner.controller = controller;
    work(controller.signal).catch((error) => controller.signal.aborted || reportError(error));
  });
}

/**
 * An effect that runs at most once a frame.
 * @param {() => void} work
 */
export function painter(work) {
  painters.members.push(new Effect(painters, work));
  painters.schedule();
}

/**
 * Runs after each later change of one value, and depends on nothing that it reads itself.
 * @template T
 * @param {{value: T}} source
 * @param {(value: T) => void} react
 */
export function onChange(source, react) {
  let last = untracked(() => source.value);
  effect(() => {
    const { value } = source;
    if (Object.is(value, last)) return;
    last = value;
    untracked(() => react(value));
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
