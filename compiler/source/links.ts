/** What the marks report while a kernel's modules and constructor run. */

type PrivateMember = readonly [
  key: string,
  isOn: (owner: object) => boolean,
  read: (owner: object) => unknown,
];
type AnyFunction = (...args: unknown[]) => unknown;

/** A function with the `this` that it keeps, however it is called. */
export interface Fixed {
  readonly target: unknown;
  readonly self: () => unknown;
}

export class Links {
  /** The id of each class's node, by its constructor. */
  readonly classes = new Map<unknown, string>();
  /** Arrow functions and bound functions. */
  readonly fixed = new WeakMap<object, Fixed>();
  /** A class inside a function has new #private members each time that the function runs. */
  private readonly privates = new Map<string, PrivateMember[]>();

  /** The inserted code calls these. */
  readonly hooks = {
    class: (constructor: unknown, id: string, members: readonly PrivateMember[]): void => {
      this.classes.set(constructor, id);
      for (const member of members) {
        const [key] = member;
        if (!this.privates.get(key)?.push(member)) this.privates.set(key, [member]);
      }
    },
    arrow: (target: AnyFunction, self: () => unknown): AnyFunction => {
      this.fixed.set(target, { target, self });
      return target;
    },
    binder: (target: AnyFunction | undefined): unknown => {
      if (typeof target !== "function" || target.bind !== Function.prototype.bind) return target;
      const bind = (self: unknown, ...args: unknown[]): AnyFunction => {
        const bound = target.bind(self, ...args);
        if (args.length === 0) this.fixed.set(bound, this.fixed.get(target) ?? { target, self: () => self });
        return bound;
      };
      return { bind };
    },
  };

  /** Whether `owner` has the #private member, and from only one run of its class. */
  hasPrivate(owner: object, key: string): boolean {
    return this.privates.get(key)?.filter(([, isOn]) => isOn(owner)).length === 1;
  }

  /** `owner[key]`, where the key may be that of a #private member. */
  read(owner: object, key: string): unknown {
    const members = this.privates.get(key);
    return members ? members.find(([, isOn]) => isOn(owner))?.[2](owner) : Reflect.get(owner, key);
  }
}
