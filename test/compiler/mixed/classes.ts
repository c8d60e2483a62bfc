/** The classes of a program: Part, whose objects the others hold, and Kernel, which may extend Base. */
import { onThis, signature, Writer } from "./members.js";
import { signed } from "./types.js";

const shapesFor = (s) => ({
  gain: s.pick(...s.style.scalars),
  calc: signature(s),
  step: signature(s),
  run: signature(s, true),
});

/** The class Part, and its public members. */
export function partClass(s) {
  const part = new Writer(s, "Part");
  part.field("id", { kind: "integer", type: signed(16), writable: true }, ": I16");
  part.lines.push("constructor(id: number) { this.id = id; }");
  part.fields();
  part.functions(shapesFor(s), { calc: 0.7, step: 0, run: 0 });
  return { text: part.text("class Part"), shape: part.members.filter(({ text }) => !text.startsWith("#")) };
}

/** The kernel's class and perhaps its base, and the names of their public members. */
export function kernelClasses(s) {
  const shapes = shapesFor(s);
  const base = s.has("inheritance") ? new Writer(s, "Base") : undefined;
  base?.fields();
  base?.functions(shapes, { calc: 0.6, step: 0.5, run: 0 });
  base?.peek([]);
  const kernel = new Writer(s, "Kernel", base);
  kernel.fields();
  kernel.functions(shapes, { calc: 0.25, step: 0.2, run: 1 });
  if (s.has("patches") && s.chance(0.3) && !kernel.members.some(({ text }) => text === "step"))
    kernel.patch("step", shapes.step, "Kernel");
  const parts = kernel.members.filter(({ kind }) => kind === "object" || kind === "list");
  const inParts = parts
    .slice(0, 2)
    .flatMap(({ kind, text }) =>
      s.shape.map((member) =>
        onThis({ ...member, text: `${text}${kind === "list" ? "[n & 1]" : ""}.${member.text}` }),
      ),
    );
  kernel.peek([...s.bindings, ...inParts]);
  if (kernel.binds) kernel.lines.push(`constructor() { ${base ? "super();" : ""}${kernel.binds} }`);
  return {
    text: [base?.text("class Base"), kernel.text(`export class Kernel${base ? " extends Base" : ""}`)]
      .filter(Boolean)
      .join("\n"),
    surface: [...new Set([...(base?.surface ?? []), ...kernel.surface])],
  };
}
