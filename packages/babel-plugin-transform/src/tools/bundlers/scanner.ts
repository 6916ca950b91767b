// What lies under a deferred import, for a bundler that cannot say so itself. The files are read from the disk.
import { isBuiltin } from "node:module";
import { limitMessage, TOO_MANY_REASON, tooLargeReason } from "../../scan/module-facts.js";
import { ModuleGraph } from "../../scan/module-graph.js";
import type { GraphNode, Resolution } from "../../scan/nodes.js";
import { labelOf, type Bundler } from "./bundler.js";
import { getOrCreate } from "../../memo.js";
import { relativePath } from "../../specifiers.js";

/** Lasts for as long as no file changes. */
export class Scanner {
  readonly #graph = new ModuleGraph(true);
  readonly #resolved = new Map<string, Promise<Resolution>>();
  readonly #checked = new Set<GraphNode>();
  readonly #externals = new Set<string>();

  /** Asks once for each folder and specifier. */
  resolve(key: string, ask: () => Promise<Resolution>): Promise<Resolution> {
    return getOrCreate(this.#resolved, key, ask);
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
      if (node.isOverLimit) return bundler.warn(limitMessage(specifier, TOO_MANY_REASON));
      if (node.facts?.isTooLarge)
        bundler.warn(limitMessage(specifier, tooLargeReason(relativePath(bundler.root, node.path))));
      for (const name of node.externals) {
        if (isBuiltin(name) || this.#externals.has(name)) continue;
        this.#externals.add(name);
        bundler.warn(
          `Under the deferred import ${labelOf(bundler, specifier)}, "${name}" is evaluated at start-up: it is an ` +
            "external, which ES module output cannot load synchronously. Bundle it, or build CommonJS.",
        );
      }
      for (const edge of node.edges) if (edge.phase !== "source") pending.push(edge.target);
    }
  }
}
