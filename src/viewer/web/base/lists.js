// Small helpers for lists.

/**
 * @template Item, Key
 * @param {Iterable<Item>} items
 * @param {(item: Item) => Iterable<Key>} keysOf An item is listed under each of its keys.
 */
export function groupBy(items, keysOf) {
  /** @type {Map<Key, Item[]>} */
  const groups = new Map();
  for (const item of items) {
    for (const key of keysOf(item)) {
      const group = groups.get(key);
      if (group) group.push(item);
      else groups.set(key, [item]);
    }
  }
  return groups;
}

/**
 * The first item with the highest merit.
 * @template Item
 * @param {Iterable<Item>} items
 * @param {(item: Item) => number} meritOf An item with -Infinity is never chosen.
 */
export function best(items, meritOf) {
  /** @type {Item | null} */
  let winner = null;
  let most = -Infinity;
  for (const item of items) {
    const merit = meritOf(item);
    if (merit > most) {
      winner = item;
      most = merit;
    }
  }
  return winner;
}

/**
 * Each item with the next, and the last with the first.
 * @template Item
 * @param {Item[]} ring
 * @returns {[Item, Item][]}
 */
export function sides(ring) {
  return ring.map((item, index) => [item, ring[(index + 1) % ring.length]]);
}

/** @param {number[]} values */
export function mean(values) {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
export function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}
