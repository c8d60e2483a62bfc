/** Runs a kernel in Node, and checks every value against the interval that the analysis claimed for it. */
import { locate } from "../../../compiler/locate.js";
import { contains, formatRange, join } from "../../../compiler/range.js";
import { probe } from "../../../compiler/source/probe.js";
import { copyCall } from "../../../host/engines/engine.js";
import { nodeEngine } from "../../../host/engines/node.js";

/** How many values were seen, and a message for each expression that left its interval. */
export function checkClaims(compiled, calls) {
  const bySpan = new Map();
  for (const { span, range } of compiled.claims) {
    const key = `${span.source.path}:${span.start}:${span.end}`;
    bySpan.set(key, { ...span, range: join(range, bySpan.get(key)?.range ?? range) });
  }
  const sites = [...bySpan.values()];
  const breaches = new Map();
  let seen = 0;
  const instance = compiled.instantiate(
    probe(sites, (i, value) => {
      seen++;
      if (Number.isSafeInteger(value) && contains(sites[i].range, value)) return;
      const { file, line } = locate(sites[i]);
      breaches.set(
        i,
        `${file}:${line}: ${sites[i].source.text.slice(sites[i].start, sites[i].end)} is ${value}, outside ${formatRange(sites[i].range)}`,
      );
    }),
  );
  // The constructor may call the same functions with other values.
  breaches.clear();
  nodeEngine(compiled.interface, instance).run(calls.map(copyCall));
  return { seen, breaches: [...breaches.values()] };
}
