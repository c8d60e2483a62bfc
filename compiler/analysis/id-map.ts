/**
 * A map that is quick to copy and to join: one array, sorted by the keys' ids. The analysis copies its state
 * at every branch, and a Map would hash each key again.
 */
export interface Entry<K, V> {
  readonly id: number;
  readonly key: K;
  readonly value: V;
}

export class IdMap<K extends { readonly id: number }, V> {
  private readonly sorted: Entry<K, V>[];

  /** It takes `sorted` as its own. */
  constructor(sorted: Entry<K, V>[] = []) {
    this.sorted = sorted;
  }

  /** Live: a loop over them may replace values, but not add or delete a key. */
  get entries(): readonly Entry<K, V>[] {
    return this.sorted;
  }

  get size(): number {
    return this.sorted.length;
  }

  clone(): IdMap<K, V> {
    return new IdMap(this.sorted.slice());
  }

  /** Where `id` is, or else where it would go. */
  private placeOf(id: number): number {
    const { sorted } = this;
    let low = 0;
    for (let high = sorted.length; low < high;) {
      const middle = (low + high) >> 1;
      if (sorted[middle].id < id) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private isAt(place: number, id: number): boolean {
    return place < this.sorted.length && this.sorted[place].id === id;
  }

  get({ id }: K): V | undefined {
    const place = this.placeOf(id);
    return this.isAt(place, id) ? this.sorted[place].value : undefined;
  }

  has(key: K): boolean {
    return this.get(key) !== undefined;
  }

  set(key: K, value: V): void {
    const { id } = key;
    const place = this.placeOf(id);
    if (place === this.sorted.length || this.isAt(place, id)) this.sorted[place] = { id, key, value };
    else this.sorted.splice(place, 0, { id, key, value });
  }

  delete({ id }: K): void {
    const place = this.placeOf(id);
    if (this.isAt(place, id)) this.sorted.splice(place, 1);
  }

  /** Deletes each key that fails the test. */
  retain(keeps: (key: K, value: V) => boolean): void {
    const { sorted } = this;
    let kept = 0;
    for (const entry of sorted) if (keeps(entry.key, entry.value)) sorted[kept++] = entry;
    if (kept < sorted.length) sorted.length = kept;
  }

  /** Keeps the keys that `other` has too, and merges the two values of each where they differ. */
  intersect({ sorted: theirs }: IdMap<K, V>, merge: (mine: V, theirs: V) => V): void {
    const { sorted } = this;
    let kept = 0;
    let place = 0;
    for (const entry of sorted) {
      const { id, key, value } = entry;
      while (place < theirs.length && theirs[place].id < id) place++;
      if (place === theirs.length || theirs[place].id !== id) continue;
      const found = theirs[place].value;
      sorted[kept++] = found === value ? entry : { id, key, value: merge(value, found) };
    }
    if (kept < sorted.length) sorted.length = kept;
  }
}
