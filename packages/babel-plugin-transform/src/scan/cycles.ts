// Which imports the `defer` option must leave alone. The module by which a cycle is entered runs last, so where one
// member needs another as it loads, the cycle works only if every import that leads there keeps its turn.
import { memoize } from "../memo.js";
import { installedPackageOf, isAssetFile, kindOfPath } from "../specifiers.js";
import { closeComponents } from "./components.js";
import { isSurelyDropped, newNode, useOf, type Component, type Edge, type GraphNode } from "./nodes.js";
import { importsBack } from "./chains.js";
import { searchComponents } from "./search-components.js";

export type CycleRisk =
  | { kind: "importer" }
  | { kind: "order"; file: string; specifier: string }
  /** A file that only a bundler's plugin can read. */
  | { kind: "unread"; file: string };

/** As CommonJS, `export *` copies the names that are there so far, which lack those of a further `export *`. */
function needsAtLoad(importer: GraphNode, { specifier, target }: Edge): boolean {
  const { need, isReexported } = useOf(importer, specifier);
  if (isReexported && importer.copiesReexports) return true;
  return need === "star" ? target.edges.some((edge) => useOf(target, edge.specifier).need === "star") : need === "load";
}

const runsTarget = (importer: GraphNode, { phase, specifier }: Edge): boolean =>
  phase === "evaluation" && !isSurelyDropped(importer, specifier);

/** An import that evaluates its target. `isAtLoad` says that the importer also uses it at its top level. */
export interface Dependency extends Edge {
  isAtLoad: boolean;
}

export const dependenciesInCycle = (node: GraphNode): Dependency[] =>
  node.edges
    .filter((edge) => edge.target.component === node.component && runsTarget(node, edge))
    .map((edge) => ({ ...edge, isAtLoad: needsAtLoad(node, edge) }));

export function findOrderRisk({ members }: Component, dependenciesOf = dependenciesInCycle): CycleRisk | undefined {
  if (members.length === 1) return undefined;
  // Without types and deferred imports, the cycle may fall apart.
  const copies = new Map(
    members.map((node) => [node, { ...newNode(node.path), isAsync: false, edges: [] as Dependency[] }]),
  );
  for (const [node, copy] of copies)
    copy.edges = dependenciesOf(node).flatMap((need) =>
      copies.has(need.target) ? { ...need, target: copies.get(need.target) as GraphNode } : [],
    );

  for (const copy of copies.values()) {
    closeComponents(copy);
    // By importing itself, a member may read what it re-exports from another.
    const need = copy.edges.find(({ target, isAtLoad }) => target.component === copy.component && isAtLoad);
    if (need && copy.component?.members.length !== 1)
      return { kind: "order", file: copy.path, specifier: need.specifier };
  }
  return undefined;
}

function findUnreadable({ members }: Component): CycleRisk | undefined {
  // Without a summary, it is a virtual module.
  const file = members.find(
    ({ path, summary }) => summary?.outline.mayGlob || (!(summary && kindOfPath(path)) && !isAssetFile(path)),
  )?.path;
  return file === undefined ? undefined : { kind: "unread", file };
}

/** Makes a search of all under a module in its own package. */
export function searchBelow(
  find: (component: Component) => CycleRisk | undefined,
): (root: GraphNode) => CycleRisk | undefined {
  return searchComponents<CycleRisk>(isInside, (component, foundUnder) => {
    for (const node of component.members) {
      const edge = node.edges.find((each) => foundUnder(each.target) && isInside(node, each) && runsTarget(node, each));
      if (edge) return foundUnder(edge.target);
    }
    return find(component);
  });
}

/** A package's entry points each work alone, so its cycles are of no concern outside it. */
function isInside(importer: GraphNode, { phase, target }: Edge): boolean {
  return phase === "evaluation" && installedPackageOf(target.path) === installedPackageOf(importer.path);
}

export const orderRiskIn = memoize((component: Component) => findOrderRisk(component));
export const orderRiskBelow = searchBelow(orderRiskIn);
const unreadableBelow = searchBelow(findUnreadable);

/** @param treatUnreadableAsCycle The host throws in a cycle, so one that the scan cannot rule out counts too. */
export function findCycleRisk(
  target: GraphNode,
  importer: string,
  treatUnreadableAsCycle = false,
): CycleRisk | undefined {
  if (importsBack(target, importer, true)) return { kind: "importer" };
  if (installedPackageOf(target.path) !== installedPackageOf(importer)) return undefined;
  return orderRiskBelow(target) ?? (treatUnreadableAsCycle ? unreadableBelow(target) : undefined);
}

/** What the members of those cycles import from outside them. */
export const importsOfCyclesBelow = memoize((root: GraphNode): [GraphNode, Edge][] => {
  const found: [GraphNode, Edge][] = [];
  const nodes = new Set(orderRiskBelow(root) ? [root] : []);
  for (const node of nodes)
    for (const edge of node.edges.filter((each) => runsTarget(node, each))) {
      if (isInside(node, edge) && orderRiskBelow(edge.target)) nodes.add(edge.target);
      else if (orderRiskIn(node.component as Component)) found.push([node, edge]);
    }
  return found;
});

/** The names that the members of a cycle import from each other, under each renaming. Null is a namespace. */
export const namesTakenInCycle = memoize(({ members }: Component): Set<string | null> => {
  const names = new Set(
    members.flatMap((node) => dependenciesInCycle(node).flatMap(({ specifier }) => useOf(node, specifier).names)),
  );
  for (const name of names)
    for (const { summary } of name === null ? [] : members) {
      const exported = summary?.exports.names.get(name as string);
      if (exported?.from !== undefined) names.add(exported.name);
    }
  return names;
});
