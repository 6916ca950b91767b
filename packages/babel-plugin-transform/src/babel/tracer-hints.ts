// A file tracer, such as @vercel/nft, cannot tell which of the runtime's arguments name files. So code that never runs
// names them again, in forms that a tracer follows and a bundler does not.
import { isBuiltin } from "node:module";
import t = require("@babel/types");
import type { ImportCall } from "../syntax/import-calls.js";
import { possibleSpecifiers } from "../syntax/string-patterns.js";
import { call, identifier, importMeta, literal, logical, member, template } from "./ast.js";
import { getOrCreate } from "../memo.js";
import type { SourceFile } from "./source-file.js";
import { isRelative, kindOfPath } from "../specifiers.js";

/** How the file is found. A tracer parses what is imported, and would warn of Wasm, so that goes by URL where it can. */
type Lookup = "import" | "require" | "url";

/** Parsers and printers recurse on a chain of `||`. */
const LONGEST_CHAIN = 100;

function lookUp(lookup: Lookup, specifiers: t.Expression[]): t.Expression[] {
  if (lookup === "require") return specifiers.map((each) => call(member("require", "resolve"), each));
  // A tracer takes a URL only where it is passed to something that it cannot evaluate.
  if (lookup === "url")
    return specifiers.map((each) =>
      call(identifier("fetch"), t.newExpression(identifier("URL"), [each, member(importMeta(), "url")])),
    );
  // Rollup and Vite resolve a plain string even in dead code. A tracer follows each side of `||`.
  const calls: t.Expression[] = [];
  while (specifiers.length > 0) {
    const chain = specifiers.splice(0, LONGEST_CHAIN).reduce((left, right) => logical("||", left, right), literal(0));
    calls.push(call({ type: "Import" }, t.addComment(chain, "leading", " @vite-ignore ")));
  }
  return calls;
}

export class TracerHints {
  /** The parts of each pattern, by its text. */
  readonly #patterns = new Map<Lookup, Map<string, string[]>>();

  constructor(private readonly sourceFile: SourceFile) {}

  /** @param parts A specifier, or the text around a template's holes. */
  add(parts: string[], lookup: Lookup = "import"): void {
    const { settings, baseOutput, usesRequire } = this.sourceFile;
    // Only output that is written to the disk gets traced.
    if (settings.runtimeFolder || baseOutput.isBundler || baseOutput.traits?.runsTests) return;
    const text = parts.join("*");
    if (!isRelative(text) && (parts.length > 1 || isBuiltin(text))) return;
    const isAsset = !usesRequire && isRelative(text) && kindOfPath(text) === "wasm";
    getOrCreate(this.#patterns, isAsset ? "url" : lookup, () => new Map()).set(text, parts);
  }

  addCall({ specifier, path }: ImportCall, lookup?: Lookup): void {
    for (const parts of possibleSpecifiers(specifier, path.scope)) this.add(parts, lookup);
  }

  /** Ends the file with what has been added since the last call. Other plugins do not get to visit it. */
  flush(): void {
    if (this.#patterns.size === 0) return;
    const { node, scope } = this.sourceFile.program;
    let hole: string | undefined;
    const specifierOf = (parts: string[]): t.Expression => {
      const holes = parts.slice(1).map(() => identifier((hole ??= scope.generateUid("any"))));
      return holes.length > 0 ? template(parts, holes) : literal(parts[0]);
    };
    const hints = [...this.#patterns].flatMap(([lookup, all]) => lookUp(lookup, [...all.values()].map(specifierOf)));
    this.#patterns.clear();
    const statement: t.Statement = { type: "ExpressionStatement", expression: logical("&&", 0, hints) };
    node.body.push(t.addComment(statement, "leading", " For file tracers. It never runs.", true));
  }
}
