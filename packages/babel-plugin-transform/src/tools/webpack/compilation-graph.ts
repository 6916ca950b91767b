// The static and deferred imports among a compilation's modules, as the bundler has resolved them.
import { isBuiltin } from "node:module";
import type { Compilation, Dependency, Module } from "webpack";
import { closeComponents } from "../../scan/components.js";
import { newSummary, summaryAt } from "../../scan/summaries.js";
import { newNode, type Edge, type GraphNode } from "../../scan/nodes.js";
import { memoize } from "../../memo.js";
import type { DeferredTarget } from "../../plan/generated.js";
import { asyncExternalType, isCyclesModule, ownLoaderOf, pathOf, waitIdOf, type CodeCache } from "./built-modules.js";
import { readGroupComment, type GroupComment } from "./group-comment.js";
import { targetListIn } from "../../babel/outputs/webpack/request.js";
import { readTargetList } from "../../babel/outputs/webpack/target-list.js";
import { isRspack } from "./versions.js";

/** By webpack's names, and rspack's. */
const isStatic = (type: string): boolean =>
  type.startsWith("harmony ") || type.startsWith("esm ") || type === "provided";
const REQUIRE = "cjs require";
const EAGER_IMPORT = "import() eager";

export interface DeferredEdge extends Edge {
  written: DeferredTarget;
  isProxied: boolean;
}

/** Deferred imports that stand together, and their wait module. */
export interface ImportGroup {
  wait: Module;
  importer: GraphNode;
  /** From the wait module's request, or from a comment in its importer. Undefined if another loader has removed that. */
  declared: GroupComment | undefined;
  /** If the wait module holds the targets: how the bundle knows it, and their list. */
  key?: string;
  list?: string;
  edges: DeferredEdge[];
}

const requestOf = (dependency: Dependency): string => (dependency as { request?: string }).request ?? "";

export class CompilationGraph {
  readonly groups: ImportGroup[] = [];
  readonly cyclesModules: Module[] = [];
  readonly #nodes = new Map<Module, GraphNode>();
  readonly #modules = new Map<GraphNode, Module>();
  #byIdentifier?: Map<string, Module>;

  constructor(
    readonly compilation: Compilation,
    readonly codes: CodeCache,
  ) {
    for (const module of compilation.modules) {
      if (isCyclesModule(module)) this.cyclesModules.push(module);
      if (waitIdOf(module) === undefined) continue;
      for (const { originModule } of compilation.moduleGraph.getIncomingConnections(module))
        if (originModule && !isCyclesModule(originModule)) this.#nodeOf(originModule);
    }
    // This goes on to the nodes that it adds.
    for (const [module, node] of this.#nodes) this.#link(module, node);
    for (const node of this.#nodes.values()) closeComponents(node);
  }

  moduleOf(node: GraphNode): Module {
    return this.#modules.get(node) as Module;
  }

  /** Whether the module accepts or declines the hot updates of some import. */
  readonly handlesHotUpdates = memoize((node: GraphNode): boolean =>
    this.moduleOf(node).dependencies.some(({ type }) => /hot\.(accept|decline)$/i.test(type)),
  );

  #nodeOf(module: Module): GraphNode {
    let node = this.#nodes.get(module);
    if (node) return node;
    const path = pathOf(module);
    // The code as it was written, which shows when each import is needed. Any import that is left was not a type's.
    node = Object.assign(newNode(path), { isAsync: this.#isAsync(module), summary: newSummary(path) });
    this.#nodes.set(module, node);
    this.#modules.set(node, module);
    return node;
  }

  /** In itself, and not through its imports. */
  #isAsync(module: Module): boolean {
    if (module.type === "webassembly/async" || asyncExternalType(module)) return true;
    if (!isRspack(this.compilation.compiler)) return !!module.buildMeta?.async;
    const { code, summary } = this.codes.of(module);
    return code.includes("await") && this.codes.isESModule(module) && summary.awaitsAt !== undefined;
  }

  /** By kind and specifier. */
  #importsOf(module: Module): Map<string, { type: string; specifier: string; target: Module | null }> {
    const imports = new Map<string, { type: string; specifier: string; target: Module | null }>();
    for (const dependency of module.dependencies) {
      const { type } = dependency;
      const specifier = (isStatic(type) || type === REQUIRE || type === EAGER_IMPORT) && requestOf(dependency);
      const key = `${isStatic(type) ? "import" : type} ${specifier}`;
      // One import has several dependencies, of which the bundler may have resolved only some.
      if (specifier && !imports.get(key)?.target)
        imports.set(key, { type, specifier, target: this.compilation.moduleGraph.getResolvedModule(dependency) });
    }
    return imports;
  }

  #link(module: Module, node: GraphNode): void {
    const imports = this.#importsOf(module);
    let commentEnd = 0;
    for (const { type, specifier, target } of imports.values()) {
      if (!target || type === EAGER_IMPORT) continue;
      const id = waitIdOf(target);
      const list = id && targetListIn(specifier);
      if (list) {
        const group = { wait: target, importer: node, declared: readTargetList(list), key: id, list };
        this.#addGroup(group, this.#importsOf(target));
      } else if (id !== undefined) {
        const found = readGroupComment(this.codes.of(module).code, id, commentEnd);
        commentEnd = found?.end ?? commentEnd;
        this.#addGroup({ wait: target, importer: node, declared: found }, imports);
      } else if (type === REQUIRE ? wasImport(module, node, specifier, target) : !isBuiltin(specifier)) {
        node.edges.push({ target: this.#nodeOf(target), specifier, resource: specifier, phase: "evaluation" });
      }
    }
  }

  #addGroup(group: Omit<ImportGroup, "edges">, imports: Map<string, { target: Module | null }>): void {
    const edges = (group.declared?.targets ?? []).flatMap((written): DeferredEdge[] => {
      const { specifier, interop, byOption } = written;
      const found = imports.get(`${interop ? REQUIRE : EAGER_IMPORT} ${specifier}`)?.target;
      if (!found) return [];
      const real = proxiedBy(found);
      const target = this.#nodeOf((real !== undefined && this.#find(real)) || found);
      // What the option has deferred must work wherever the ordinary import did.
      const phase = byOption ? "evaluation" : "defer";
      return [{ target, specifier, resource: specifier, phase, written, isProxied: real !== undefined }];
    });
    for (const edge of edges) group.importer.edges.push(edge);
    this.groups.push({ ...group, edges });
  }

  #find(identifier: string): Module | undefined {
    this.#byIdentifier ??= new Map([...this.compilation.modules].map((module) => [module.identifier(), module]));
    return this.#byIdentifier.get(identifier);
  }
}

/** With lazy compilation, rspack puts a proxy in place of what an eager `import()` names. This is the real identifier. */
function proxiedBy(module: Module): string | undefined {
  const prefix = "lazy-compilation-proxy|";
  return module.identifier().startsWith(prefix) ? module.identifier().slice(prefix.length) : undefined;
}

const isGenerated = (module: Module): boolean => ownLoaderOf(module) !== undefined;

/** Whether a `require` is what Babel made of an import declaration. Any other may never run. */
function wasImport(module: Module, { path }: GraphNode, specifier: string, target: Module): boolean {
  if (isGenerated(module)) return false;
  return isGenerated(target) || !!summaryAt(path)?.outline.requests.some((request) => request.specifier === specifier);
}
