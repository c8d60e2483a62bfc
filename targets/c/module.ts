/** What the functions of one C file share: names, types, constants and helpers. */
import { interfaceOf } from "../../compiler/interface.js";
import type { Cell, Func, Program } from "../../compiler/ir.js";
import { isStorage } from "../../compiler/walk.js";
import { heldBy, passedWord, storedWord } from "../../compiler/words.js";
import { CApi } from "./api.js";
import type { Dialect } from "./dialect.js";
import type { Helper } from "./helpers.js";
import { snakeCase } from "./names.js";
import type { CStmt } from "./syntax.js";
import { BOOL, literalText, typeOfWord, workType, type CType } from "./terms.js";

export class CModule {
  readonly program: Program;
  readonly api: CApi;
  readonly dialect: Dialect;
  /** How state and tables are written in a function's body. */
  readonly places = new Map<Cell, string>();
  readonly functionNames = new Map<Func, string>();
  /** The definitions of the constants and helpers used so far. */
  readonly constantDefinitions: CStmt[] = [];
  readonly helperDefinitions: CStmt[] = [];
  /** Whether any code needs the dialect's condition. */
  isTuned = false;
  private readonly defined = new Map<string, string>();
  private readonly signatureCells: Set<Cell | undefined>;

  constructor(program: Program, prefix: string, dialect: Dialect) {
    this.program = program;
    this.dialect = dialect;
    this.api = new CApi(interfaceOf(program), prefix);
    program.state.forEach((cell, i) => this.places.set(cell, `state->${this.api.members[i]}`));
    for (const table of program.tables) this.places.set(table, this.api.global(table.name));
    this.signatureCells = new Set(program.entries.flatMap(({ func }) => [...func.params, func.result]));
  }

  /** The type of a variable, or of an array's elements. */
  typeOf(cell: Cell): CType {
    const isPublic = this.signatureCells.has(cell);
    const special = isPublic ? undefined : this.dialect.holder?.(cell, this);
    if (special || cell.type.boolean) return special ?? BOOL;
    if (isStorage(cell) || cell.kind === "field") return typeOfWord(storedWord(cell));
    return isPublic || cell.kind === "length" ? typeOfWord(passedWord(cell)) : workType(heldBy(cell));
  }

  /** The name of something at file scope, which `define` prints the first time that it is asked for. */
  once(key: string, name: () => string, define: (name: string) => void): string {
    if (!this.defined.has(key)) {
      this.defined.set(key, name());
      define(this.defined.get(key)!);
    }
    return this.defined.get(key)!;
  }

  /** The macro for a constant that has a name in the source. */
  constant(source: string, value: number): string {
    const name = (): string =>
      this.api.globals.take(snakeCase(`${this.api.macro}_K_${source}`).toUpperCase());
    const text =
      value < 0 && !literalText(value).startsWith("(") ? `(${literalText(value)})` : literalText(value);
    return this.once(`${source}=${value}`, name, (macro) =>
      this.constantDefinitions.push(`#define ${macro} ${text}`),
    );
  }

  helper(helper: Helper): string {
    const params = helper.params.map(([type, name]) => `${type.name} ${name}`).join(", ");
    return this.once(
      helper.name,
      () => this.api.global(helper.name),
      (name) => {
        const body = helper.body((other) => this.helper(other));
        this.helperDefinitions.push(
          { head: `static inline ${helper.result.name} ${name}(${params})`, body },
          "",
        );
      },
    );
  }
}
