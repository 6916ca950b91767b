// What stands where deferred imports stood. Mostly it only holds a function to load each; else it also does what
// cannot be left to the first use.
import { isBuiltin } from "node:module";
import { isAbsolute } from "node:path";
import type { Compiler } from "webpack";
import { gatherAsyncDependencies, type AsyncDependency } from "../../scan/async-dependencies.js";
import { findCycleRisk } from "../../scan/cycles.js";
import type { Edge, GraphNode } from "../../scan/nodes.js";
import { moduleId } from "../../scan/packages.js";
import { importsBack } from "../../scan/chains.js";
import { ModuleText } from "../bundlers/module-text.js";
import { quote } from "../../specifiers.js";
import type { DeferredTarget } from "../../plan/generated.js";
import { requestOfWait } from "./cycles-module.js";
import { asyncExternalType, pathOf, type ModuleCode, type PlannedModule } from "./built-modules.js";
import type { CompilationGraph, DeferredEdge, ImportGroup } from "./compilation-graph.js";
import { eagerImportText } from "./eager-import.js";
import { handleText } from "./handles.js";
import { byPath, DEFER_ENTRY, runtimeSpecifier } from "../../babel/outputs/webpack/own-packages.js";
import { keyAt } from "../../babel/outputs/webpack/target-list.js";
import { exportsText, importText, needsAnyModule, tableOf } from "./target-table.js";
import { canRebuild, isSupported, upgradeMessage } from "./versions.js";
import { requestFor, type WebpackModule } from "../../babel/outputs/webpack/request.js";
import { findExports } from "../../scan/exports.js";
import { isExplaining } from "../../plan/screen.js";

/** The names that the bundler may find the module to lack. */
function mayLack(graph: CompilationGraph, target: GraphNode, names: string[]): string[] {
  const codeAt = (node: GraphNode): ModuleCode => graph.codes.of(graph.moduleOf(node));
  const isModule = codeAt(target).summary.outline.hasModuleSyntax;
  const found = isModule
    ? findExports(target, (node) => codeAt(node).summary)
    : { names: new Set(), opaque: [{ target }] };
  const others = found.opaque.map(({ target }) => (target ? codeAt(target).code : ""));
  const mayBeIn = (code: string, name: string): boolean =>
    code === "" || code.includes("module.exports") || code.includes(name);
  return names.filter(
    (name) =>
      !found.names.has(name) && !((name !== "default" || !isModule) && others.some((code) => mayBeIn(code, name))),
  );
}

export class WaitModuleWriter {
  readonly #text = new ModuleText();
  readonly #started = new Map<GraphNode, string>();
  readonly #used: string[] = [];
  readonly #inCycle: string[] = [];
  /** The targets that need more than a plain eager import. */
  readonly #loads = new Map<DeferredTarget, string>();
  readonly #files = new Set<string>();
  readonly #warnings: string[] = [];
  readonly #errors: string[] = [];
  #hasRuntime = false;

  constructor(
    private readonly graph: CompilationGraph,
    private readonly group: ImportGroup,
  ) {}

  #add(edge: DeferredEdge): void {
    const { importer, declared } = this.group;
    const { target, written } = edge;
    const isStatic = !declared?.isCall;
    if (isStatic && !written.byOption && importsBack(target, importer.path, false)) {
      this.#insistOn(canRebuild, edge, "is in a cycle");
      this.#useRuntime();
      const index = declared?.targets.indexOf(written) ?? 0;
      this.#inCycle.push(this.group.key ? `targets.${keyAt(index)}` : handleText(written));
    }
    // CommonJS waits for nothing, and has no exports to drop or check.
    if (written.interop) return;

