import { list, type Listing } from "../../commands/list.js";
import { table } from "../../charts/table.js";
import { command } from "../command.js";

function formatAll({ kernels, cpus }: Listing): string {
  const tools = cpus.map(({ name, installed, missing }) => [
    name,
    installed ? "installed" : `apt-get install ${missing.join(" ")}`,
  ]);
  return [
    table(
      ["kernel", "kind", "what it is"],
      kernels.map(({ name, kind, summary }) => [name, kind, summary]),
    ),
    table(["cpu", "tools for verify and bench"], tools),
    "shiftadd list KERNEL shows its parameters and their defaults.",
  ].join("\n\n");
}

function formatOne({ name, summary, parameters }: Listing["kernels"][number]): string {
  return `${name}: ${summary}\n\n${table(
    ["--set", "default", "meaning"],
    parameters.map((p) => [p.name, p.default, p.doc]),
  )}`;
}

export const listCommand = command({
  usage: "list [kernel]",
  describe: "Show the kernels and the CPUs, or one kernel's parameters",
  options: {},
  run({ kernel }) {
    const listing = list(kernel);
    return { json: listing, text: kernel === undefined ? formatAll(listing) : formatOne(listing.kernels[0]) };
  },
});
