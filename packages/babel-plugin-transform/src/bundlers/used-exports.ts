import { readExports } from "../graph/module-exports.js";
import { factsOf } from "../graph/module-facts.js";
import type { Bundler } from "./bundler.js";

/** Naming an export that is not there would fail the build, where the namespace gives undefined. */
export function canNarrowTo(names: string[], path: string): boolean {
  const exported = readExports(path);
  const mayHave = (name: string): boolean =>
    exported.names.has(name) || (name !== "default" && exported.stars.length > 0);
  return names.every(mayHave) && !exported.usesThis;
}

const LONGEST_REEXPORT_CHAIN = 8;

/** Whether an export surely keeps its value once its module has run. */
export async function isConstant(bundler: Bundler, path: string, name: string, depth = 0): Promise<boolean> {
  if (depth > LONGEST_REEXPORT_CHAIN || !factsOf(path)?.hasModuleSyntax) return false;
  bundler.watch(path);
  const { names, changing } = readExports(path);
  const entry = names.get(name);
  if (!entry?.name) return false;
  if (entry.from === undefined) return !changing.has(entry.name);
  const next = await bundler.resolve(entry.from, path);
  return next?.path !== undefined && (await isConstant(bundler, next.path, entry.name, depth + 1));
}