    // Babel cannot see the bundler's aliases, so only now may a cycle show.
    const risk = written.byOption && findCycleRisk(target, importer.path);
    if (risk && isExplaining())
      console.warn(
        `${this.#importerName}: "${edge.specifier}" stays ordinary after all: the bundler shows a cycle that Babel could not see`,
      );
    const asyncDependencies = risk
      ? [{ importer: undefined, edge }]
      : gatherAsyncDependencies(edge, isStatic ? importer : undefined);
    if (risk) this.#insistOn(canRebuild, edge, "leads to a cycle");
    else if (asyncDependencies.length > 0) this.#insistOn(isSupported, edge, "has an async module under it");
    for (const dependency of asyncDependencies) this.#start(edge, dependency);
    this.#replaceLoading(edge);
    this.#checkExports(edge);
    if (this.group.key) this.#chooseLoad(edge);
  }

  get #importerName(): string {
    return moduleId(this.group.importer.path, this.graph.compilation.compiler.context);
  }

  #insistOn(isNewEnough: (compiler: Compiler) => boolean, { specifier }: Edge, fact: string): void {
    const { compiler } = this.graph.compilation;
    const subject = (): string => `The deferred import "${specifier}" in ${this.#importerName} ${fact}. That`;
    if (!isNewEnough(compiler)) this.#errors.push(upgradeMessage(compiler, subject()));
  }

  #useRuntime(): void {
    if (this.#hasRuntime) return;
    this.#hasRuntime = true;
    const { importer, declared } = this.group;
    const specifier = runtimeSpecifier(importer.path, DEFER_ENTRY, declared?.runtime);
    this.#text.lines.push(`import * as deferring from ${quote(specifier)};`);
  }

  #request(generated: WebpackModule, file?: string, moduleType?: string): string {
    const { importer, declared } = this.group;
    return requestFor(byPath(importer.path), { ...generated, runtime: declared?.runtime }, file, moduleType);
  }

  #start(deferred: DeferredEdge, { importer, edge }: AsyncDependency): void {
    const { target, specifier } = edge;
    this.#warnOfExternal(deferred, edge);
    if (this.#started.has(target)) return;
    const file = importer && isAbsolute(importer.path) ? importer.path : undefined;
    if (file) this.#files.add(file);
    // A bare import would be dropped under `sideEffects: false`.
    if (!this.graph.moduleOf(target).type.startsWith("javascript/") || asyncExternalType(this.graph.moduleOf(target)))
      this.#used.push(this.#text.import(this.#request({ make: "settle", specifier }, file), "* as"));
    const name = this.#text.import(this.#request({ make: "forward", specifier }, file), "* as");
    this.#started.set(target, name);
    this.#used.push(name);
  }

  #warnOfExternal(deferred: DeferredEdge, { target, specifier }: Edge): void {
    const type = asyncExternalType(this.graph.moduleOf(target));
    if (!type || isBuiltin(specifier)) return;
    const label = `"${deferred.specifier}" in ${this.#importerName}`;
    this.#warnings.push(
      `${target === deferred.target ? `The deferred import ${label}` : `Under the deferred import ${label}, "${specifier}"`} ` +
        `is evaluated at start-up: an external of type "${type}" cannot be loaded synchronously. ` +
        `Bundle it, or declare it as ${quote(`node-commonjs ${specifier}`)}.`,
    );
  }

  /** Where an eager `import()` does not name the module that a declaration would. */
  #replaceLoading({ target, specifier, written, isProxied }: DeferredEdge): void {
    const isExternal = asyncExternalType(this.graph.moduleOf(target)) !== undefined;
    if (!isExternal && !isProxied) return;
    this.#useRuntime();
    const forward = quote(this.#request({ make: "forward", specifier }));
    const load = isExternal ? this.#started.get(target) : `require(${forward})`;
    this.#text.lines.push(`deferring.loadWith(${eagerImportText(written)}, () => ${load});`);
  }

  /** Undefined where the plain eager import will do. Each helper is in the bundle only if some target needs it. */
  #loadByKind(edge: DeferredEdge): string | undefined {
    const { graph, group } = this;
    const { target, specifier, written, isProxied } = edge;
    const { names } = written;
    const module = graph.moduleOf(target);
    const load = (names?: string[]): string => importText(graph.compilation, { ...written, names });
    // To a strict ES module, `default` is all of a CommonJS target's exports. A wait module never is one.
    const isStrict = graph.moduleOf(group.importer).type === "javascript/esm";
    if (isStrict && !graph.codes.isESModule(module) && graph.codes.of(module).code.includes("__esModule"))
      this.#insistOn(canRebuild, edge, "is CommonJS with `__esModule`");

    if (target.component?.reachesAsync || isProxied) return `deferring.anyModule(${load(names)})`;
    if (graph.codes.isESModule(module)) return undefined;
    // Before 5.90, webpack leaves out the data of JSON whose `default` is named.
    if (module.type === "json") return `deferring.anyModule(${load()})`;
    if (!module.type.startsWith("javascript/")) return `deferring.anyModule(${load(names)})`;
    if (isStrict) return `deferring.commonJS(${load(names?.includes("default") ? undefined : names)}, true)`;
    const forward = names ? "" : `, () => require(${quote(this.#request({ make: "forward", specifier }))})`;
    return `deferring.commonJS(${load(names)}, false${forward})`;
  }

  #chooseLoad(edge: DeferredEdge): void {
    const { graph, group } = this;
    let load = this.#loadByKind(edge);
    if (graph.handlesHotUpdates(group.importer))
      load = `deferring.accepted(${load ?? importText(graph.compilation, edge.written)}, __webpack_module__, __webpack_require__.c)`;
    if (load === undefined) return;
    this.#useRuntime();
    this.#loads.set(edge.written, load);
  }

  #checkExports({ target, specifier, written }: DeferredEdge): void {
    const { graph } = this;
    const { names = [], byOption } = written;
    if (byOption) {
      const missing = mayLack(graph, target, names);
      if (missing.length === 0) return;
      const { type } = graph.moduleOf(this.group.importer);
      const check = this.#request({ make: "check", specifier, names: missing }, undefined, type);
      this.#text.lines.push(`require.resolveWeak(${quote(check)});`);
    } else if (names.length > 0 && this.graph.compilation.options.optimization.usedExports) {
      const module = graph.codes.of(graph.moduleOf(target));
      // Through `this`, a function can reach any export.
      if (module.code.includes("this") && module.summary.exports.usesThis)
        this.#text.lines.push(`void (${eagerImportText({ specifier })});`);
    }
  }

  #withUses(value: string): string {
    return this.#used.length > 0 ? `[${[value, ...this.#used].join(", ")}].shift()` : value;
  }

  /** @param isReachedEarly A cycle may need the targets before this module has run. */
  #exportTargets(targets: DeferredTarget[], isReachedEarly: boolean): string[] {
    const { compilation } = this.graph;
    const mayBeAsync = needsAnyModule(compilation);
    if (mayBeAsync) this.#useRuntime();
    const plain = (load: string): string => (mayBeAsync ? `deferring.anyModule(${load})` : load);
    const table = tableOf(targets.map((target) => this.#loads.get(target) ?? plain(importText(compilation, target))));
    const finished = this.#inCycle.length > 0 ? `deferring.runningUntil([${this.#inCycle.join(", ")}])` : undefined;
    // The import of itself keeps the export and its name, which `require.resolveWeak` does not.
    const itself = (): string => eagerImportText({ specifier: requestOfWait(pathOf(this.group.wait), this.group) });
    return [
      ...(isReachedEarly ? [`export function early() { return ${table}; }`, `void (${itself()});`] : []),
      exportsText("export const ", targets, this.#withUses(isReachedEarly ? "early()" : table), finished),
    ];
  }

  write(isReachedEarly: boolean): PlannedModule {
    for (const edge of this.group.edges) this.#add(edge);
    const { lines } = this.#text;
    const { key, declared } = this.group;
    const handles = this.#inCycle.length > 0 ? `deferring.inCycle([${this.#inCycle.join(", ")}])` : "undefined";
    if (key && (lines.length > 0 || isReachedEarly))
      lines.push(...this.#exportTargets(declared?.targets ?? [], isReachedEarly));
    else if (lines.length > 0) lines.push(`export default ${this.#withUses(handles)};`);
    // Styles are bundled in the order of the text, where those of the targets come first.
    const code = lines.sort((left, right) => +left.startsWith("import ") - +right.startsWith("import ")).join("\n");
    return { code, files: [...this.#files], warnings: this.#warnings, errors: this.#errors };
  }
}
