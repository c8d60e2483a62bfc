/** The source's comments as plain text, for the generated code to keep. */
import { ts } from "#ts-morph";

function plainText(text: string, { pos, end }: ts.CommentRange): string {
  const raw = text.slice(pos, end);
  if (raw.startsWith("//")) return raw.replace(/^\/\/+ ?/, "").trimEnd();
  return raw
    .slice(2, -2)
    .replace(/^[ \t]*\*+ ?/gm, "")
    .trim();
}

function joined(text: string, ranges: readonly ts.CommentRange[] = []): string | undefined {
  return ranges.map((range) => plainText(text, range)).join("\n") || undefined;
}

/** The comments above a statement, and after it on its last line. */
export function commentsOf(node: ts.Node): string | undefined {
  const { text } = node.getSourceFile();
  const ranges = [ts.getLeadingCommentRanges(text, node.pos), ts.getTrailingCommentRanges(text, node.end)];
  return joined(
    text,
    ranges.flatMap((found) => found ?? []),
  );
}

/** The comments that stand directly above a declaration, with no empty line between. */
export function docOf(declaration: ts.Node): string | undefined {
  const node = ts.findAncestor(
    declaration,
    (n) => ts.isStatement(n) || ts.isClassElement(n) || ts.isParameter(n),
  )!;
  const { text } = node.getSourceFile();
  const attached: ts.CommentRange[] = [];
  let below = node.getStart();
  // The parser gives a comment on the line of the code before it to that code, even if this node is on the line too.
  const sameLine =
    text.slice(node.pos, below).includes("\n") || node.pos === 0
      ? undefined
      : ts.getTrailingCommentRanges(text, node.pos);
  for (const range of (sameLine ?? ts.getLeadingCommentRanges(text, node.pos) ?? []).reverse()) {
    if (/\n\s*\n/.test(text.slice(range.end, below))) break;
    attached.unshift(range);
    below = range.pos;
  }
  return joined(text, attached);
}
