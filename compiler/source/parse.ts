/**
 * Parses a kernel and what it imports with ts-morph. No standard library is loaded, and no tsconfig is
 * read: the checker is asked only what a name refers to.
 */
import { resolve } from "node:path";
import { Project, ts } from "#ts-morph";
import { diagnostics, type Diagnostic, type Problem } from "../diagnostics.js";
import { CompileError } from "../errors.js";
import type { SourceText, Span } from "../ir.js";
import { LIMITS } from "../limits.js";
import { readSource, resolveImport, RUNTIME, type SourceRequest } from "./files.js";
import { isAmbient } from "./names.js";

export interface Module extends SourceText {
  readonly ast: ts.SourceFile;
  /** The path behind each import of another source file. */
  readonly imports: ReadonlyMap<string, string>;
}

/** Declares the runtime's types to the checker, which then reports them as coming from this file. */
export const RUNTIME_TYPES = "/shiftadd-runtime.ts";
const RUNTIME_TYPES_TEXT = ["I8", "I16", "I32", "U8", "U16", "U32", "Int<W>", "UInt<W>"]
  .map((name) => `export type ${name} = number;`)
  .join("\n");

const TOO_DEEP = diagnostics.pastLimit(
  "The nesting here",
  LIMITS.nesting,
  "Move inner parts into functions.",
);

function firstTooDeep(node: ts.Node, depth: number): ts.Node | undefined {
  return depth > LIMITS.nesting ? node : ts.forEachChild(node, (child) => firstTooDeep(child, depth + 1));
}

export class Sources {
  readonly modules = new Map<string, Module>();
  readonly main: Module;
  readonly checker: ts.TypeChecker;
  /** The functions and classes that bear a mark, by their ids. */
  readonly marked = new Map<string, ts.Node>();
  private readonly declarations = new Map<ts.Identifier, ts.Declaration | undefined>();
  private readonly byAst = new Map<string, Module>();
  private readonly problems: Diagnostic[] = [];
  private readonly project = new Project({
    useInMemoryFileSystem: true,
    skipLoadingLibFiles: true,
    compilerOptions: {
      noLib: true,
      types: [],
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.ESNext,
      moduleDetection: ts.ModuleDetectionKind.Force,
    },
    resolutionHost: () => ({
      resolveModuleNames: (names, from) => names.map((name) => this.resolveForChecker(name, from)),
    }),
  });

  constructor(request: SourceRequest) {
    this.project.createSourceFile(RUNTIME_TYPES, RUNTIME_TYPES_TEXT);
    this.main = this.add(request, resolve(request.file));
    if (this.problems.length > 0) throw new CompileError(this.problems);
    const program = this.project.getProgram().compilerObject;
    for (const source of this.modules.values()) {
      for (const { start, length, messageText } of program.getSyntacticDiagnostics(source.ast)) {
        const detail = ts.flattenDiagnosticMessageText(messageText, " ");
        this.report({ source, start, end: start + length }, diagnostics.syntax(detail));
      }
    }
    if (this.problems.length > 0) throw new CompileError(this.problems);
    this.checker = program.getTypeChecker();
  }

  moduleOf(node: ts.Node): Module {
    return this.byAst.get(node.getSourceFile().fileName)!;
  }

  spanOf(node: ts.Node): Span {
    const source = this.moduleOf(node);
    return { source, start: node.getStart(source.ast), end: node.end };
  }

  /** Where the value that a name stands for is declared or imported. Undefined for a global. */
  declarationOf(name: ts.Identifier): ts.Declaration | undefined {
    if (!this.declarations.has(name)) {
      const symbol = this.checker.resolveName(name.text, name, ts.SymbolFlags.Value, false);
      // Of a function's overloads and repeats, the last body is the one that runs.
      const body = symbol?.declarations?.findLast((each) => ts.isFunctionDeclaration(each) && !!each.body);
      const found = body ?? symbol?.valueDeclaration ?? symbol?.declarations?.[0];
      this.declarations.set(name, found && !ts.findAncestor(found, isAmbient) ? found : undefined);
    }
    return this.declarations.get(name);
  }

  private report(span: Span, problem: Problem): void {
    this.problems.push({ ...problem, span, notes: [] });
  }

  private resolveForChecker(name: string, from: string): ts.ResolvedModuleFull | undefined {
    const path = this.byAst.get(from)?.imports.get(name);
    const resolvedFileName = name === RUNTIME ? RUNTIME_TYPES : path && this.modules.get(path)?.ast.fileName;
    return resolvedFileName ? { resolvedFileName, extension: ts.Extension.Ts } : undefined;
  }

  private parse(source: SourceText): ts.SourceFile {
    try {
      return this.project.createSourceFile(`/${this.modules.size}.ts`, source.text).compilerNode;
    } catch (error) {
      // The parser recurses, so extreme nesting overflows its stack before the depth can be measured.
      if (!(error instanceof RangeError)) throw error;
      throw new CompileError([{ ...TOO_DEEP, span: { source, start: 0, end: 1 }, notes: [] }]);
    }
  }

  private add(request: SourceRequest, path: string): Module {
    const text = readSource(request, path);
    const imports = new Map<string, string>();
    const module: Module = { path, text, imports, ast: this.parse({ path, text }) };
    this.modules.set(path, module);
    this.byAst.set(module.ast.fileName, module);

    const deep = firstTooDeep(module.ast, 0);
    if (deep) this.report({ source: module, start: deep.pos, end: deep.end }, TOO_DEEP);
    for (const statement of module.ast.statements) {
      if (!ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement)) continue;
      const specifier = statement.moduleSpecifier;
      if (!specifier || !ts.isStringLiteral(specifier)) continue;
      const target = resolveImport(request, path, specifier.text);
      if (target) imports.set(specifier.text, target);
      if (target && !this.modules.has(target)) this.add(request, target);
    }
    return module;
  }
}
