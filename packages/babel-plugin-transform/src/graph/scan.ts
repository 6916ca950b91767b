import { basename } from "node:path";
import { isInNodeModules, isTypeScript, packageNameOf } from "../specifiers.js";
import { findCycleRisk, type CycleRisk } from "./cycles.js";
import { factsOf, hasSyntaxError } from "./module-facts.js";
import { ModuleGraph, type Resolve } from "./module-graph.js";
import { isAsync, type GraphNode } from "./nodes.js";
import { findPath, importsBack } from "./paths.js";
import { createResolver, type Condition } from "./resolve.js";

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
  resolve: Resolve;
  createdAt: number;
  spent: number;
}

const snapshots = new Map<string, Snapshot>();

function hasExpired({ createdAt, spent }: Snapshot): boolean {
  return performance.now() - createdAt > Math.max(MIN_LIFETIME_MS, spent * LIFETIME_PER_MS_SPENT);
}

function looksCurrent({ resolve }: Snapshot, root: GraphNode): boolean {
  const nearest = new Set([root]);
  for (const { path, facts, edges, missing } of nearest) {
    if (isInNodeModules(path)) continue;
    if (facts && factsOf(path) !== facts) return false;
    if (missing.some((specifier) => resolve(specifier, path))) return false;
    for (const { target } of edges.slice(0, FILES_ALWAYS_CHECKED - nearest.size)) nearest.add(target);
  }
  return true;
}

function exploreIn(snapshot: Snapshot, specifier: string, importer: string): GraphNode | undefined {
  const start = performance.now();
  const path = snapshot.resolve(specifier, importer)?.path;
  const root = path === undefined ? undefined : snapshot.graph.explore(path, snapshot.resolve);
  snapshot.spent += performance.now() - start;
  return root;
}

/** Undefined if the target cannot be found. */
export function explore(
  specifier: string,
  importer: string,
  condition: Condition,
  entersPackages = condition === "import",
): GraphNode | undefined {
  const key = `${condition} ${entersPackages}`;
  const cached = snapshots.get(key);
  if (cached && !hasExpired(cached)) {
    const root = exploreIn(cached, specifier, importer);
    if (!root || looksCurrent(cached, root)) return root;
  }
  const graph = new ModuleGraph(entersPackages);
  const fresh = { graph, resolve: createResolver(condition), createdAt: performance.now(), spent: 0 };
  snapshots.set(key, fresh);
  return exploreIn(fresh, specifier, importer);
}

/** The graph from a file itself, as an ES module. */
export const exploreFile = (path: string): GraphNode | undefined =>
  explore(`./${encodeURIComponent(basename(path))}`, path, "import");

function installedPath(specifier: string, path: string): string | undefined {
  const file = /^.*[\\/]node_modules[\\/](.*\.[cm]?js)$/s.exec(path)?.[1]?.replaceAll("\\", "/");
  return file?.startsWith(`${packageNameOf(specifier)}/`) ? file : undefined;
}

/** Looks at what lies under an import. Undefined if the target cannot be found, which may be only for now. */
export function scan(specifier: string, importer: string, condition: Condition): Scan | undefined {
  const root = explore(specifier, importer, condition);
  // The resolver takes a package's word for its own files.
  if (!root?.component || (root.isSettled && !root.facts)) return undefined;
  const { reachesAsync, reachesMissing, overLimit } = root.component;
  const isPlainProjectFile =
    !isInNodeModules(root.path) && !isTypeScript(root.path) && root.facts?.mentionsCommonJS === false;
  return {
    chainToTLA: reachesAsync ? findPath(root, isAsync, ({ target }) => !!target.component?.reachesAsync) : undefined,
    cyclic: importsBack(root, importer, false),
    suspect: condition === "import" && (reachesMissing || (isPlainProjectFile && !!hasSyntaxError(root.path))),
    overLimit,
    installed: installedPath(specifier, root.path),
  };
}

/** Whether the target and the importer are in one cycle, counting deferred imports. */
export function isInCycle(specifier: string, importer: string): boolean {
  const root = explore(specifier, importer, "import", isInNodeModules(importer));
  return root !== undefined && importsBack(root, importer, true);
}

export function cycleRiskOf(specifier: string, importer: string, condition: Condition): CycleRisk | undefined {
  const root = explore(specifier, importer, condition, isInNodeModules(importer));
  return root && findCycleRisk(root, importer);
}
