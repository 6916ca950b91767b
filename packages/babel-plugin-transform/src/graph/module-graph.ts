import { dirname, join, sep } from "node:path";
import { isInNodeModules, isRelative, isTypeScript } from "../specifiers.js";
import { factsOf, MAX_MODULES, readFacts, type ModuleFacts } from "./module-facts.js";
import { resolveFile, type Condition } from "./resolve.js";

const PLAIN_SPECIFIER = /^\.\.?\/[^%?#]*\.m?js$/;

/** What holds of a cycle of modules, or a single one, and of everything below it. */
export interface Component {
  reachesTLA: boolean;
  /** A relative import names no file. */
  reachesMissing: boolean;
  /** A file that was too large to read, or true if there were too many. */
  overLimit?: string | true;
}

export interface GraphNode {
  path: string;
  /** It was reached from another file of its package. */
  inPackage: boolean;
  facts: ModuleFacts | undefined;
  edges: { target: GraphNode; specifier: string; deferred: boolean }[];
  missing: string[];
  /** Set once all below it has been explored. */
  component?: Component;
  index?: number;
  lowLink: number;
}

/** Node 22 cannot load an ordinary import of Wasm synchronously, any more than top-level await. */
export function isAsync({ path, facts }: GraphNode): boolean {
  return facts?.awaitsAt !== undefined || path.endsWith(".wasm");
}

/** The static imports of a source tree at one moment. Each file is read and summed up once. */
export class ModuleGraph {
  readonly #nodes = new Map<string, GraphNode>();
  readonly #resolved = new Map<string, string | undefined>();
  #count = 0;

  /** With "require" only cycles matter, and no package imports its user. */
  constructor(readonly condition: Condition) {}

  resolve(specifier: string, importer: string): string | undefined {
    const key = `${dirname(importer)}\0${specifier}`;
    // What is missing may be generated at any moment.
    let path = this.#resolved.get(key);
    if (path === undefined) this.#resolved.set(key, (path = resolveFile(specifier, importer, this.condition)));
    return path;
  }

  #node(path: string, inPackage = false): GraphNode {
    let node = this.#nodes.get(path);
    if (!node)
      this.#nodes.set(path, (node = { path, inPackage, facts: undefined, edges: [], missing: [], lowLink: 0 }));
    return node;
  }

  #expand(node: GraphNode, overLimit: boolean): void {
    node.index = node.lowLink = this.#count++;
    if (overLimit || (this.condition === "require" && isInNodeModules(node.path))) return;
    // A package's files are many and seldom change, so they are read without a look at the disk beforehand.
    node.facts = node.inPackage ? readFacts(node.path) : factsOf(node.path);
    const directory = dirname(node.path);
    const isPlain = node.inPackage || isInNodeModules(node.path);
    for (const { specifier, phase } of node.facts?.requests ?? []) {
      if (phase === "source") continue;
      if (isPlain && PLAIN_SPECIFIER.test(specifier)) {
        const sibling =
          specifier.lastIndexOf("/") === 1 ? directory + sep + specifier.slice(2) : join(directory, specifier);
        node.edges.push({ target: this.#node(sibling, true), specifier, deferred: phase === "defer" });
        continue;
      }
      const path = this.resolve(specifier, node.path);
      if (path) node.edges.push({ target: this.#node(path), specifier, deferred: phase === "defer" });
      // In TypeScript it may name types alone.
      else if (isRelative(specifier) && !isTypeScript(node.path)) node.missing.push(specifier);
    }
  }

  /** Tarjan's algorithm, without recursion. */
  explore(path: string): GraphNode {
    const root = this.#node(path);
    const limit = this.#count + MAX_MODULES;
    const open: GraphNode[] = [];
    const frames: { node: GraphNode; next: number }[] = [];
    const enter = (node: GraphNode): void => {
      this.#expand(node, this.#count >= limit);
      open.push(node);
      frames.push({ node, next: 0 });
    };

    if (!root.component) enter(root);
    for (let frame; (frame = frames[frames.length - 1]);) {
      const { node } = frame;
      const target = node.edges[frame.next]?.target;
      if (!target) {
        frames.pop();
        if (node.lowLink === node.index) closeComponent(open.splice(open.lastIndexOf(node)), limit);
      } else if (target.index === undefined) {
        enter(target);
      } else {
        if (!target.component) node.lowLink = Math.min(node.lowLink, target.lowLink);
        frame.next++;
      }
    }
    return root;
  }
}

function closeComponent(members: GraphNode[], limit: number): void {
  const component: Component = { reachesTLA: false, reachesMissing: false };
  for (const member of members) {
    member.component = component;
    component.reachesTLA ||= isAsync(member);
    component.reachesMissing ||= member.missing.length > 0;
    if (member.facts?.tooLarge) component.overLimit ??= member.path;
    if ((member.index ?? 0) >= limit) component.overLimit = true;
    for (const { target } of member.edges) {
      component.reachesTLA ||= !!target.component?.reachesTLA;
      component.reachesMissing ||= !!target.component?.reachesMissing;
      component.overLimit ??= target.component?.overLimit;
    }
  }
}
