// What the browser remembers. A browser that forbids storage just forgets.

/** Daemons behind one proxy share an origin, but not a token. */
const PREFIX = `roomtwin:${location.pathname}:`;

/** @param {string} key */
export function recall(key) {
  try {
    return sessionStorage.getItem(PREFIX + key) ?? localStorage.getItem(PREFIX + key);
  } catch {
    return null;
  }
}

/**
 * @param {string} key
 * @param {string | null} value
 * @param {"tab" | "device"} reach
 */
export function remember(key, value, reach) {
  try {
    for (const storage of [sessionStorage, localStorage]) storage.removeItem(PREFIX + key);
    if (value !== null) (reach === "tab" ? sessionStorage : localStorage).setItem(PREFIX + key, value);
  } catch {
    // It lasts until the page is closed.
  }
}
