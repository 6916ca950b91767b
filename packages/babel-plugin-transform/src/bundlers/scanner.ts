// What lies under a deferred import, for a bundler that cannot say so itself. The files are read from the disk.
import { isBuiltin } from "node:module";
import { limitMessage, TOO_MANY, tooLarge } from "../graph/module-facts.js";
import { readExportNames, type FileExports } from "../graph/module-exports.js";
import { ModuleGraph } from "../graph/module-graph.js";
import type { GraphNode, Resolution } from "../graph/nodes.js";
import type { Bundler } from "./bundler.js";

/** Lasts for as long as no file changes. */
export class Scanner {
  readonly #graph = new ModuleGraph(true);
  readonly #resolved = new Map<string, Promise<Resolution>>();
  readonly #checked = new Set<GraphNode>();
  readonly #externals = new Set<string>();

  /** Asks once for each folder and specifier. */
  resolve(key: string, ask: () => Promise<Resolution>): Promise<Resolution> {
    if (!this.#resolved.has(key)) this.#resolved.set(key, ask());
    return this.#resolved.get(key) as Promise<Resolution>;
  }

  explore(path: string, resolve: (specifier: string, importer: string) => Promise<Resolution>): Promise<GraphNode> {
    return this.#graph.exploreAsync(path, resolve);
  }

  /** Says what keeps an import from being wholly deferred, once for each cause. */
  warnOfLimits(bundler: Bundler, specifier: string, target: GraphNode): void {
    const pending = [target];
    for (const node of pending) {
      if (this.#checked.has(node)) continue;
      this.#checked.add(node);
      if (node.isOverLimit) return bundler.warn(limitMessage(specifier, TOO_MANY));
      if (node.facts?.tooLarge) bundler.warn(limitMessage(specifier, tooLarge(bundler.fromRoot(node.path))));
      for (const { specifier: name, loads } of node.externals) {
        if (loads === "on demand" || isBuiltin(name) || this.#externals.has(name)) continue;
        this.#externals.add(name);
        bundler.warn(
          `Under the deferred import ${bundler.label(specifier)}, "${name}" is evaluated at start-up: it is an ` +
            "external, which ES module output cannot load synchronously. Bundle it, or build CommonJS.",
        );
      }
      for (const edge of node.edges) if (edge.phase !== "source") pending.push(edge.target);
    }
  }
}

const exportsOf = new WeakMap<GraphNode, FileExports>();

/** False where the module is an ES module that plainly has no such export. */
export function mayExport(target: GraphNode, name: string): boolean {
  const reached = new Set([target]);
  for (const node of reached) {
    const { path, facts, edges } = node;
    if (!facts?.hasModuleSyntax) return true;
    if (!exportsOf.has(node)) exportsOf.set(node, readExportNames(path));
    const { names, stars } = exportsOf.get(node) as FileExports;
    if (names.has(name)) return true;
    for (const star of name === "default" ? [] : stars) {
      const edge = edges.find(({ specifier }) => specifier === star);
      if (!edge) return true;
      reached.add(edge.target);
    }
  }
  return false;
}
