// The barrels on the disk, and the way through them to the module that defines a name. All of it is a hint.
import { findChangingExport, findReexports, ownCodeOf, type Reexport } from "../syntax/reexports.js";
import { isRequest } from "../syntax/requests.js";
import { cachedByFile, readText } from "./disk.js";
import { exportsAt } from "./module-exports.js";
import type { GraphNode } from "./nodes.js";
import { lex, parseLeniently } from "../syntax/parse.js";
import { getOrCreate, memoize } from "../memo.js";

interface BarrelText {
  reexports: Reexport[];
  /** The specifiers that it imports for itself. */
  ordinary: Set<string>;
  hasOwnCode: boolean;
  changingExport: string | undefined;
}

export interface BarrelReexport extends Reexport {
  position: number;
  /** Which `export *` of the barrel it is, or -1. */
  star: number;
  target: GraphNode | undefined;
}

export interface Barrel extends BarrelText {
  node: GraphNode;
  reexports: BarrelReexport[];
}

/** Every re-export has `*` or `{` after the keyword. */
const MAY_REEXPORT = /\bexport\s*[*{/]/;

const textAt = cachedByFile((path): BarrelText | undefined => {
  const text = readText(path) ?? "";
  const program = MAY_REEXPORT.test(text) && lex(text)?.[0].length !== 0 && parseLeniently(text, path)?.program;
  const declared = program ? findReexports(program) : [];
  if (!program || declared.length === 0) return undefined;
  const nodes = new Set<unknown>(declared.map(({ node }) => node));
  const requests = program.body.filter(isRequest).filter((node) => !nodes.has(node));
  return {
    reexports: declared.map(({ specifier, names }) => ({ specifier, names })),
    ordinary: new Set(requests.map(({ source }) => source.value)),
    hasOwnCode: ownCodeOf(program).length > 0,
    changingExport: findChangingExport(program),
  };
});

export const barrelAt = memoize((node: GraphNode): Barrel | undefined => {
  const text = node.facts?.hasModuleSyntax ? textAt(node.path) : undefined;
  if (!text) return undefined;
  const targets = new Map(node.edges.map(({ specifier, target }) => [specifier, target]));
  let stars = 0;
  const reexports = text.reexports.map((reexport, position) => ({
    ...reexport,
    position,
    star: reexport.names ? -1 : stars++,
    target: targets.get(reexport.specifier),
  }));
  return { ...text, node, reexports };
});

/** What `export *` would take from a module. */
export function starNamesOf(root: GraphNode): string[] {
  const reached = new Set([root]);
  const names = new Set<string>();
  for (const node of reached) {
    for (const name of exportsAt(node).names.keys()) names.add(name);
    for (const { star, target } of barrelAt(node)?.reexports ?? []) if (star >= 0 && target) reached.add(target);
  }
  names.delete("default");
  return [...names];
}

/** By name, the re-exports that may provide it. The barrel's own names have none. */
const providersIn = memoize((node: GraphNode): Map<string, BarrelReexport[]> => {
  const providers = new Map<string, BarrelReexport[]>([...exportsAt(node).names.keys()].map((name) => [name, []]));
  const { reexports = [] } = barrelAt(node) ?? {};
  for (const reexport of reexports) for (const name of reexport.names?.keys() ?? []) providers.set(name, [reexport]);
  const shadowing = new Set(providers.keys());
  for (const reexport of reexports)
    for (const name of reexport.star >= 0 && reexport.target ? starNamesOf(reexport.target) : [])
      if (!shadowing.has(name)) getOrCreate(providers, name, () => []).push(reexport);
  return providers;
});

export interface RouteStep {
  barrel: Barrel;
  /** Undefined if the name is the barrel's own. */
  reexport: BarrelReexport | undefined;
}

/** The barrels between a module and the definition of its export. It stops short where the way is not plain. */
export function routeOf(start: GraphNode, exported: string, canPass: (barrel: Barrel) => boolean): RouteStep[] {
  const steps: RouteStep[] = [];
  const passed = new Set<GraphNode>();
  let name: string | null = exported;
  for (let node: GraphNode | undefined = start; node && name !== null && !passed.has(node);) {
    const barrel = barrelAt(node);
    const reexports: BarrelReexport[] | undefined = barrel && canPass(barrel) ? providersIn(node).get(name) : undefined;
    // With two providers the name may be ambiguous, which only the host can tell.
    if (!barrel || !reexports || reexports.length > 1) break;
    const [reexport]: (BarrelReexport | undefined)[] = reexports;
    steps.push({ barrel, reexport });
    passed.add(node);
    node = reexport?.target;
    if (reexport?.names) name = reexport.names.get(name) ?? null;
  }
  return steps;
}
