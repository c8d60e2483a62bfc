/** Reads emitted HLS source as text, and lists what its tool would refuse, ignore or misread. */

const NUMBER = /^\d+$/;
const NAME = /^[A-Za-z]\w*$/;

/** For each directive: where it may stand, and the options that it may have. A "!" marks one that it must have. */
const RULES = {
  vitis: {
    interface: {
      at: "top",
      "mode!": /^(ap_memory|m_axi|s_axilite|axis)$/,
      "port!": NAME,
      bundle: NAME,
      offset: /^slave$/,
      depth: NUMBER,
    },
    array_partition: {
      at: "top",
      "variable!": NAME,
      "type!": /^(cyclic|complete)$/,
      factor: NUMBER,
      dim: /^1$/,
    },
    inline: { at: "function" },
    loop_tripcount: { at: "inside", "min!": NUMBER, "max!": NUMBER },
    pipeline: { at: "inside", II: NUMBER },
    unroll: { at: "inside", "factor!": NUMBER },
    loop_flatten: { at: "inside", "off!": /^$/ },
    dependence: { at: "inside", "variable!": NAME, "type!": /^inter$/, "false!": /^$/ },
  },
  bambu: {
    interface: {
      at: "top",
      "port!": NAME,
      "mode!": /^(ap_memory|m_axi|axis)$/,
      elem_count: NUMBER,
      offset: /^direct$/,
    },
    inline: { at: "function", off: /^$/ },
    unroll: { at: "before", "factor!": NUMBER },
  },
};

