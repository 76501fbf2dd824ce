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
 * Gives whether the browser has taken it. If not, it keeps what it had.
 * @param {string} key
 * @param {string | null} value
 * @param {"tab" | "device"} reach
 */
export function remember(key, value, reach) {
  try {
    const [chosen, other] = reach === "tab" ? [sessionStorage, localStorage] : [localStorage, sessionStorage];
    other.removeItem(PREFIX + key);
    if (value === null) chosen.removeItem(PREFIX + key);
    else chosen.setItem(PREFIX + key, value);
    return true;
  } catch {
    return false;
  }
}
