/** A set of members, each an object and a key. */

/** Stands for all the elements of an array. */
export const ELEMENTS_KEY = "[]";

export class Keys {
  private readonly byOwner = new Map<unknown, Set<string>>();

  has(owner: unknown, key: string): boolean {
    return this.byOwner.get(owner)?.has(key) ?? false;
  }

  hasAny(owner: unknown): boolean {
    return this.byOwner.has(owner);
  }

  add(owner: unknown, key: string): void {
    if (!this.byOwner.get(owner)?.add(key)) this.byOwner.set(owner, new Set([key]));
  }

  meets(other: Keys): boolean {
    return [...this.byOwner].some(([owner, keys]) => [...keys].some((key) => other.has(owner, key)));
  }
}
