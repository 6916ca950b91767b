import { isBuiltin } from "node:module";
import { dirname } from "node:path";
import { factsOf, limitMessage, MAX_MODULES, TOO_MANY, tooLarge } from "../../graph/module-facts.js";
import { mayBeDropped } from "../../graph/type-imports.js";
import { isInNodeModules, kindOfPath, relativeSpecifier } from "../../specifiers.js";
import type { Bundler, Resolved } from "./bundler.js";
import { ASYNC_EXTERNALS, externalTypeOf, HOISTED_EXTERNALS } from "./externals.js";

interface Edge extends Resolved {
  specifier: string;
  phase: "evaluation" | "defer" | "source";
}

interface FileNode {
  isAsync: boolean;
  tooLarge: boolean;
  edges: Edge[];
  externals: { specifier: string; type: string }[];
  /** Something did not resolve, and only the run that tried is told when it appears. */
  incomplete: boolean;
}

export interface Below {
  /** Requests for the modules that must be evaluated first, in the proposal's order. */
  asyncRequests: string[];
  /** The target imports the importer, with no deferred import on the way. */
  cyclic: boolean;
  warnings: string[];
}

/** Files do not change within a compilation, and many imports share what is below them. */
const compilations = new WeakMap<object, Map<string, Promise<FileNode>>>();

async function readNode(bundler: Bundler, path: string): Promise<FileNode> {
  const facts = factsOf(path);
  const node: FileNode = {
    isAsync: facts?.awaitsAt !== undefined,
    tooLarge: !!facts?.tooLarge,
    edges: [],
    externals: [],
    incomplete: false,
  };
  // The bundler's own Wasm modules are async.
  if (kindOfPath(path) === "wasm") node.isAsync = true;
  const edges = (facts?.requests ?? []).map(async ({ specifier, phase }) => {
    const external = await externalTypeOf(bundler, specifier);
    if (external) {
      if (phase !== "source" && !isBuiltin(specifier)) node.externals.push({ specifier, type: external });
      node.isAsync ||= phase !== "source" && ASYNC_EXTERNALS.includes(external);
      return [];
    }
    const resolved = await bundler.resolve(specifier, dirname(path));
    if (!resolved && specifier.startsWith(".")) node.incomplete = true;
    return resolved ? [{ ...resolved, specifier, phase }] : [];
  });
  node.edges = (await Promise.all(edges)).flat();
  return node;
}

async function nodeOf(bundler: Bundler, path: string): Promise<FileNode> {
  const compilation = bundler.loader._compilation ?? bundler;
  const nodes = compilations.get(compilation) ?? new Map<string, Promise<FileNode>>();
  compilations.set(compilation, nodes);

  const key = `${bundler.origin.interop ? "require" : "import"} ${path}`;
  const cached = await nodes.get(key);
  if (cached && !cached.incomplete) return cached;
  const reading = readNode(bundler, path);
  nodes.set(key, reading);
  return reading;
}

/** Reads the files under a target, and has the bundler run the loader again when one changes. */
async function readGraph(bundler: Bundler, target: Resolved): Promise<Map<string, FileNode>> {
  const graph = new Map<string, FileNode>();
  let frontier = [target.path];
  while (frontier.length > 0 && graph.size + frontier.length <= MAX_MODULES) {
    await Promise.all(frontier.map(async (path) => graph.set(path, await nodeOf(bundler, path))));
    const next = frontier
      .flatMap((path) => graph.get(path)?.edges ?? [])
      .filter(({ path, phase }) => phase !== "source" && !graph.has(path));
    for (const path of frontier) bundler.loader.addDependency(path);
    frontier = [...new Set(next.map(({ path }) => path))];
  }

  return graph;
}

/** Says what keeps the import from being wholly deferred, if anything does. */
function warningsOf(bundler: Bundler, specifier: string, graph: Map<string, FileNode>): string[] {
  const warnings: string[] = [];
  for (const [path, { edges, externals, tooLarge: isTooLarge }] of graph) {
    if (edges.some((edge) => edge.phase !== "source" && !graph.has(edge.path)))
      return [limitMessage(specifier, TOO_MANY)];
    if (isTooLarge) warnings.push(limitMessage(specifier, tooLarge(bundler.fromRoot(path))));
    for (const external of externals) {
      const what = ASYNC_EXTERNALS.includes(external.type)
        ? `${bundler.fromRoot(path)} is`
        : HOISTED_EXTERNALS.includes(external.type) && `"${external.specifier}" is`;
      if (!what) continue;
      warnings.push(
        `Under the deferred import ${bundler.label(specifier)}, ${what} evaluated at start-up: "${external.specifier}" is an ` +
          `external of type "${external.type}", which cannot be loaded synchronously. Bundle it, or make it a CommonJS external.`,
      );
    }
  }
  return warnings;
}

function importsEagerly(graph: Map<string, FileNode>, target: string, goal: string): boolean {
  if (!graph.has(goal)) return false;
  const reached = new Set([target]);
  for (const path of reached) {
    for (const edge of graph.get(path)?.edges ?? [])
      if (edge.phase === "evaluation" && !mayBeDropped(path, edge.specifier)) reached.add(edge.path);
  }
  return reached.has(goal);
}

/** The proposal's GatherAsynchronousTransitiveDependencies, at build time. */
export async function lookBelow(
  bundler: Bundler,
  specifier: string,
  target: Resolved,
  isStatic: boolean,
): Promise<Below> {
  // CommonJS waits for nothing, and no package is in a cycle with its user.
  if (bundler.origin.interop && isInNodeModules(target.path)) return { asyncRequests: [], cyclic: false, warnings: [] };
  const graph = await readGraph(bundler, target);
  const asyncRequests = new Set<string>();
  // A static importer is evaluating already.
  const seen = new Set(isStatic ? [bundler.importer] : []);

  const pending: Edge[] = [{ ...target, specifier, phase: "defer" }];
  for (let edge; (edge = pending.pop());) {
    const { path, resource, phase } = edge;
    if (phase === "source") {
      if (kindOfPath(path) === "wasm" && bundler.streamsWasm)
        asyncRequests.add(bundler.request({ make: "wasm" }, { resource }));
    } else if (!seen.has(path)) {
      seen.add(path);
      const node = graph.get(path);
      if (node?.isAsync) asyncRequests.add(relativeSpecifier(bundler.directory, resource));
      else pending.push(...[...(node?.edges ?? [])].reverse());
    }
  }
  return {
    asyncRequests: [...asyncRequests],
    warnings: warningsOf(bundler, specifier, graph),
    cyclic: isStatic && importsEagerly(graph, target.path, bundler.importer),
  };
}
