/** A small syntax tree for C, and its printer. Nothing here knows the IR. */

export type CStmt =
  | string
  /** `head {`, the body indented, then `}` and `tail`. An empty head gives a bare block. */
  | { readonly head: string; readonly body: readonly CStmt[]; readonly tail?: string; readonly next?: CBlock }
  | { readonly comment: string };

export type CBlock = Extract<CStmt, { head: string }>;

/** Text from users stays text: it cannot end the comment, open another, form a trigraph or splice a line. */
function commentLines(text: string): string[] {
  return text
    .replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, "$& ")
    .replace(/[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu, " ")
    .split("\n")
    .map((line) => line.trimEnd().replace(/\\$/, "\\."));
}

function printComment(text: string): string[] {
  const lines = commentLines(text);
  if (lines.length === 1) return [`/* ${lines[0]} */`];
  return ["/*", ...lines.map((line) => ` * ${line}`.trimEnd()), " */"];
}

function printInto(lines: string[], statements: readonly CStmt[], indent: string): void {
  for (const stmt of statements) {
    if (typeof stmt === "string") lines.push(stmt === "" || stmt.startsWith("#") ? stmt : indent + stmt);
    else if ("comment" in stmt) lines.push(...printComment(stmt.comment).map((line) => indent + line));
    else {
      for (let block: CBlock | undefined = stmt; block; block = block.next) {
        lines.push(`${indent}${block === stmt ? "" : "} "}${block.head ? `${block.head} ` : ""}{`);
        printInto(lines, block.body, `${indent}    `);
      }
      lines.push(`${indent}}${stmt.tail ?? ""}`);
    }
  }
}

export function print(statements: readonly CStmt[]): string {
  const lines: string[] = [];
  printInto(lines, statements, "");
  return `${lines
    .join("\n")
    .replace(/\n{3,}/g, "\n\n")
    .trim()}\n`;
}

export const comment = (text: string | undefined): CStmt[] => (text ? [{ comment: text }] : []);

/** A string literal in plain ASCII, with no trigraph. */
export function stringLiteral(text: string): string {
  const escape = (byte: number): string =>
    byte < 32 || byte > 126 || '"\\?'.includes(String.fromCharCode(byte))
      ? `\\${byte.toString(8).padStart(3, "0")}`
      : String.fromCharCode(byte);
  return `"${[...new TextEncoder().encode(text)].map(escape).join("")}"`;
}

/** The items of an initialiser, several to a line. */
export function rows(items: readonly string[], width = 100): string[] {
  const lines: string[] = [];
  let line = "";
  for (const item of items) {
    if (line.length + item.length > width) line = (lines.push(line.trimEnd()), "");
    line += `${item}, `;
  }
  return [...lines, line.trimEnd()];
}
