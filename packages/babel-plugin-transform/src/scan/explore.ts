// The graph under an import, by Node's rules. It is kept from one compiled file to the next, while it looks current.
import { basename } from "node:path";
import { isInNodeModules } from "../specifiers.js";
import { factsOf } from "./module-facts.js";
import { ModuleGraph, type Resolve } from "./module-graph.js";
import type { GraphNode } from "./nodes.js";
import { createResolver, type Condition } from "./resolve.js";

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
