// What a bundler must do for one deferred import. Only the way to put off a module is each bundler's own.
import { isBuiltin } from "node:module";
import { findCycleRisk, type CycleRisk } from "../graph/cycles.js";
import { limitMessage, TOO_MANY, tooLarge } from "../graph/module-facts.js";
import { ModuleGraph } from "../graph/module-graph.js";
import { isAsync, type Edge, type FoundFile, type GraphNode, type Resolution } from "../graph/nodes.js";
import { importsBack } from "../graph/paths.js";
import type { DeferredTarget } from "./generated.js";
import { kindOfPath } from "../specifiers.js";
import type { ScanningBundler } from "./bundler.js";

/** A module that cannot be put off, or a Wasm source that has to be fetched. */
export interface Early {
  resource: string;
  isSource: boolean;
}

export interface Plan {
  /** What to load where the import stands, in the proposal's order. */
  early: Early[];
  /** The target imports the importer, with no deferred import on the way. */
  cyclic: boolean;
  warnings: string[];
}

const NOTHING_BELOW: Plan = { early: [], cyclic: false, warnings: [] };

/** Many imports share what is below them. */
const graphs = new WeakMap<object, ModuleGraph>();

function graphOf({ build }: ScanningBundler): ModuleGraph {
  if (!graphs.has(build)) graphs.set(build, new ModuleGraph(true));
  return graphs.get(build) as ModuleGraph;
}

export function explore(bundler: ScanningBundler, path: string): Promise<GraphNode> {
  return graphOf(bundler).exploreAsync(path, (...request) => bundler.resolve(...request));
}

export function nodesUnder(...roots: GraphNode[]): Set<GraphNode> {
  const nodes = new Set(roots);
  for (const { edges } of nodes) for (const { target, phase } of edges) if (phase !== "source") nodes.add(target);
  return nodes;
}

async function watchAll(bundler: ScanningBundler, nodes: Set<GraphNode>): Promise<void> {
  for (const { path, missing } of nodes) {
    bundler.watch(path);
    // Only whoever has tried to resolve it is told when it appears.
    for (const specifier of missing) await bundler.resolve(specifier, path);
  }
}

/** Says what keeps the import from being wholly deferred, if anything does. */
function warningsOf(bundler: ScanningBundler, specifier: string, nodes: Set<GraphNode>): string[] {
  const warnings: string[] = [];
  for (const { path, facts, externals, isOverLimit } of nodes) {
    if (isOverLimit) return [limitMessage(specifier, TOO_MANY)];
    if (facts?.tooLarge) warnings.push(limitMessage(specifier, tooLarge(bundler.fromRoot(path))));
    for (const { specifier: name, type, loads } of externals) {
      if (loads === "on demand" || isBuiltin(name)) continue;
      const what = loads === "async" ? bundler.fromRoot(path) : `"${name}"`;
      warnings.push(
        `Under the deferred import ${bundler.label(specifier)}, ${what} is evaluated at start-up: "${name}" is an ` +
          `external of type "${type}", which cannot be loaded synchronously. Bundle it, or make it a CommonJS external.`,
      );
    }
  }
  return warnings;
}

/** The proposal's GatherAsynchronousTransitiveDependencies, at build time. */
function gatherEarly(bundler: ScanningBundler, first: Edge, isStatic: boolean): Early[] {
  const early = new Map<string, Early>();
  // A static importer is evaluating already.
  const seen = new Set(isStatic ? [bundler.importer] : []);
  const pending = [first];
  for (let edge; (edge = pending.pop());) {
    const { target, resource, phase } = edge;
    const isSource = phase === "source";
    if (isSource) {
      if (kindOfPath(target.path) === "wasm" && bundler.streamsWasm)
        early.set(`source ${resource}`, { resource, isSource });
    } else if (!seen.has(target.path) && (target.component?.reachesAsync || target.component?.reachesForeign)) {
      seen.add(target.path);
      if (isAsync(target)) early.set(resource, { resource, isSource });
      else pending.push(...[...target.edges].reverse());
    }
  }
  return [...early.values()];
}

async function planDeferred(
  bundler: ScanningBundler,
  { specifier, byOption }: DeferredTarget,
  { path, resource = path }: FoundFile,
  isStatic: boolean,
): Promise<Plan> {
  const target = await explore(bundler, path);
  const nodes = nodesUnder(target);
  await watchAll(bundler, nodes);
  return {
    early:
      // Babel cannot see the bundler's aliases.
      byOption && findCycleRisk(target, bundler.importer)
        ? [{ resource, isSource: false }]
        : gatherEarly(bundler, { target, specifier, resource, phase: "defer" }, isStatic),
    cyclic: isStatic && importsBack(target, bundler.importer, false),
    warnings: warningsOf(bundler, specifier, nodes),
  };
}

export interface Planned extends DeferredTarget, Plan {
  resolved: Resolution;
}

export function planAll(bundler: ScanningBundler, targets: DeferredTarget[], isStatic: boolean): Promise<Planned[]> {
  return Promise.all(
    targets.map(async (target) => {
      const resolved = await bundler.resolve(target.specifier);
      const plan = resolved?.path ? await planDeferred(bundler, target, resolved, isStatic) : NOTHING_BELOW;
      return { ...target, ...plan, resolved };
    }),
  );
}

/** For the imports that the `defer` option names, by specifier. */
export async function findCycleRisks(
  bundler: ScanningBundler,
  specifiers: string[],
): Promise<Map<string, CycleRisk | undefined>> {
  const riskOf = async (specifier: string): Promise<CycleRisk | undefined> => {
    const path = (await bundler.resolve(specifier))?.path;
    return path === undefined ? undefined : findCycleRisk(await explore(bundler, path), bundler.importer, true);
  };
  return new Map(await Promise.all(specifiers.map(async (each) => [each, await riskOf(each)] as const)));
}
