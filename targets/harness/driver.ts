/** Writes the C that serves the protocol for one kernel. A file in platforms/ supplies the rest. */
import { argumentList, cTypeOf, type CApi, type CFunction } from "../c/api.js";
import { print, type CStmt } from "../c/syntax.js";
import { COMMAND } from "./protocol.js";

/** Scalars are volatile, so that converting them from and to 64 bits is not moved into the measured call. */
function serveCall(func: CFunction, index: number): CStmt {
  const { params, result } = func.signature;
  const reads = params.map((param, i) => {
    const type = cTypeOf(param).name;
    if (!param.length) return `const volatile ${type} a${i} = (${type})read_scalar();`;
    return `${type} *const a${i} = read_array(arrays, ${i}, sizeof(${type}));`;
  });
  const call = `${func.name}(${argumentList(
    func,
    "&state",
    (i) => `a${i}`,
    (i) => `arrays[${i}].count`,
  )})`;
  return {
    head: `static void serve_${index}(void)`,
    body: [
      ...(params.some((param) => param.length) ? [`struct array arrays[${params.length}];`] : []),
      ...reads,
      "struct usage used;",
      "platform_start();",
      result ? `const volatile ${cTypeOf(result).name} result = ${call};` : `${call};`,
      "platform_stop(&used);",
      `write_result(${result ? "result" : "0"}, &used);`,
      ...params.flatMap((param, i) => (param.written ? [`platform_write(a${i}, arrays[${i}].bytes);`] : [])),
    ],
  };
}

export function writeDriver(api: CApi): string {
  const members = api.members.filter((_, i) => api.kernel.state[i].length !== 0);
  const moveState = (direction: string): string[] =>
    members.map((name) => `platform_${direction}(&state.${name}, sizeof state.${name});`);
  const commands: CStmt[] = [
    { head: `if (command == ${COMMAND.END})`, body: ["return;"] },
    { head: `if (command == ${COMMAND.PUT_STATE})`, body: moveState("read") },
    { head: `if (command == ${COMMAND.GET_STATE})`, body: moveState("write") },
    ...api.functions.map((_, i) => `if (command == ${COMMAND.FIRST_CALL + i}) serve_${i}();`),
  ];
  return print([
    '#include "shiftadd-harness.h"',
    `#include "${api.prefix}.h"`,
    ...(api.stateType ? [`static ${api.stateType} state;`] : []),
    ...api.functions.map(serveCall),
    {
      head: "void harness_serve(void)",
      body: [
        ...(api.init ? [`${api.init}(&state);`] : []),
        {
          head: "for (;;)",
          body: ["const int32_t command = read_word();", ...commands, "platform_release();"],
        },
      ],
    },
  ]);
}
