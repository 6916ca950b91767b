// What lies under a deferred import, for a bundler that cannot say so itself. The files are read from the disk.
import { isBuiltin } from "node:module";
import { limitMessage } from "../../plan/scan-warnings.js";
import { ModuleGraph } from "../../scan/module-graph.js";
import type { GraphNode } from "../../scan/nodes.js";
import { relativePath } from "../../specifiers.js";
import type { Bundler } from "./bundler.js";
import { labelOf } from "./labels.js";
import type { ResolverCache } from "./resolver-cache.js";

/** Lasts for as long as no file changes. */
export class Scanner {
  readonly #withPackages: ModuleGraph;
  readonly #project: ModuleGraph;
  readonly #checked = new Set<GraphNode>();
  readonly #externals = new Set<string>();

  constructor(
    readonly answers: ResolverCache,
    keepsUnusedImports = false,
  ) {
    this.#withPackages = new ModuleGraph({ entersPackages: true, keepsUnusedImports });
    this.#project = new ModuleGraph({ entersPackages: false, keepsUnusedImports });
  }

  /** @param entersPackages False where only cycles matter. */
  explore({ resolve }: Bundler, path: string, entersPackages = true): Promise<GraphNode> {
    return (entersPackages ? this.#withPackages : this.#project).exploreAsync(path, resolve);
  }

  /** Says what keeps an import from being wholly deferred, once for each cause. */
  warnOfLimits(bundler: Bundler, specifier: string, target: GraphNode): void {
    const pending = [target];
    for (const node of pending) {
      if (this.#checked.has(node)) continue;
      this.#checked.add(node);
      if (node.isOverLimit) return bundler.warn(limitMessage(specifier));
      if (node.summary?.outline.isTooLarge)
        bundler.warn(limitMessage(specifier, relativePath(bundler.root, node.path)));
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
