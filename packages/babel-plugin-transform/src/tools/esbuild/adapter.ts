import { dirname } from "node:path";
import type { PluginBuild } from "esbuild";
import { gatherAsyncDependencies } from "../../scan/async-dependencies.js";
import { exportsAt, mayExport } from "../../scan/module-exports.js";
import { isAsync, loadsFirst, type GraphNode, type Resolution } from "../../scan/nodes.js";
import { declaredFormat } from "../../scan/packages.js";
import type { Declared, OrdinaryImport } from "../../plan/defer-option.js";
import { quote } from "../../specifiers.js";
import type { DeferredText, DeferredUse } from "../../text/bundler.js";
import type { TextFile } from "../../text/text-file.js";
import { resolvedKind } from "../bundlers/checks.js";
import type { ModuleText } from "../bundlers/generate.js";
import { handleExpression, labelOf } from "../bundlers/bundler.js";
import { PluginAdapter, type Facade, type ScannedImport, type BuildState } from "../bundlers/plugin-adapter.js";
import { redirectAsync } from "./async-modules.js";
import { namesUsedByJSX } from "./jsx.js";

export interface EsbuildState extends BuildState {
  build: PluginBuild;
  runtime: string;
  /** The synchronous modules that lie between a deferred import and top-level await. */
  aboveAsync: Map<string, GraphNode>;
}

/** In esbuild a `require` inside a function is lazy. It names a facade, which imports the target. */
export class EsbuildAdapter extends PluginAdapter {
  readonly result = { watchFiles: [] as string[], watchDirs: [] as string[], warnings: [] as { text: string }[] };
  readonly canRequire = true;
  readonly isProduction: boolean;
  protected readonly isForNode: boolean;
  protected readonly streamsWasm = false;
  readonly holeAfterSlash = "**/*";
  #form?: string;

  constructor(
    importer: string,
    protected override readonly state: EsbuildState,
  ) {
    super(importer, state);
    const { minify, platform } = state.build.initialOptions;
    this.isProduction = !!minify;
    this.isForNode = platform === "node";
  }

  watch = (path: string): void => void this.result.watchFiles.push(path);
  watchFolder = (path: string): void => void this.result.watchDirs.push(path);
  warn = (text: string): void => void this.result.warnings.push({ text });
  runtimeSpecifier = (entry: string): string => `${this.state.runtime}/${entry}`;
  needsJSONAttribute = (kind: string, hasOptions: boolean): boolean => kind === "json" && hasOptions;

  /** The extension that gives a generated module its importer's view of CommonJS. */
  get #extension(): string {
    return (this.#form ??= declaredFormat(this.importer) === "module" ? ".mjs" : ".js");
  }

  protected async askResolver(specifier: string, importer: string): Promise<Resolution> {
    const { build } = this.state;
    const { platform, format = platform === "neutral" ? "esm" : "cjs" } = build.initialOptions;
    const found = await build.resolve(specifier, { importer, resolveDir: dirname(importer), kind: "import-statement" });
    if (found.errors.length > 0) return undefined;
    if (found.external) return { loadsFirst: format === "esm" };
    return { path: found.path, resource: found.path + found.suffix };
  }

  async deferredImport(use: DeferredUse): Promise<DeferredText> {
    const { isAsync, cyclic, resolved } = await this.scanImport(use, true);
    const isPlain = !isAsync && resolved?.path !== undefined;
    // The importers in one folder share the module, unless they may see CommonJS differently.
    const isShared = isPlain && !cyclic && !/\.[cm][jt]s$/.test(this.importer);
    return this.fromGenerated(use, { canHoist: isPlain || (!isAsync && this.isForNode), finishes: cyclic }, isShared);
  }

  protected objection(
    file: TextFile,
    { bindings }: OrdinaryImport<Declared>,
    scanned: ScannedImport,
  ): string | undefined {
    if (loadsFirst(scanned.resolved) && !this.isForNode)
      return "it is an external, which a browser cannot load synchronously";
    if (!this.#isLazy(scanned)) return "top-level await lies under it, by a way that could not be foreseen";
    const factory = bindings.find(({ localName }) =>
      namesUsedByJSX(file, this.state.build.initialOptions).has(localName),
    );
    return factory && `JSX may be compiled to calls of ${factory.localName}`;
  }

  /** Whether `require` can reach the target: nothing under it is async, or that has been seen to. */
  #isLazy({ target, isAsync: reachesAsync }: ScannedImport): boolean {
    return !target || !reachesAsync || isAsync(target) || this.state.aboveAsync.has(target.path);
  }

  /** The requests that start the async modules under a module. */
  asyncRequests(target: GraphNode): string[] {
    return gatherAsyncDependencies({ target, specifier: "", resource: target.path, phase: "defer" }, undefined)
      .filter(({ edge }) => edge.target.path !== this.importer)
      .map(({ edge }) => this.request({ make: "preload" }, edge.resource));
  }

  protected handle(text: ModuleText, scanned: ScannedImport): string {
    const { specifier, resolved, target, names, byOption, isNamespace, cyclic } = scanned;
    const isView = !!target && isAsync(target);
    // Whoever imports a module above top-level await has waited for that already.
    if (
      target &&
      scanned.isAsync &&
      this.#isLazy(scanned) &&
      !(scanned.isStatic && this.state.aboveAsync.has(this.importer))
    )
      for (const request of this.asyncRequests(target)) text.lines.push(`import ${quote(request)};`);

    const isChecked = byOption && !isNamespace;
    // Naming an export that is not there gets a warning, where the namespace gives undefined.
    const canNarrow =
      !isView &&
      target?.facts?.hasModuleSyntax &&
      (isChecked || (names?.every((name) => mayExport(target, name)) && !exportsAt(target).usesThis));
    const facade = this.request({
      make: "facade",
      specifier: isView ? this.request({ make: "view" }, target.path) : specifier,
      type: scanned.type && resolvedKind(specifier, resolved) === "json" ? "json" : undefined,
      names: canNarrow ? names : undefined,
      byOption: isChecked,
      form: this.#extension,
    });
    if (this.#isLazy(scanned)) return handleExpression(this, scanned, `() => require(${quote(facade)})`, cyclic);
    this.warn(
      `The deferred import ${labelOf(this, specifier)} is evaluated at once, because of top-level await under it. ` +
        "Write the import with a string, in a file that an entry point imports with one.",
    );
    return handleExpression(this, scanned, `() => ${text.import(facade, "* as")}`);
  }

  protected facade(text: ModuleText, facade: Facade): string {
    const { specifier, type, names, byOption } = facade;
    if (!names) return text.import(specifier, "* as", type);
    // As named imports, they get the bundler's own checks.
    const target = byOption ? "" : text.import(specifier, "* as", type);
    const values = byOption ? text.importNames(specifier, names) : names.map((name) => `${target}[${quote(name)}]`);
    // V8 inlines getters that are on a prototype. Only as a computed key may one be called "constructor".
    const keyOf = (name: string): string => (name === "constructor" ? `[${quote(name)}]` : quote(name));
    return `new class { ${names.map((name, index) => `get ${keyOf(name)}() { return ${values[index]}; }`).join(" ")} }()`;
  }

  async finish(file: TextFile): Promise<void> {
    if (this.state.aboveAsync.size > 0) await redirectAsync(this, file, this.state.aboveAsync);
  }

  worker(_text: ModuleText, specifier: string): string {
    return this.noWorker(
      specifier,
      "esbuild builds no workers. Add the file to entryPoints, and pass new Worker() the URL of its output",
    );
  }
}
