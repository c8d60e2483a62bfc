/** A loop's vector form as WebAssembly. */
import binaryen from "binaryen";
import type { Stmt } from "../../compiler/ir.js";
import { affineOf } from "../../compiler/loops/affine.js";
import { collected, type Conditions } from "../../compiler/loops/memory.js";
import type { Address, Operand, Register, Step } from "../../compiler/loops/vector/description.js";
import { storedWord } from "../../compiler/words.js";
import type { Builder, Code } from "./builder.js";
import { addressOf, codeOf } from "./expressions.js";
import { TABLE, type At } from "./simd.js";

/** A constant goes into the instruction's own offset, if the rest of the index cannot be negative. */
function placeOf(b: Builder, { array, index }: Address): At {
  const { constant } = affineOf(index);
  const rest = collected(index, -constant);
  if (constant <= 0 || rest.range!.lo < 0) return addressOf(b, array, index);
  const [offset, address] = addressOf(b, array, rest);
  return [offset + constant * storedWord(array).bytes, address];
}

export function stepsOf(b: Builder, all: readonly Step[], scalar: (stmt: Stmt) => Code): Code {
  const { module } = b;
  const slots = new Map<Register, number>();
  const operand = (given: Operand): Code | At => {
    if (given.kind === "register") return module.local.get(slots.get(given)!, binaryen.v128);
    if (given.kind === "address") return placeOf(b, given);
    if (given.kind !== "vector") return codeOf(b, given, false);
    return TABLE[given.op]!(b, ...(given.args.map(operand) as never[]));
  };
  const guarded = ({ tests, apart }: Conditions, body: Code): Code =>
    [
      ...tests.map((test) => codeOf(b, test, false)),
      ...apart.map(([x, y]) => module.i32.ne(b.get(x).code, b.get(y).code)),
    ].reduceRight((inner, test) => module.if(test, inner), body);
  const block = (steps: readonly Step[], exit: string): Code =>
    module.block(
      null,
      steps.map((step) => one(step, exit)),
    );
  const one = (step: Step, exit: string): Code => {
    switch (step.kind) {
      case "set": {
        const { to } = step;
        const value = operand(step.value) as Code;
        if (to.kind === "register" && step.declares) slots.set(to, b.newLocal(binaryen.v128));
        return module.local.set(to.kind === "register" ? slots.get(to)! : b.slot(to), value);
      }
      case "do":
        return operand(step.operation) as Code;
      case "scalar":
        return scalar(step.stmt);
      case "when":
        return guarded(step.conditions, block(step.body, exit));
      case "while": {
        const label = { name: "block" };
        const [again, done] = [b.label(label, "again"), b.label(label, "done")];
        const pass = module.block(null, [
          block(step.body, done),
          module.br(again, codeOf(b, step.test, false)),
        ]);
        return module.block(done, [module.if(codeOf(b, step.test, false), module.loop(again, pass))]);
      }
      case "break":
        return module.br(exit);
    }
  };
  return block(all, "");
}
