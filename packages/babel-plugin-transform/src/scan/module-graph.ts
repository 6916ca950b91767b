// The one walker of static imports. Whoever uses it brings the resolver: Node's rules, or a bundler's own.
import { isInNodeModules, isRelative, isTypeScript, type Phase } from "../specifiers.js";
import { closeComponents } from "./components.js";
import { factsOf, MAX_MODULES, readFacts } from "./module-facts.js";
import type { GraphNode, Resolution } from "./nodes.js";
import { getOrCreate } from "../memo.js";

export type Resolve<Result = Resolution> = (specifier: string, importer: string) => Result;

interface Request {
  importer: GraphNode;
  specifier: string;
  phase: Phase;
}

/** The static imports of a source tree at one moment. Each file is read and summed up once. */
export class ModuleGraph {
  readonly #nodes = new Map<string, GraphNode>();
  readonly #seen = new Set<GraphNode>();
  #lastWalk: Promise<unknown> = Promise.resolve();

  /** @param entersPackages False where only cycles matter, since no package imports its user. */
  constructor(private readonly entersPackages: boolean) {}

  explore(path: string, resolve: Resolve): GraphNode {
    const walk = this.#walk(path);
    let step = walk.next();
    while (!step.done) step = walk.next(step.value.map(({ specifier, importer }) => resolve(specifier, importer.path)));
    return step.value;
  }

  /** Walks take turns, so that none meets a file that another has only half read. */
  exploreAsync(path: string, resolve: Resolve<Promise<Resolution>>): Promise<GraphNode> {
    const known = this.#nodes.get(path);
    if (known?.component) return Promise.resolve(known);
    const run = async (): Promise<GraphNode> => {
      const walk = this.#walk(path);
      let step = walk.next();
      while (!step.done)
        step = walk.next(
          await Promise.all(step.value.map(({ specifier, importer }) => resolve(specifier, importer.path))),
        );
      return step.value;
    };
    return (this.#lastWalk = this.#lastWalk.then(run, run));
  }

  /** Goes down one level at a time, and yields the requests of each to be resolved. */
  *#walk(path: string): Generator<Request[], GraphNode, Resolution[]> {
    const root = this.#node(path);
    const limit = this.#seen.size + MAX_MODULES;
    for (let level = [root]; level.length > 0;) {
      const requests = level.flatMap((node) => this.#read(node, limit));
      const resolutions = yield requests;
      level = requests.flatMap((request, index) => this.#link(request, resolutions[index]) ?? []);
    }
    closeComponents(root);
    return root;
  }

  #node(path: string, assumeUnchanged = false): GraphNode {
    return getOrCreate(this.#nodes, path, () => ({
      path,
      assumeUnchanged,
      edges: [],
      externals: [],
      missing: [],
    }));
  }

  #read(node: GraphNode, limit: number): Request[] {
    if (this.#seen.has(node)) return [];
    node.isOverLimit = this.#seen.size >= limit;
    this.#seen.add(node);
    if (node.isOverLimit || (!this.entersPackages && isInNodeModules(node.path))) return [];
    node.facts = node.assumeUnchanged ? readFacts(node.path) : factsOf(node.path);
    return node.facts?.requests.map(({ specifier, phase }) => ({ importer: node, specifier, phase })) ?? [];
  }

  /** Returns the file to go on to, if there is one. */
  #link({ importer, specifier, phase }: Request, found: Resolution): GraphNode | undefined {
    const isFollowed = phase !== "source";
    if (found?.path !== undefined) {
      const target = this.#node(found.path, found.assumeUnchanged);
      importer.edges.push({ target, specifier, phase, resource: found.resource ?? found.path });
      return isFollowed ? target : undefined;
    }
    if (found?.loadsFirst && isFollowed) importer.externals.push(specifier);
    // In TypeScript it may name types alone.
    if (!found && isFollowed && isRelative(specifier) && !isTypeScript(importer.path)) importer.missing.push(specifier);
    return undefined;
  }
}
