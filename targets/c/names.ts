/** Turns source names into C names that are valid, distinct, and clear of keywords and platform macros. */
import { UsageError } from "../../compiler/errors.js";

const RESERVED = new Set(
  `alignas alignof and and_eq asm assert auto bitand bitor bool break case catch char class co_await co_return
  co_yield compl complex concept const const_cast consteval constexpr constinit continue decltype default delete
  do double dynamic_cast else enum errno explicit export extern false far float for friend goto i386 if imaginary
  inline int interrupt linux long main mips mutable namespace near new noexcept noreturn not not_eq nullptr
  offsetof operator or or_eq pascal private protected public register reinterpret_cast requires restrict return
  short signed sizeof small sparc state static static_assert static_cast stderr stdin stdout struct sun switch
  template this thread_local throw true try typedef typeid typename typeof union unix unsigned using vector
  virtual void volatile while xor xor_eq`.split(/\s+/),
);

/** Only ASCII letters, digits and single underscores. */
export function asciiName(name: string): string {
  const plain = name.replaceAll("ß", "ss").normalize("NFKD").replace(/\p{M}/gu, "");
  return plain
    .replace(/[^\w]/gu, (c) => (c < "\x80" ? "_" : `u${c.codePointAt(0)!.toString(16)}`))
    .replace(/_{2,}/g, "_");
}

/** A header of one of these names would hide the system's from the user's own build. */
const SYSTEM_HEADERS =
  /^(assert|complex|ctype|errno|features|fenv|float|limits|locale|math|memory|search|signal|std(arg|bool|def|int|io|lib)|strings?|time|u?int\d*)$/i;

export function checkPrefix(prefix: string): void {
  if (/^[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*$/.test(prefix) && !SYSTEM_HEADERS.test(prefix)) return;
  throw new UsageError(
    `"${prefix}" cannot be a C prefix. Start with a letter, use only letters, digits and single underscores, ` +
      "and avoid the names of standard headers.",
  );
}

export const snakeCase = (name: string): string =>
  asciiName(name)
    .replace(/([a-z0-9])([A-Z])/g, "$1_$2")
    .toLowerCase();

/** A prefix for a kernel that was given none. */
export function defaultPrefix(name: string): string {
  const prefix = snakeCase(name).replace(/^_|_$/g, "");
  if (SYSTEM_HEADERS.test(prefix)) return `${prefix}_kernel`;
  return /^[a-z]/.test(prefix) ? prefix : `kernel${prefix}`;
}

/** A set of names in nested scopes. */
export class Names {
  private readonly scopes: Set<string>[] = [new Set()];

  /** `wanted`, or the first free name like it. */
  take(wanted: string): string {
    let name = wanted;
    for (let n = 2; this.scopes.some((scope) => scope.has(name)); n++)
      name = `${wanted.replace(/_$/, "")}_${n}`;
    this.scopes[this.scopes.length - 1].add(name);
    return name;
  }

  /** For a name without the module's prefix. Platforms define many capitalised names (I, B0, PI) as macros. */
  takeUnprefixed(source: string, prefix: string): string {
    const name = asciiName(source);
    if (!/^[A-Za-z]/.test(name) || name.toLowerCase().startsWith(`${prefix.toLowerCase()}_`)) {
      return this.take(`${prefix.toLowerCase() === "v" ? "w" : "v"}_${name.replace(/^_/, "")}`);
    }
    const isRisky = RESERVED.has(name) || /^[A-Z]|_t$/.test(name);
    return this.take(isRisky ? `${name.replace(/_$/, "")}_` : name);
  }

  scoped<T>(work: () => T): T {
    this.scopes.push(new Set());
    const result = work();
    this.scopes.pop();
    return result;
  }
}
