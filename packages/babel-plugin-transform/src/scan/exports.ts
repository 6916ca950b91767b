// The one way to follow re-exports and `export *`, from a module to the one that defines a name. All of it is a hint.
import { getOrCreate, memoize } from "../memo.js";
import type { ModuleSummary } from "../syntax/summary.js";
import type { GraphNode } from "./nodes.js";

type SummaryOf = (node: GraphNode) => ModuleSummary | undefined;

/** By specifier. */
export const targetsOf = memoize(
  ({ edges }: GraphNode) => new Map(edges.map(({ specifier, target }) => [specifier, target])),
);

/** Where a module's export may come from. */
export interface Provider {
  /** Undefined if the name is the module's own. */
  specifier?: string;
  /** Its name there. Null is the namespace. */
  name: string | null;
  /** Which `export *` of the module it is, or -1. */
  star: number;
}

export interface StarExports {
  names: Set<string>;
  /** The `export *` lines on the way whose names cannot be read: of CommonJS, or of what was not found. */
  opaque: { importer: GraphNode; specifier: string; target: GraphNode | undefined }[];
}

/** A module's own names, and all that its `export *` lines bring. */
export function findExports(
  root: GraphNode,
  summaryOf: SummaryOf = ({ summary }) => summary,
  follows = (_importer: GraphNode, _specifier: string, target: GraphNode): boolean =>
    !!summaryOf(target)?.outline.hasModuleSyntax,
): StarExports {
  const found: StarExports = { names: new Set(), opaque: [] };
  const reached = new Set([root]);
  for (const importer of reached) {
    const { names, stars = [] } = summaryOf(importer)?.exports ?? {};
    for (const name of names?.keys() ?? []) if (importer === root || name !== "default") found.names.add(name);
    for (const specifier of stars) {
      const target = targetsOf(importer).get(specifier);
      if (target && follows(importer, specifier, target)) reached.add(target);
      else found.opaque.push({ importer, specifier, target });
    }
  }
  return found;
}

export const exportsOf = memoize((node: GraphNode) => findExports(node));

/** What `export *` would take from a module. */
export const starNamesOf = (node: GraphNode): string[] =>
  [...exportsOf(node).names].filter((name) => name !== "default");

/** False where the module plainly has no such export. */
export function mayExport(node: GraphNode, name: string): boolean {
  if (!node.summary?.outline.hasModuleSyntax) return true;
  const { names, opaque } = exportsOf(node);
  return names.has(name) || (name !== "default" && opaque.length > 0);
}

/** By name. With more than one, the name may be ambiguous. */
const providersIn = memoize((node: GraphNode): Map<string, Provider[]> => {
  const { names, stars = [] } = node.summary?.exports ?? {};
  const providers = new Map<string, Provider[]>();
  for (const [exported, { name, from }] of names ?? []) providers.set(exported, [{ specifier: from, name, star: -1 }]);
  stars.forEach((specifier, star) => {
    const target = targetsOf(node).get(specifier);
    for (const name of target ? starNamesOf(target) : [])
      if (!names?.has(name)) getOrCreate(providers, name, () => []).push({ specifier, name, star });
  });
  return providers;
});

/** The distinct bindings that a name leads to, as in ResolveExport. */
export function originsOf(root: GraphNode, exported: string): Set<string> {
  const origins = new Set<string>();
  const queries = new Map([["", [root, exported] as const]]);
  for (const [node, wanted] of queries.values()) {
    for (const { specifier, name } of providersIn(node).get(wanted) ?? []) {
      const target = specifier === undefined ? undefined : targetsOf(node).get(specifier);
      const id = `${specifier === undefined ? node.path : (target?.path ?? specifier)}\0${name ?? "*"}`;
      if (target?.summary?.outline.hasModuleSyntax && name !== null) queries.set(id, [target, name]);
      else origins.add(id);
    }
  }
  return origins;
}

export interface ReexportStep extends Provider {
  barrel: GraphNode;
}

/** The barrels between a module and the definition of its export. It stops short where the way is not plain. */
export function reexportPathOf(
  start: GraphNode,
  exported: string,
  canPass = (_barrel: GraphNode): boolean => true,
): ReexportStep[] {
  const steps: ReexportStep[] = [];
  let name: string | null = exported;
  for (let barrel: GraphNode | undefined = start; barrel?.summary?.barrel && name !== null;) {
    const [provider, other]: (Provider | undefined)[] = providersIn(barrel).get(name) ?? [];
    // Only the host can tell whether two providers agree.
    if (!provider || other || !canPass(barrel) || steps.some((step) => step.barrel === barrel)) break;
    // An import that the barrel's own code uses too is no re-export.
    const isOwn: boolean = !reexportPositions(barrel).has(provider.specifier as string);
    steps.push({ ...provider, specifier: isOwn ? undefined : provider.specifier, barrel });
    name = provider.name;
    barrel = isOwn ? undefined : targetsOf(barrel).get(provider.specifier as string);
  }
  return steps;
}

/** By specifier, where a barrel first re-exports it. */
export const reexportPositions = memoize(
  ({ summary }: GraphNode) =>
    new Map(summary?.barrel?.reexports.map(({ specifier }, index) => [specifier, index] as const).reverse()),
);
