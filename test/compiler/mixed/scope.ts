/**
 * What a random program can name at one place, and the dice that choose among it.
 *
 * A binding has a `kind`, the `text` that reaches it, and the `root` name whose shadowing hides it. By kind:
 * - integer, boolean: `type`, `writable`; setter: `type`; counter: `below`, and the `group` of arrays that it fits
 * - array: `type`, `writable`, `isTyped`, its least `length` and `most`, and the `group` that shares its length
 * - function, partial (it may return nothing), method: `params`, `result`; search: a function of an array
 * - object: one part; list: `length` parts; string: a module constant or a choice of them
 */

export class Scope {
  bindings = [];
  /** The members of the class Part, whose `text` follows an object's. */
  shape = [];
  /** How many more blocks may nest. */
  room = 2;
  /** Keeps to what a vector loop can hold. */
  isPlain = false;
  /** A condition to repeat, as tests that are related are harder on the analysis. */
  topic = undefined;

  /** `style` holds what one program favours: its features, its types and its arrays' length. */
  constructor(random, style) {
    Object.assign(this, { random, style });
  }

  but(changes) {
    return Object.assign(new Scope(), this, changes);
  }

  without(names) {
    return this.but({ bindings: this.bindings.filter(({ root }) => !names.includes(root)) });
  }

  plus(...bindings) {
    return this.but({ bindings: [...this.bindings, ...bindings] });
  }

  /** Adds a name, which hides any other of its spelling. */
  declare(name, binding) {
    return this.without([name]).plus({ text: name, root: name, ...binding });
  }

  /** What an inner function can use without capturing. */
  outermost() {
    return this.but({ bindings: this.bindings.filter(({ isGlobal }) => isGlobal), inLoop: false });
  }

  all(kind, test) {
    return this.bindings.filter((binding) => binding.kind === kind && (!test || test(binding)));
  }

  /** Favours the later, inner bindings. Undefined if there is none. */
  find(kind, test) {
    const found = this.all(kind, test);
    return found[Math.max(this.integer(0, found.length - 1), this.integer(0, found.length - 1))];
  }

  has(feature) {
    return this.style.features.has(feature);
  }

  chance(probability) {
    return this.random.uniform() < probability;
  }

  integer(low, high) {
    return this.random.integer(low, high);
  }

  pick(...choices) {
    return this.random.pick(choices);
  }

  /** Each of the choices, with that probability. */
  some(probability, choices) {
    return choices.filter(() => this.chance(probability));
  }

  /** Takes [weight, rule] pairs. A rule that does not apply gives nothing, and another is tried. */
  oneOf(...rules) {
    let left = rules.filter(([weight]) => weight > 0);
    while (left.length > 0) {
      let at = this.random.uniform() * left.reduce((sum, [weight]) => sum + weight, 0);
      const chosen = left.find(([weight]) => (at -= weight) < 0) ?? left[0];
      const made = chosen[1]();
      if (made) return made;
      left = left.filter((rule) => rule !== chosen);
    }
    return undefined;
  }
}
