import { isInNodeModules, isTypeScript } from "../specifiers.js";
import { realPath } from "./disk.js";
import { factsOf, hasSyntaxError } from "./module-facts.js";
import { isAsync, ModuleGraph, type GraphNode } from "./module-graph.js";
import type { Condition } from "./resolve.js";
import { mayBeDropped } from "./type-imports.js";

export interface Scan {
  /** The files from the target down to one with top-level await, or to Wasm. */
  chainToTLA?: string[];
  /** The target imports the importer, with no deferred import on the way. */
  cyclic: boolean;
  /** Something below looks as if it would not load. */
  suspect: boolean;
  overLimit?: string | true;
  /** For a JavaScript file in a package that is installed under its own name, its path under node_modules. */
  installed?: string;
}

/** Checking a whole graph for every import would be quadratic. So the nearest project files are checked each time, and the rest expire. */
const FILES_ALWAYS_CHECKED = 32;
const MIN_LIFETIME_MS = 2000;
const LIFETIME_PER_MS_SPENT = 20;

interface Snapshot {
  graph: ModuleGraph;
  createdAt: number;
  spent: number;
}

const snapshots = new Map<Condition, Snapshot>();

function hasExpired({ createdAt, spent }: Snapshot): boolean {
  return performance.now() - createdAt > Math.max(MIN_LIFETIME_MS, spent * LIFETIME_PER_MS_SPENT);
}

function looksCurrent(graph: ModuleGraph, root: GraphNode): boolean {
  const nearest = new Set([root]);
  for (const { path, facts, edges, missing } of nearest) {
    if (isInNodeModules(path)) continue;
    if (facts && factsOf(path) !== facts) return false;
    if (missing.some((specifier) => graph.resolve(specifier, path))) return false;
    for (const { target } of edges) if (nearest.size < FILES_ALWAYS_CHECKED) nearest.add(target);
  }
  return true;
}

function exploreIn(snapshot: Snapshot, specifier: string, importer: string): GraphNode | undefined {
  const start = performance.now();
  const path = snapshot.graph.resolve(specifier, importer);
  const root = path === undefined ? undefined : snapshot.graph.explore(path);
  snapshot.spent += performance.now() - start;
  return root;
}

function explore(specifier: string, importer: string, condition: Condition): GraphNode | undefined {
  const cached = snapshots.get(condition);
  if (cached && !hasExpired(cached)) {
    const root = exploreIn(cached, specifier, importer);
    if (!root || looksCurrent(cached.graph, root)) return root;
  }
  const fresh = { graph: new ModuleGraph(condition), createdAt: performance.now(), spent: 0 };
  snapshots.set(condition, fresh);
  return exploreIn(fresh, specifier, importer);
}

/** The shortest path to a goal, along the edges that are worth following. */
function findPath(
  root: GraphNode,
  isGoal: (node: GraphNode) => boolean,
  follows: (edge: GraphNode["edges"][number], from: GraphNode) => boolean,
): string[] | undefined {
  const cameFrom = new Map<GraphNode, GraphNode | undefined>([[root, undefined]]);
  for (const node of cameFrom.keys()) {
    if (isGoal(node)) {
      const path: string[] = [];
      for (let step: GraphNode | undefined = node; step; step = cameFrom.get(step)) path.push(step.path);
      return path.reverse();
    }
    for (const edge of node.edges)
      if (follows(edge, node) && !cameFrom.has(edge.target)) cameFrom.set(edge.target, node);
  }
  return undefined;
}

function importsBack(root: GraphNode, importer: string, everyImport: boolean): boolean {
  if (root.path !== importer && isInNodeModules(root.path) && !isInNodeModules(importer)) return false;
  const goal = realPath(importer);
  // The importer imports the root, so any way back lies inside their cycle.
  const follows = ({ target, specifier, deferred }: GraphNode["edges"][number], from: GraphNode): boolean =>
    (target.component === root.component || target.path === goal) &&
    (everyImport || !(deferred || mayBeDropped(from.path, specifier)));
  return findPath(root, ({ path }) => path === goal, follows) !== undefined;
}

function installedPath(specifier: string, path: string): string | undefined {
  const file = /^.*[\\/]node_modules[\\/](.*\.[cm]?js)$/s.exec(path)?.[1]?.replaceAll("\\", "/");
  const name = /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0];
  return file?.startsWith(`${name}/`) ? file : undefined;
}

/** Looks at what lies under an import. Undefined if the target cannot be found, which may be only for now. */
export function scan(specifier: string, importer: string, condition: Condition): Scan | undefined {
  const root = explore(specifier, importer, condition);
  if (!root?.component) return undefined;
  const { reachesTLA, reachesMissing, overLimit } = root.component;
  const isPlainProjectFile =
    !isInNodeModules(root.path) && !isTypeScript(root.path) && root.facts?.mentionsCommonJS === false;
  return {
    chainToTLA: reachesTLA ? findPath(root, isAsync, ({ target }) => !!target.component?.reachesTLA) : undefined,
    cyclic: importsBack(root, importer, false),
    suspect: condition === "import" && (reachesMissing || (isPlainProjectFile && !!hasSyntaxError(root.path))),
    overLimit,
    installed: installedPath(specifier, root.path),
  };
}

/** Whether the target and the importer are in one cycle, counting deferred imports. */
export function isInCycle(specifier: string, importer: string): boolean {
  const root = explore(specifier, importer, "import");
  return root !== undefined && importsBack(root, importer, true);
}
