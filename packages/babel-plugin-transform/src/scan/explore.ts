// The disk as Babel's plugin sees it. That is kept from one compiled file to the next, while it looks current.
import { isBuiltin } from "node:module";
import { dirname } from "node:path";
import { getOrCreate, memoize } from "../memo.js";
import type { RunningHost } from "../options.js";
import { isInNodeModules, normalPath } from "../specifiers.js";
import { realPath, stat } from "./disk.js";
import { ModuleGraph, type GraphRules, type Resolve } from "./module-graph.js";
import type { GraphNode } from "./nodes.js";
import { createLookUp, createResolver, fileInPackage, type Condition } from "./resolve.js";
import { summaryAt } from "./summaries.js";

/** Checking a whole graph for every import would be quadratic. So the nearest project files are checked each time, and the rest expire. */
const FILES_ALWAYS_CHECKED = 32;
const MIN_LIFETIME_MS = 2000;
const LIFETIME_PER_MS_SPENT = 20;

export interface ScanRules extends GraphRules, RunningHost {
  condition: Condition;
}

class Snapshot {
  readonly #graph: ModuleGraph;
  readonly #library: Resolve<string | undefined>;
  readonly #found = new Map<string, string | undefined>();
  readonly #createdAt = performance.now();
  #spent = 0;

  constructor(private readonly rules: ScanRules) {
    this.#graph = new ModuleGraph(rules);
    this.#library = createResolver(rules.condition, rules.conditions);
  }

  get hasExpired(): boolean {
    return performance.now() - this.#createdAt > Math.max(MIN_LIFETIME_MS, this.#spent * LIFETIME_PER_MS_SPENT);
  }

  resolve(specifier: string, importer: string): string | undefined {
    const key = `${dirname(importer)}\0${specifier}`;
    return getOrCreate(this.#found, key, () => {
      const path = this.rules.resolve?.(specifier, importer) ?? this.#library(specifier, importer);
      return path && normalPath(path);
    });
  }

  explore(path: string): GraphNode {
    const start = performance.now();
    const root = this.#graph.explore(path, (specifier, importer) => {
      const plain = this.rules.resolve ? undefined : fileInPackage(specifier, importer);
      const found = plain ? undefined : this.resolve(specifier, importer);
      return plain ?? (found === undefined ? undefined : { path: found });
    });
    this.#spent += performance.now() - start;
    return root;
  }
}

const snapshots = new Map<string, Snapshot>();

const keyOf = memoize(({ resolve, ...rest }: ScanRules) => `${!resolve} ${JSON.stringify(rest)}`);

function snapshotFor(rules: ScanRules, isStale?: boolean): Snapshot {
  const key = keyOf(rules);
  if (isStale || snapshots.get(key)?.hasExpired) snapshots.delete(key);
  return getOrCreate(snapshots, key, () => new Snapshot(rules));
}

const existsNow = (specifier: string, importer: string, rules: ScanRules): boolean =>
  !isBuiltin(specifier) && createLookUp(rules.condition, rules.conditions)(specifier, importer) !== undefined;

function looksCurrent(root: GraphNode, rules: ScanRules): boolean {
  const nearest = new Set([root]);
  for (const { path, summary, edges, missing } of nearest) {
    if (isInNodeModules(path)) continue;
    if (summary && summaryAt(path) !== summary) return false;
    if (missing.some((specifier) => existsNow(specifier, path, rules))) return false;
    for (const { target } of edges.slice(0, FILES_ALWAYS_CHECKED - nearest.size)) nearest.add(target);
  }
  return true;
}

/** Undefined for a built-in, and for what cannot be found. */
export function resolveFile(specifier: string, importer: string, rules: ScanRules): string | undefined {
  const path = snapshotFor(rules).resolve(specifier, importer);
  const isStale = path === undefined ? existsNow(specifier, importer, rules) : !isInNodeModules(path) && !stat(path);
  return isStale ? snapshotFor(rules, true).resolve(specifier, importer) : path;
}

export function exploreFile(file: string, rules: ScanRules, path = realPath(file)): GraphNode {
  const root = snapshotFor(rules).explore(path);
  return looksCurrent(root, rules) ? root : snapshotFor(rules, true).explore(path);
}

/** The graph under an import. Undefined if the target cannot be found, which may be only for now. */
export function explore(specifier: string, importer: string, rules: ScanRules): GraphNode | undefined {
  const path = resolveFile(specifier, importer, rules);
  return path === undefined ? undefined : exploreFile(path, rules, path);
}
