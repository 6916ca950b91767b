// What the Vite and esbuild plugins share. A subclass has its bundler's own way to put off a module.
import { dirname } from "node:path";
import { findCycleRisk } from "../../scan/cycles.js";
import { loadsFirst, type GraphNode, type Resolution } from "../../scan/nodes.js";
import { importsBack } from "../../scan/chains.js";
import { resolveFile } from "../../scan/resolve.js";
import type { Declared, OrdinaryImport } from "../../plan/defer-option.js";
import { isRelative, kindOfPath, quote, relativePath, type ModuleKind, type Phase } from "../../specifiers.js";
import type { DeferredText, DeferredUse, OptionVerdicts, TextHost } from "../../text/bundler.js";
import type { TextFile } from "../../text/text-file.js";
import { assertKindMatches, externalWasmError } from "./checks.js";
import { candidateFor, importGenerated, type Adapter, type Candidate, type ModuleText } from "./generate.js";
import type { CallSite, DeferredTarget, Generated } from "../../plan/generated.js";
import { handleExpression, labelOf } from "./bundler.js";
import type { GeneratedNames } from "./generated-names.js";
import type { Scanner } from "./scanner.js";
import { specifiersOf } from "./templates.js";

/** An ordinary import of the target, and so what is put off in its place. Each bundler has its own forms. */
export type Facade = { make: "facade"; form?: string } & DeferredTarget;

export type PluginModule =
  | Generated
  /** Stands for a declaration, and exports its handle, or its namespace if that escapes. */
  | ({ make: "deferred"; isShared?: boolean } & DeferredTarget)
  | Facade
  /** For esbuild, each with an async module as its importer. */
  | { make: "preload" | "view" | "view-source" | "store" };

/** What lasts for one build. */
export interface BuildState {
  root: string;
  generatedNames: GeneratedNames<PluginModule>;
  scanner: Scanner;
}

export interface ScannedImport extends DeferredTarget {
  resolved: Resolution;
  target: GraphNode | undefined;
  /** Something under it has to be waited for. */
  isAsync: boolean;
  /** The target imports the importer, with no deferred import on the way. */
  cyclic: boolean;
  /** It is for a declaration of this importer's, which is running. */
  isStatic: boolean;
}

export abstract class PluginAdapter implements Adapter<PluginModule>, TextHost {
  readonly sourceHelper = "sourceWith";
  abstract readonly canRequire: boolean;
  abstract readonly isProduction: boolean;
  /** The output runs on Node, where an external can be deferred as it is without a bundler. */
  protected abstract readonly isForNode: boolean;
  /** A Wasm source is fetched, which takes top-level await. */
  protected abstract readonly streamsWasm: boolean;
  abstract readonly holeAfterSlash: string;
  abstract readonly watchFolder: (path: string) => void;

  constructor(
    readonly importer: string,
    protected readonly state: BuildState,
  ) {}

  abstract watch(path: string): void;
  abstract warn(message: string): void;
  abstract runtimeSpecifier(entry: string): string;
  abstract needsJSONAttribute(kind: ModuleKind, hasOptions: boolean): boolean;
  abstract worker(text: ModuleText, specifier: string, path: string): string;
  abstract deferredImport(use: DeferredUse): Promise<DeferredText>;
  protected abstract askResolver(specifier: string, importer: string): Promise<Resolution>;
  /** An expression for the handle of a module in the bundle. */
  protected abstract handle(text: ModuleText, scanned: ScannedImport): string;
  /** The default export of a facade. */
  protected abstract facade(text: ModuleText, facade: Facade): string;
  /** Why the `defer` option must leave that import ordinary. */
  protected abstract objection(
    file: TextFile,
    candidate: OrdinaryImport<Declared>,
    scanned: ScannedImport,
  ): string | undefined;

  get root(): string {
    return this.state.root;
  }

  get runtimeEntries(): Record<string, string> {
    return { phase: this.runtimeSpecifier("v2/bundle") };
  }

  resolve(specifier: string, importer = this.importer): Promise<Resolution> {
    return this.state.scanner.resolve(`${dirname(importer)}\0${specifier}`, async () => {
      // The bundler's resolver is slow to call, and a plain path to a script needs none.
      const isPlain = isRelative(specifier) && kindOfPath(specifier) === "javascript";
      const path = isPlain ? resolveFile(specifier, importer, "import") : undefined;
      return path ? { path } : await this.askResolver(specifier, importer);
    });
  }

  explore(path: string): Promise<GraphNode> {
    return this.state.scanner.explore(path, (specifier, importer) => this.resolve(specifier, importer));
  }

