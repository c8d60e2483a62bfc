/** How the search for a tuned form gives up, from any depth. The loop then stays as it is written. */

class Unsuited extends Error {}

export function unsuited(reason: string): never {
  throw new Unsuited(reason);
}

/** The result of `work`, or undefined if it gave up. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Unsuited) return undefined;
    throw error;
  }
}
