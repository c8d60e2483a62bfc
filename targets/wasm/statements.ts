/** IR statements as WebAssembly's structured blocks. */
import type { Loop, Scalar, Stmt, StmtOf } from "../../compiler/ir.js";
import { held } from "../../compiler/loops/ranged.js";
import { runsOf, type Runs } from "../../compiler/loops/runs.js";
import { vectorLoop } from "../../compiler/loops/vector/index.js";
import { storedWord } from "../../compiler/words.js";
import { isWide, type Builder, type Code, type Value } from "./builder.js";
import { addressOf, callOf, codeOf, valueOf } from "./expressions.js";
import { SIMD128 } from "./simd.js";
import { stepsOf } from "./steps.js";

function set(b: Builder, scalar: Scalar, value: Value): Code {
  if (scalar.kind !== "field") return b.module.local.set(b.slot(scalar), b.resize(value, isWide(scalar)));
  return b.store(storedWord(scalar), b.layout.addresses.get(scalar)!, b.constant(0, false), value);
}

/** `top` goes before the body. */
function plainLoop(b: Builder, { label, init, test, body, update }: Loop, top: Code[] = []): Code {
  const { module } = b;
  const again = b.label(label, "again");
  const pass = [
    ...top,
    blockOf(b, body, b.label(label, "next")),
    blockOf(b, update),
    module.br(again, codeOf(b, test, false)),
  ];
  const start = blockOf(b, init);
  return module.block(b.label(label, "done"), [
    start,
    module.if(codeOf(b, test, false), module.loop(again, module.block(null, pass))),
  ]);
}

/** A loop whose index wraps, as runs that each may have a vector form. */
function loopInRuns(b: Builder, { init, test, label }: Loop, runs: Runs): Code {
  const { module } = b;
  const [done, again] = [b.label(label, "done"), b.label(label, "again")];
  const left = held(runs.left);
  const start = [
    blockOf(b, init),
    module.br(done, module.i32.eqz(codeOf(b, test, false))),
    blockOf(b, runs.enter),
  ];
  const turn = [
    blockOf(b, [runs.loopOf(left, runs.most), ...runs.advance(left)]),
    module.if(codeOf(b, test, false), module.block(null, [blockOf(b, runs.again), module.br(again)])),
  ];
  return module.block(done, [...start, module.loop(again, module.block(null, turn)), blockOf(b, runs.leave)]);
}

function loopOf(b: Builder, loop: Loop): Code {
  const { module } = b;
  const runs = runsOf(loop);
  if (runs) return loopInRuns(b, loop, runs);
  const form = vectorLoop(loop, SIMD128);
  if (!form) return plainLoop(b, loop);
  const steps = stepsOf(b, form.steps, (stmt) => statementOf(b, stmt));
  if (form.kind === "blocks") return module.block(null, [steps, plainLoop(b, { ...loop, init: [] })]);
  return plainLoop(b, loop, [
    steps,
    module.br(b.label(loop.label, "done"), module.i32.eqz(codeOf(b, loop.test, false))),
  ]);
}

/** One block per case, nested so that leaving a case's block enters its statements. */
function switchOf(b: Builder, { label, value, cases }: StmtOf<"switch">): Code {
  const { module } = b;
  const entry = (i: number): string => (i < 0 ? b.label(label, "done") : b.label(label, `case${i}_`));
  let code = b.sharing([codeOf(b, value, true)], true, (subject) =>
    module.block(null, [
      ...cases.flatMap((c, i) =>
        c.value === undefined
          ? []
          : [module.br(entry(i), module.i64.eq(subject(), b.constant(c.value, true)))],
      ),
      module.br(entry(cases.findIndex((c) => c.value === undefined))),
    ]),
  );
  cases.forEach(
    ({ body }, i) => (code = module.block(null, [module.block(entry(i), [code]), blockOf(b, body)])),
  );
  return module.block(entry(-1), [code]);
}

function statementOf(b: Builder, stmt: Stmt): Code {
  const { module } = b;
  switch (stmt.kind) {
    case "let":
    case "assign":
      return stmt.value ? set(b, stmt.scalar, valueOf(b, stmt.value)) : module.nop();
    case "store":
      return b.store(storedWord(stmt.array), ...addressOf(b, stmt.array, stmt.index), valueOf(b, stmt.value));
    case "invoke": {
      const call = callOf(b, stmt.call);
      if (stmt.result) return set(b, stmt.result, call);
      return stmt.call.callee.result ? module.drop(call.code) : call.code;
    }
    case "if":
      return module.if(codeOf(b, stmt.test, false), blockOf(b, stmt.then), blockOf(b, stmt.otherwise));
    case "loop":
      return loopOf(b, stmt);
    case "switch":
      return switchOf(b, stmt);
    case "block":
      return blockOf(b, stmt.body, b.label(stmt.label, "done"));
    case "break":
    case "continue":
      return module.br(b.label(stmt.label, stmt.kind === "break" ? "done" : "next"));
    case "return":
      if (!b.func.result) return module.return();
      return stmt.value ? module.return(codeOf(b, stmt.value, isWide(b.func.result))) : module.unreachable();
    case "comment":
    case "expect":
      return module.nop();
  }
}

export function blockOf(b: Builder, block: readonly Stmt[], name: string | null = null): Code {
  return b.module.block(
    name,
    block.map((stmt) => statementOf(b, stmt)),
  );
}
