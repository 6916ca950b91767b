import { dirname } from "node:path";
import t = require("@babel/types");
import { childrenOf } from "../../ast.js";
import { cachedByFile, readText } from "../../graph/disk.js";
import { readExports } from "../../graph/module-exports.js";
import { factsOf } from "../../graph/module-facts.js";
import { parseLeniently } from "../../graph/parse.js";
import type { Bundler } from "./bundler.js";

/** Such a function may reach other exports through `this`, so none can be dropped. */
const hasFunctionUsingThis = cachedByFile((path): boolean => {
  const text = readText(path) ?? "";
  if (!/\bthis\b/.test(text)) return false;
  const program = parseLeniently(text, path)?.program;
  if (!program) return true;
  const pending: [node: t.Node, depth: number][] = [[program, 0]];
  for (const [node, depth] of pending) {
    if (t.isThisExpression(node) && depth === 1) return true;
    const inner = t.isFunctionDeclaration(node) || t.isFunctionExpression(node) ? depth + 1 : depth;
    if (inner > 1 || t.isClass(node) || t.isObjectMethod(node)) continue;
    for (const child of childrenOf(node)) pending.push([child, inner]);
  }
  return false;
});

/** Naming an export that is not there would fail the build, where the namespace gives undefined. */
export function canNarrowTo(names: string[], path: string): boolean {
  const exported = readExports(path);
  const mayHave = (name: string): boolean =>
    exported.names.has(name) || (name !== "default" && exported.stars.length > 0);
  return names.every(mayHave) && !hasFunctionUsingThis(path);
}

const LONGEST_REEXPORT_CHAIN = 8;

/** Whether an export surely keeps its value once its module has run. */
export async function isConstant(bundler: Bundler, path: string, name: string, depth = 0): Promise<boolean> {
  if (depth > LONGEST_REEXPORT_CHAIN || !factsOf(path)?.hasModuleSyntax) return false;
  bundler.loader.addDependency(path);
  const { names, changing } = readExports(path);
  const entry = names.get(name);
  if (!entry?.name) return false;
  if (entry.from === undefined) return !changing.has(entry.name);
  const next = await bundler.resolve(entry.from, dirname(path));
  return next !== undefined && (await isConstant(bundler, next.path, entry.name, depth + 1));
}