const FORBIDDEN = {
  "the heap": /\b(malloc|calloc|realloc|free|alloca)\s*\(|\b(new|delete)\b/,
  "a function pointer": /\(\s*\*\s*\w+\s*\)\s*\(/,
  "a pointer to a pointer": /\*\s*\*/,
  "a pointer cast": /\(\s*(const )?\w+ \*\)/,
  "floating point": /\b(float|double)\b/,
  "a library call": /\b(printf|memcpy|memset|assert|exit|abort)\s*\(|\bstd::/,
  "a union, an exception or a virtual function": /\b(union|throw|try|virtual)\b/,
};

const isLoop = (head: string) => /^(for|while) \(|^do \{/.test(head);

/** The synthesised part as a tree: each node is a line, and one that opens a brace holds the lines up to its end. */
function parse(source: string) {
  const text = source.replace(/\/\*[^]*?\*\//g, "").replace(/^#ifdef \w+_INSPECT(_\d+)?$[^]*/m, "");
  const root = { line: "", children: [] };
  const open = [root];
  for (const line of text.split("\n").map((each) => each.trim())) {
    if (line.startsWith("}")) open.pop();
    if (line === "" || (line.startsWith("}") && !line.endsWith("{"))) continue;
    const node = { line, children: [], parent: open.at(-1) };
    node.parent.children.push(node);
    if (line.endsWith("{")) open.push(node);
  }
  return { text, root };
}

const descendants = (node) => node.children.flatMap((child) => [child, ...descendants(child)]);
const nameOf = (func) => /(\w+)\(/.exec(func.line)[1];

function directiveOf(line: string) {
  const [name, ...words] = line.replace("#pragma HLS ", "").split(" ");
  return { name, options: Object.fromEntries(words.map((word) => [...word.split("="), ""].slice(0, 2))) };
}

export function structuralFaults(source: string, tool: "vitis" | "bambu"): string[] {
  const { text, root } = parse(source);
  const faults = Object.entries(FORBIDDEN).flatMap(([what, pattern]) =>
    pattern.test(text) ? [`uses ${what}`] : [],
  );
  const functions = root.children.filter(({ line }) => /\) \{$/.test(line));
  const exported = functions.filter(({ line }) => !line.startsWith("static "));
  if (exported.length !== 1) return [...faults, `has ${exported.length} top functions`];
  const [top] = exported;
  const params = /\((.*)\)/.exec(top.line)[1].split(", ");
  const ports = new Map(params.map((param) => [/(\w+)(\[\d+\])?$/.exec(param)[1], param]));
  const arrays = new Map(
    [...root.children.map(({ line }) => line), ...params].flatMap((line) => {
      const found = /^[\w ]+ (\w+)\[(\d+)\]/.exec(line);
      return found ? [[found[1], Number(found[2])]] : [];
    }),
  );

  // A function that calls only those above it cannot recurse.
  const calls = (node) => {
    const lines = descendants(node)
      .map(({ line }) => line)
      .join("\n");
    const named = new Set([...lines.matchAll(/(\w+)\(/g)].map(([, name]) => name));
    return functions.filter((func) => named.has(nameOf(func)));
  };
  const looping = new Set();
  const holdsLoop = (node) =>
    descendants(node).some(({ line }) => isLoop(line)) || calls(node).some((f) => looping.has(f));
  functions.forEach((func, i) => {
    if (calls(func).some((callee) => functions.indexOf(callee) >= i))
      faults.push(`${nameOf(func)} may recurse`);
    // The five steps of a bit length are a priority encoder.
    if (!/_bit_length_/.test(nameOf(func)) && holdsLoop(func)) looping.add(func);
  });

  const modes = new Map();
  for (const node of descendants(root).filter(({ line }) => line.startsWith("#pragma"))) {
    const { line, parent } = node;
    const fault = (what: string) => faults.push(`${line}: ${what}`);
    const { name, options } = directiveOf(line);
    if (!RULES[tool][name]) {
      fault(`${tool} has no such directive`);
      continue;
    }
    const { at, ...allowed } = RULES[tool][name];
    const index = parent.children.indexOf(node);
    const isFirst = parent.children.slice(0, index).every((before) => before.line.startsWith("#pragma"));
    const places = {
      top: parent === top && isFirst,
      function: functions.includes(parent) && isFirst,
      inside: isLoop(parent.line) && isFirst,
      before: isLoop(parent.children[index + 1]?.line ?? ""),
    };
    if (!places[at]) fault("is in the wrong place");
    for (const [key, value] of Object.entries(options))
      if (!(allowed[key] ?? allowed[`${key}!`])?.test(value)) fault(`has a bad ${key}`);
    for (const key of Object.keys(allowed))
      if (key.endsWith("!") && !(key.slice(0, -1) in options)) fault(`lacks ${key}`);

    const { port, variable, mode, factor, min, max } = options;
    if (port && !ports.has(port) && !(port === "return" && tool === "vitis")) fault("names no port");
    if (port) modes.set(port, [...(modes.get(port) ?? []), mode]);
    if (variable && !arrays.has(variable)) fault("names no array");
    const words = options.depth ?? options.elem_count;
    const needsWords = mode === (tool === "vitis" ? "m_axi" : "ap_memory");
    if (needsWords && Number(words) !== arrays.get(port)) fault("has the wrong size");
    if (name === "dependence" && !descendants(parent).some((inner) => inner.line.includes(`${variable}[`)))
      fault("names an array that the loop does not use");
    if (name === "array_partition" && modes.has(variable) && modes.get(variable)[0] !== "ap_memory")
      fault("splits a port that is not a memory");
    if (name === "array_partition" && Number(factor) >= arrays.get(variable))
      fault("has more banks than words");
    if (name === "pipeline" && holdsLoop(parent)) fault("would unroll the loops inside");
    if (name === "unroll" && !(factor >= 2 && factor <= 64)) fault("has no sound bound");
    if (Number(min) > Number(max)) fault("has its limits crossed");
  }
  for (const [name, param] of ports)
    if (!modes.has(name) && (tool === "vitis" || param.includes("[")))
      faults.push(`port ${name} has no interface`);
  if (tool === "vitis" && !modes.has("return")) faults.push("has no control interface");
  return faults;
}
