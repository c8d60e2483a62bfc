/** A self-test with golden vectors, and an example, as C programs for the host. */
import type { Parameter } from "../../compiler/interface.js";
import { argumentList, cTypeOf, type CApi, type CFunction } from "./api.js";
import { staticArray } from "./data.js";
import { stringLiteral, type CStmt } from "./syntax.js";
import { literalText } from "./terms.js";

export type Argument = number | boolean | ArrayLike<number>;

/** One call, with what Node made of it. */
export interface Golden {
  readonly name: string;
  readonly before: readonly Argument[];
  readonly after: readonly Argument[];
  readonly result?: number | boolean;
  /** Each member of the state after the call. */
  readonly state?: readonly ArrayLike<number>[];
}

export const isArray = (arg: Argument): arg is ArrayLike<number> => typeof arg === "object";

export function declareArray(param: Parameter, name: string, values: ArrayLike<number>): CStmt {
  const type = cTypeOf(param).name;
  if (Array.from(values).every((value) => value === 0))
    return `static ${type} ${name}[${Math.max(1, values.length)}];`;
  return staticArray(type, name, values, !param.written);
}

/** The arrays of a call, and the call itself as an expression. `name` names each array. */
function prepare(
  func: CFunction,
  { before }: Golden,
  name: (i: number) => string,
): { arrays: CStmt[]; call: string } {
  const arrays = before.flatMap((arg, i) =>
    isArray(arg) ? [declareArray(func.params[i].source, name(i), arg)] : [],
  );
  const argument = (i: number): string => (isArray(before[i]) ? name(i) : literalText(Number(before[i])));
  return {
    arrays,
    call: `${func.name}(${argumentList(func, "&state", argument, (i) => String((before[i] as ArrayLike<number>).length))})`,
  };
}

const functionOf = (api: CApi, golden: Golden): CFunction =>
  api.functions.find((func) => func.signature.name === golden.name)!;

function program(api: CApi, purpose: string, functions: CStmt[], main: CStmt[]): CStmt[] {
  return [
    { comment: purpose },
    "#include <stdio.h>",
    "",
    `#include "${api.prefix}.h"`,
    "",
    ...(api.stateType ? [`static ${api.stateType} state;`] : []),
    ...functions,
    { head: "int main(void)", body: [...(api.init ? [`${api.init}(&state);`] : []), ...main] },
  ];
}

function testOf(api: CApi, golden: Golden, number: number): CStmt {
  const func = functionOf(api, golden);
  const { arrays, call } = prepare(func, golden, (i) => `given${i}`);
  const where = (what: string): string => stringLiteral(`call ${number}, ${func.name}: ${what}`);
  const checks = func.params.flatMap(({ source, name }, i): CStmt[] => {
    const expected = golden.after[i];
    if (!source.written || !isArray(expected) || expected.length === 0) return [];
    return [
      staticArray(cTypeOf(source).name, `expected${i}`, expected),
      `for (int32_t i = 0; i < ${expected.length}; i++) check(${where(name)}, i, given${i}[i], expected${i}[i]);`,
    ];
  });
  const run =
    golden.result === undefined
      ? `${call};`
      : `check(${where("result")}, 0, ${call}, ${literalText(Number(golden.result))});`;
  return { head: `static void test${number}(void)`, body: [...arrays, run, ...checks] };
}

/** Defines `check`, which counts and prints the values that differ. */
export function checkFunction(): CStmt[] {
  return [
    "static long failures;",
    "",
    {
      head: "static inline void check(const char *what, int32_t index, int64_t actual, int64_t expected)",
      body: [
        "if (actual == expected || ++failures > 10) return;",
        'printf("%s[%ld] is %lld, but Node gave %lld\\n", what, (long)index, (long long)actual, (long long)expected);',
      ],
    },
    "",
  ];
}

/** The end of `main`. */
export const verdict = (calls: number): CStmt[] => [
  `printf("%s: ${calls} calls, %ld values differ\\n", failures == 0 ? "PASS" : "FAIL", failures);`,
  "return failures != 0;",
];

export function writeSelfTest(api: CApi, goldens: readonly Golden[]): CStmt[] {
  return program(
    api,
    "Repeats calls that Node made, and fails if any bit differs.",
    [...checkFunction(), ...goldens.flatMap((g, i) => [testOf(api, g, i + 1), ""])],
    [...goldens.map((_, i) => `test${i + 1}();`), ...verdict(goldens.length)],
  );
}

export function writeExample(api: CApi, goldens: readonly Golden[]): CStmt[] {
  const steps = goldens.map((golden): CStmt => {
    const func = functionOf(api, golden);
    const { arrays, call } = prepare(func, golden, (i) => func.params[i].name);
    const run =
      golden.result === undefined
        ? `${call};`
        : `printf("${func.name} returned %lld\\n", (long long)${call});`;
    return { head: "", body: [...arrays, run] };
  });
  return program(
    api,
    `How to call ${api.kernel.name}. ${api.prefix}.h describes each argument.`,
    [""],
    [...steps, "return 0;"],
  );
}
