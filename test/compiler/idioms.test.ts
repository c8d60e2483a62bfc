import { expect, test } from "vitest";
import { compareTargets } from "../../host/commands/verify/verify.js";
import { needsEngines } from "../support/needs.js";
import { IDIOMS } from "./idioms.js";
import { bundle } from "./random/batch.js";
import { proved } from "./snippet.js";

const accepted = [];

test.for(Object.keys(IDIOMS))("%s compiles, and stays in its intervals", (name) => {
  const program = proved(IDIOMS[name], accepted.length + 1);
  accepted.push(program);
  expect(program.breaches).toEqual([]);
});

test("they all give the same bits in Wasm and in C", async (context) => {
  const on = ["wasm", "c-sanitized"];
  needsEngines(context, ...on);
  const { subject, calls } = bundle(accepted);
  expect(await compareTargets(subject, calls, on)).toEqual(on.map((target) => ({ target, ok: true })));
});
