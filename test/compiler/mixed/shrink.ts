/** Reduces a program on its syntax tree, for as long as it fails in the same way. */
import ts from "typescript";

const parse = (text) => ts.createSourceFile("program.ts", text, ts.ScriptTarget.ES2022, true);

const tidy = (text) =>
  ts
    .createPrinter()
    .printFile(parse(text))
    .replace(/^( {4})+/gm, (indent) => " ".repeat(indent.length / 2));

const isInForHeader = (node) => ts.isForStatement(node.parent) && node !== node.parent.statement;

function operandsOf(node) {
  if (ts.isParenthesizedExpression(node)) {
    const inner = node.expression;
    const isLoose =
      ts.isBinaryExpression(inner) || ts.isConditionalExpression(inner) || ts.isPrefixUnaryExpression(inner);
    const isOperand = ts.isExpression(node.parent) && !node.parent.arguments?.includes(node);
    return isLoose && isOperand ? [] : [inner];
  }
  if (ts.isBinaryExpression(node)) return [node.left, node.right];
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  if (ts.isPrefixUnaryExpression(node)) return [node.operand];
  if (ts.isCallExpression(node))
    return node.arguments.filter((arg) => !ts.isObjectLiteralExpression(arg) && !ts.isArrowFunction(arg));
  return ts.isElementAccessExpression(node) || ts.isPropertyAccessExpression(node) ? [] : undefined;
}

/** Texts that could stand for a statement, a member, a clause or a parameter. */
function removals(node) {
  // Without its last return, a function would fail for a new reason.
  if (ts.isImportDeclaration(node) || (ts.isReturnStatement(node) && ts.isFunctionLike(node.parent.parent)))
    return [];
  if (
    ts.isClassElement(node) ||
    ts.isDecorator(node) ||
    ts.isHeritageClause(node) ||
    ts.isCaseOrDefaultClause(node)
  )
    return [""];
  if (!ts.isStatement(node) || (ts.isBlock(node) && ts.isFunctionLike(node.parent))) return [];
  const inner = [node.thenStatement, node.elseStatement, node.statement]
    .filter(Boolean)
    .map((part) => part.getText());
  if (ts.isBlock(node) && (node.parent.statements || node.statements.length === 1))
    inner.push(node.getText().slice(1, -1));
  return [node.parent.statements ? "" : ";", ...inner];
}

/** Texts that could stand for an expression. */
function simplifications(node) {
  if (ts.isNumericLiteral(node)) return ["1"];
  const operands = operandsOf(node);
  if (!operands || (node.parent.expression === node && ts.isCallExpression(node.parent)))
    return operands?.map((operand) => operand.getText()) ?? [];
  return ["1", "true", ...operands.map((operand) => operand.getText())];
}

/** The edits that shorten the text, from its end to its start and outer ones first. Loop headers and types stay. */
function editsOf(text, rule) {
  const edits = [];
  const visit = (node) => {
    if (isInForHeader(node) || ts.isTypeNode(node)) return;
    const [start, end] = [node.getStart(), node.end];
    for (const by of rule(node)) if (by.length < end - start) edits.push({ start, end, by });
    ts.forEachChild(node, visit);
  };
  ts.forEachChild(parse(text), visit);
  return edits.sort((a, b) => b.end - a.end || a.start - b.start);
}

/** One sweep backwards, which deletes uses before it comes to what they use. */
async function sweep(source, rule, fails) {
  let text = source;
  let edits = editsOf(text, rule);
  while (edits.length > 0) {
    const { start, end, by } = edits.shift();
    const candidate = text.slice(0, start) + by + text.slice(end);
    if (!(await fails(candidate))) continue;
    text = candidate;
    edits = editsOf(text, rule).filter((edit) => edit.end <= start + by.length);
  }
  return text;
}

/** `stillFails` is asked of each shorter source. After `seconds` the best so far is the answer. */
export async function shrink(source, stillFails, seconds = 60) {
  const deadline = Date.now() + 1000 * seconds;
  const passing = new Set();
  const fails = async (text) => {
    if (Date.now() > deadline || passing.has(text) || parse(text).parseDiagnostics.length > 0) return false;
    return (await stillFails(text)) || !passing.add(text);
  };
  let [text, before] = [source, undefined];
  while (text !== before) {
    before = text;
    text = await sweep(await sweep(text, removals, fails), simplifications, fails);
  }
  return (await stillFails(tidy(text))) ? tidy(text) : text;
}
