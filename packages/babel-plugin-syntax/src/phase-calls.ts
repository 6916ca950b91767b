// Babel's parser before 7.29 reads no import.defer(), and import.source() only if it may change the shape of import()
// too. So it is shown a plain import() of the same length, and the phase is put back in the tree.
import type * as parser from "@babel/parser";
import type * as t from "@babel/types";

export type Parse = (code: string, options?: parser.ParserOptions) => ReturnType<typeof parser.parse>;

/** Blanks and comments. It stops at the next `import`, so that the search takes linear time. */
const GAP = String.raw`(?:\s|/\*(?:(?!\*/|import)[^])*\*/|//(?:(?!import).)*[\r\n])*`;
/** The parser decides which of its matches are code. */
const PHASE_CALL = new RegExp(String.raw`\b(import${GAP})\.(${GAP})(defer|source)(?=${GAP}\()`, "g");

export const mayHavePhaseCall = (code: string): boolean => code.search(PHASE_CALL) !== -1;

/** Every `import()` in a tree, by its position. */
function importCallsIn(program: t.Program): Map<number, t.Node> {
  const calls = new Map<number, t.Node>();
  const pending: unknown[] = [program];
  while (pending.length > 0) {
    const node = pending.pop() as t.Node | null;
    if (typeof node !== "object" || node === null) continue;
    if (node.type === "ImportExpression" || (node.type === "CallExpression" && node.callee.type === "Import"))
      calls.set(node.start as number, node);
    for (const [key, value] of Object.entries(node)) if (key !== "loc") pending.push(value);
  }
  return calls;
}

function setPhase(node: t.Node, phase: string): void {
  if (node.type === "CallExpression") {
    const [source, options = null] = node.arguments;
    for (const key of ["callee", "arguments"]) Reflect.deleteProperty(node, key);
    Object.assign(node, { type: "ImportExpression", source, options });
  }
  Object.assign(node, { phase });
}

export function parsePhaseCalls(parse: Parse, code: string, options?: parser.ParserOptions): ReturnType<Parse> {
  const offset = options?.startIndex ?? 0;
  let matches = [...code.matchAll(PHASE_CALL)];
  while (matches.length > 0) {
    const starts = new Set(matches.map(({ index }) => index));
    const blanked = code.replace(PHASE_CALL, (text, before: string, after: string, phase: string, index: number) =>
      starts.has(index) ? `${before} ${after}${" ".repeat(phase.length)}` : text,
    );
    const file = parse(blanked, options);
    const calls = importCallsIn(file.program);
    const real = matches.filter(({ index }) => calls.has(offset + index));
    if (real.length === matches.length) {
      for (const match of real) setPhase(calls.get(offset + match.index) as t.Node, match[3] as string);
      return file;
    }
    // The others are in strings or comments, whose text must stay as it is.
    matches = real;
  }
  return parse(code, options);
}

/** A parser package that reads both calls, whatever its version. The transform's build puts this around its own. */
export function withPhaseCalls(original: { parse: Parse }): { parse: Parse } {
  const reads = (code: string): boolean => {
    try {
      return !!original.parse(code, { sourceType: "module", plugins: ["deferredImportEvaluation"] });
    } catch {
      return false;
    }
  };
  if (reads('import.defer("")')) return original;
  const parse: Parse = (code, options) => {
    try {
      return parsePhaseCalls(original.parse, code, options);
    } catch (cause) {
      // Attributes are read by default from 7.26.
      if (reads('import "" with {}')) throw cause;
      throw new Error(`phase-imports needs Babel 7.26 or later. This older one says: ${String(cause)}`, { cause });
    }
  };
  return { ...original, parse };
}