  async scanImport(deferred: DeferredTarget, isStatic: boolean): Promise<ScannedImport> {
    const resolved = await this.resolve(deferred.specifier);
    const target = resolved?.path === undefined ? undefined : await this.explore(resolved.path);
    // The option promises no import in particular, and so says what it missed only when asked.
    if (target && (!deferred.byOption || process.env.PHASE_IMPORTS_EXPLAIN === "1"))
      this.state.scanner.warnOfLimits(this, deferred.specifier, target);
    const { reachesAsync = false, reachesWasm = false } = target?.component ?? {};
    const cyclic = isStatic && !deferred.byOption && !!target && importsBack(target, this.importer, false);
    const isAsync = reachesAsync || (reachesWasm && this.streamsWasm);
    return { ...deferred, resolved, target, isAsync, cyclic, isStatic };
  }

  async checkOptionImports(file: TextFile, specifiers: string[]): Promise<OptionVerdicts> {
    const all = await Promise.all(specifiers.map((specifier) => this.scanImport({ specifier, byOption: true }, true)));
    const bySpecifier = new Map(all.map((scanned) => [scanned.specifier, scanned]));
    const riskOf = ({ target }: ScannedImport) => target && findCycleRisk(target, this.importer, true);
    return {
      cycleRisks: new Map(all.map((scanned) => [scanned.specifier, riskOf(scanned)])),
      objection: (each) => this.objection(file, each, bySpecifier.get(each.specifier) as ScannedImport),
    };
  }

  request(generated: PluginModule, importer = this.importer): string {
    const isShared = generated.make === "facade" || (generated.make === "deferred" && generated.isShared);
    const place = relativePath(this.root, isShared ? dirname(importer) : importer);
    return this.state.generatedNames.add(generated, importer, place);
  }

  sourceSpecifier(specifier: string, type: string | undefined): string {
    return this.request({ make: "source", specifier, type });
  }

  candidatesSpecifier(phase: Phase, patterns: string[][], hasOptions: boolean): string {
    return this.request({ make: "candidates", phase, patterns, hasOptions });
  }

  importDeferred({ specifier, type }: Candidate): string {
    return importGenerated(this, { make: "dynamicDefer", specifier, type });
  }

  /** The usual way to import one: from a module that has its handle. */
  protected fromGenerated(
    { reachableInCycle: _, ...deferred }: DeferredUse,
    rest: Partial<DeferredText>,
    isShared?: boolean,
  ): DeferredText {
    const property = deferred.names || deferred.byOption ? "exports" : undefined;
    return { specifier: this.request({ make: "deferred", ...deferred, isShared }), property, ...rest };
  }

  async generateOwn(text: ModuleText, generated: PluginModule): Promise<string> {
    if (generated.make !== "deferred" && generated.make !== "dynamicDefer")
      return this.facade(text, generated as Facade);
    const scanned = await this.scanImport(generated, generated.make === "deferred" && !generated.isShared);
    const { specifier, resolved, names, byOption, isNamespace, isStatic } = scanned;
    if (scanned.type) assertKindMatches(this, scanned, "defer");
    const handle = loadsFirst(resolved) ? this.#external(text, scanned) : this.handle(text, scanned);
    if (generated.make === "dynamicDefer") return handle;

    text.lines.push(`const handle = ${handle};`);
    if (isStatic) text.lines.push("export const { finished } = phase.cyclic([handle]);");
    if (byOption) return `phase.expecting(handle, ${quote(specifier)}, ${JSON.stringify(isNamespace ? [] : names)})`;
    return names ? "handle" : "phase.namespace(handle)";
  }

  #external(text: ModuleText, scanned: ScannedImport): string {
    const { specifier, type } = scanned;
    if (this.isForNode) {
      const node = text.import(this.runtimeSpecifier("v1/node"), "* as");
      return `${node}.defer(${this.importMeta}, ${quote(specifier)}, ${JSON.stringify({ type })})`;
    }
    this.warn(
      `The deferred import ${labelOf(this, specifier)} is evaluated at start-up: it is an external, which a browser ` +
        "cannot load synchronously. Bundle it, or load it with import().",
    );
    return handleExpression(this, scanned, `() => ({ default: ${text.import(specifier, "* as")} })`);
  }

  async externalWasm(text: ModuleText, specifier: string): Promise<string> {
    if (!this.isForNode) throw externalWasmError(this, specifier);
    return `${text.import(this.runtimeSpecifier("v1/node"), "* as")}.source(${this.importMeta}, ${quote(specifier)})`;
  }

  /** From where Node resolves an external. */
  protected get importMeta(): string {
    return "import.meta";
  }

  /** In place of `worker`. */
  protected noWorker(specifier: string, reason: string): string {
    return `() => { throw new TypeError(${quote(`Cannot start a worker from ${labelOf(this, specifier)}: ${reason}.`)}); }`;
  }

  expand(parts: string[], call: CallSite): Promise<(string | undefined)[]> {
    const specifiers = specifiersOf(parts, this).filter(
      (each) => call.phase === "source" || kindOfPath(each) !== "wasm",
    );
    return Promise.all(specifiers.map((specifier) => candidateFor(this, specifier, call)));
  }
}
