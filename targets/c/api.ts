/** The C names and prototypes of a kernel's interface. The header, the source and every harness share them. */
import type { KernelInterface, Parameter, Signature, ValueType } from "../../compiler/interface.js";
import { asciiName, checkPrefix, Names } from "./names.js";
import { BOOL, typeOfWord, type CType } from "./terms.js";

export interface CParameter {
  readonly source: Parameter;
  readonly name: string;
  /** The name of the parameter that follows an array of free length. */
  readonly lengthName?: string;
}

export interface CFunction {
  readonly signature: Signature;
  readonly name: string;
  readonly params: readonly CParameter[];
  readonly prototype: string;
}

export const cTypeOf = (value: ValueType): CType => (value.boolean ? BOOL : typeOfWord(value.word));

function declareParameter({ source, name, lengthName }: CParameter): string {
  const type = cTypeOf(source).name;
  if (!source.length) return `${type} ${name}`;
  const element = source.written ? type : `const ${type}`;
  if (source.length.kind === "fixed" && source.length.value > 0)
    return `${element} ${name}[${source.length.value}]`;
  return `${element} *${name}${lengthName ? `, int32_t ${lengthName}` : ""}`;
}

export class CApi {
  readonly kernel: KernelInterface;
  readonly prefix: string;
  /** The prefix of macros. */
  readonly macro: string;
  /** Every name at file scope. */
  readonly globals = new Names();
  /** Absent, like `init`, if the kernel has no state. */
  readonly stateType?: string;
  readonly init?: string;
  /** The struct's member for each of the kernel's `state`. */
  readonly members: readonly string[];
  readonly functions: readonly CFunction[];

  constructor(kernel: KernelInterface, prefix: string) {
    checkPrefix(prefix);
    this.kernel = kernel;
    this.prefix = prefix;
    this.macro = prefix.toUpperCase();
    for (const name of ["H", "CHECKED", "REQUIRE", "APART", "CONTRACT_FAILED", "TUNED", "PORTABLE"])
      this.globals.take(`${this.macro}_${name}`);
    if (kernel.state.length > 0) {
      this.stateType = this.global("state");
      this.init = this.global("init");
    }
    const members = new Names();
    this.members = kernel.state.map(({ name }) => members.takeUnprefixed(name, prefix));
    this.functions = kernel.signatures.map((signature) => this.declare(signature));
  }

  /** A new name at file scope, with the prefix. */
  global(name: string): string {
    return this.globals.take(asciiName(`${this.prefix}_${name}`));
  }

  private declare(signature: Signature): CFunction {
    const names = new Names();
    const named = signature.params.map((source) => ({
      source,
      name: names.takeUnprefixed(source.name, this.prefix),
    }));
    const params = named.map((param): CParameter => {
      if (param.source.length?.kind !== "free") return param;
      return { ...param, lengthName: names.takeUnprefixed(`${param.source.name}_length`, this.prefix) };
    });
    const name = this.global(signature.name);
    const declared = [
      ...(signature.takesState ? [`${this.stateType} *state`] : []),
      ...params.map(declareParameter),
    ];
    const result = signature.result ? cTypeOf(signature.result).name : "void";
    return { signature, name, params, prototype: `${result} ${name}(${declared.join(", ") || "void"})` };
  }
}

/** The C arguments of a call, given those of the parameters and each free length. */
export function argumentList(
  func: CFunction,
  state: string,
  argument: (i: number) => string,
  length: (i: number) => string,
): string {
  const args = func.params.flatMap(({ lengthName }, i) =>
    lengthName ? [argument(i), length(i)] : [argument(i)],
  );
  return [...(func.signature.takesState ? [state] : []), ...args].join(", ");
}
