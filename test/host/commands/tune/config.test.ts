/** The parameter file. Every release must read the files of earlier ones, so FIRST never changes. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { applyConfig, formatConfig, readConfig } from "../../../../host/commands/tune/config.js";
import { scratch } from "../../../support/cli.js";

const FIRST =
  '{"format":"shiftadd-parameters","version":1,"kernel":"hl0-dcd","set":{"maxUpdates":96,"complex":true}}';
const CONFIG = { kernel: "hl0-dcd", set: { maxUpdates: 96, complex: true } };

function saved(contents) {
  const path = join(scratch(), "tuned.json");
  writeFileSync(path, contents);
  return path;
}

test("version 1 reads, however an editor saved it, and so does what is written now", () => {
  const forms = [
    FIRST,
    `\ufeff${FIRST}\r\n`,
    Buffer.from(`\ufeff${FIRST}`, "utf16le"),
    formatConfig(CONFIG, { loss: 1 }),
  ];
  for (const form of forms) expect(readConfig(saved(form))).toEqual(CONFIG);
});

test("settings that are given go over the file's, and another kernel is refused", () => {
  const path = saved(FIRST);
  expect(applyConfig(path, undefined, { maxUpdates: 8 }).set).toEqual({ maxUpdates: 8, complex: true });
  expect(() => applyConfig(path, "mp", {})).toThrow(/parameters of hl0-dcd, not of mp/);
});

test.for([
  ['{"format":"shiftadd-parameters","version":2}', /tuned\.json.*version 2.*Upgrade shiftadd/],
  [FIRST.replace('"version":1,', ""), /"version" is undefined/],
  [FIRST.slice(0, 60), /not JSON/],
  ['{"name":"a package"}', /lacks "format"/],
  ["null", /lacks "format"/],
  [FIRST.replace('"set"', '"settings"'), /needs "kernel", a name, and "set"/],
])("refused: %s", ([contents, cause]) => {
  expect(() => readConfig(saved(contents))).toThrow(cause);
});
