// The one walker of imports. Whoever uses it brings the resolver: the host's own, where there is one to ask.
import { isBuiltin } from "node:module";
import { getOrCreate } from "../memo.js";
import { isInNodeModules, isRelative, isTypeScript, type Phase } from "../specifiers.js";
import type { FoundImport } from "../syntax/find-imports.js";
import { closeComponents } from "./components.js";
import { isAsync, newNode, type GraphNode, type Resolution } from "./nodes.js";
import { newSummary, summaryAt } from "./summaries.js";
import { createSettingsReader } from "./tsconfig.js";

export const MAX_MODULES = 100_000;

export type Resolve<Result = Resolution> = (specifier: string, importer: string) => Result;

export interface GraphRules {
  /** False where only cycles matter, since no package imports its user. */
  entersPackages: boolean;
  /** If not, tsconfig.json may still say so. */
  keepsUnusedImports?: boolean;
  copiesReexports?: boolean;
  /** It looks for phase imports before a bundler meets them. So it follows import calls and sources, and finds no cycles. */
  looksAhead?: boolean;
}

interface Request {
  importer: GraphNode;
  specifier: string;
  phase: Phase;
}

/** The imports of a source tree at one moment. */
export class ModuleGraph {
  readonly #nodes = new Map<string, GraphNode>();
  readonly #seen = new Set<GraphNode>();
  readonly #settingsOf = createSettingsReader();
  #lastWalk: Promise<unknown> = Promise.resolve();

  constructor(private readonly rules: GraphRules) {}

  explore(path: string, resolve: Resolve): GraphNode {
    const root = this.nodeAt(path);
    if (root.component) return root;
    const walk = this.#walk([root]);
    for (let step = walk.next(); !step.done;)
      step = walk.next(step.value.map(({ specifier, importer }) => resolve(specifier, importer.path)));
    return root;
  }

  async exploreAsync(path: string, resolve: Resolve<Promise<Resolution>>): Promise<GraphNode> {
    const root = this.nodeAt(path);
    if (!root.component) await this.readAsync([path], resolve);
    return root;
  }

  /** Gives the files that it had not read before. Walks take turns, so that none meets a file that another has half read. */
  readAsync(paths: string[], resolve: Resolve<Promise<Resolution>>): Promise<GraphNode[]> {
    const run = async (): Promise<GraphNode[]> => {
      const walk = this.#walk(paths.map((path) => this.nodeAt(path)));
      let step = walk.next();
      while (!step.done)
        step = walk.next(
          await Promise.all(step.value.map(({ specifier, importer }) => resolve(specifier, importer.path))),
        );
      return step.value;
    };
    return (this.#lastWalk = this.#lastWalk.then(run, run));
  }

  /** Has the next walk from that file read it again. */
  forget(path: string): void {
    const node = this.#nodes.get(path);
    if (node && this.#seen.delete(node)) node.edges = [];
  }

  nodeAt(path: string, assumeUnchanged = false): GraphNode {
    return getOrCreate(this.#nodes, path, () => {
      const node = Object.assign(newNode(path), { assumeUnchanged, copiesReexports: this.rules.copiesReexports });
      if (isTypeScript(path))
        node.keepsUnusedImports = () => this.rules.keepsUnusedImports || !!this.#settingsOf(path)?.keepsUnusedImports;
      return node;
    });
  }

  /** Goes down one level at a time, and yields the requests of each to be resolved. */
  *#walk(roots: GraphNode[]): Generator<Request[], GraphNode[], Resolution[]> {
    const fresh: GraphNode[] = [];
    for (let level = roots; level.length > 0;) {
      const requests: Request[] = [];
      for (const node of level) {
        if (this.#seen.has(node)) continue;
        this.#seen.add(node);
        node.isOverLimit = fresh.push(node) > MAX_MODULES;
        this.#read(node, requests);
      }
      const resolutions = yield requests;
      level = [];
      requests.forEach((request, index) => this.#link(request, resolutions[index], level));
    }
    if (!this.rules.looksAhead) roots.forEach(closeComponents);
    return fresh;
  }

  #read(importer: GraphNode, requests: Request[]): void {
    const { path } = importer;
    if (importer.isOverLimit || (!this.rules.entersPackages && isInNodeModules(path))) return;
    const summary = (importer.summary = importer.assumeUnchanged ? newSummary(path) : summaryAt(path));
    const found: { specifier?: string; phase: Phase }[] | undefined = this.rules.looksAhead
      ? summary?.lookAhead.imports
      : summary?.outline.requests;
    for (const { specifier, phase } of found ?? []) if (specifier) requests.push({ importer, specifier, phase });
    // Now, while its text is at hand. A graph that leaves out packages cannot tell anyway, and so does not ask.
    importer.isAsync = this.rules.entersPackages && isAsync(importer);
  }

  /** @param next Gets the file to go on to, if there is one. */
  #link({ importer, specifier, phase }: Request, found: Resolution, next: GraphNode[]): void {
    const isFollowed = phase !== "source" || this.rules.looksAhead;
    if (!found && !isBuiltin(specifier)) importer.unresolved ??= specifier;
    if (found?.path !== undefined) {
      const target = this.nodeAt(found.path, found.assumeUnchanged);
      importer.edges.push({ target, specifier, phase, resource: found.resource ?? found.path });
      if (isFollowed) next.push(target);
    } else if (found?.loadsFirst && isFollowed) importer.externals.push(specifier);
    // In TypeScript it may name types alone.
    else if (!found && isFollowed && isRelative(specifier) && !isTypeScript(importer.path))
      importer.missing.push(specifier);
  }
}

/** For a node of a graph that looks ahead: each import, with its target if that is known. */
export function importsAhead({ summary, edges }: GraphNode): (FoundImport & { target: GraphNode | undefined })[] {
  const targets = new Map<unknown, GraphNode>(edges.map(({ specifier, target }) => [specifier, target]));
  return summary?.lookAhead.imports.map((each) => ({ ...each, target: targets.get(each.specifier) })) ?? [];
}
