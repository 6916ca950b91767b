import { dirname } from "node:path";
import type { PluginBuild } from "esbuild";
import { factsOf } from "../../graph/module-facts.js";
import type { Resolution } from "../../graph/nodes.js";
import { declaredFormat } from "../../graph/packages.js";
import type { Generated } from "../generated.js";
import { kindOf } from "../checks.js";
import { canNarrowTo, exportsView } from "../facade.js";
import { handleExpression } from "../names.js";
import type { Planned } from "../plan.js";
import type { ModuleText } from "../generate.js";
import { PluginRun } from "../plugin-run.js";
import { quote } from "../quote.js";
import type { Requests } from "../requests.js";
import { asyncModuleText, type AsyncModule } from "./async-modules.js";

export type Request = Generated | AsyncModule;

/** What lasts for one build. */
export interface Session {
  build: PluginBuild;
  root: string;
  runtime: string;
  requests: Requests<Request>;
  resolved: Map<string, Promise<Resolution>>;
  /** The synchronous modules that lie between a deferred import and top-level await. */
  aboveAsync: Set<string>;
}

/** In esbuild a `require` inside a function is lazy. It names a facade, which imports the target. */
export class EsbuildRun extends PluginRun {
  readonly watchFiles: string[] = [];
  readonly watchDirs: string[] = [];
  readonly warnings: { text: string }[] = [];
  readonly isProduction: boolean;
  protected readonly isNodeModule: boolean;
  readonly needsJSONAttribute = (kind: string, hasOptions: boolean): boolean => kind === "json" && hasOptions;
  protected readonly holeAfterSlash = "**/*";
  /** The module being generated is for declarations, not for a call. */
  #isStatic = true;

  constructor(
    importer: string,
    readonly build: Session,
  ) {
    super(importer, build.root, build.runtime);
    const { minify, platform } = build.build.initialOptions;
    this.isProduction = !!minify;
    this.isNodeModule = platform === "node";
  }

  watch(path: string): void {
    this.watchFiles.push(path);
  }

  protected override watchFolder(path: string): void {
    this.watchDirs.push(path);
  }

  warn(text: string): void {
    this.warnings.push({ text });
  }

  request(generated: Request, importer = this.importer): string {
    // The importers in one folder share a facade, if they see CommonJS alike.
    const place = generated.make === "facade" ? dirname(importer) : importer;
    return this.build.requests.add(generated, importer, this.fromRoot(place));
  }

  protected askResolver(specifier: string, importer: string): Promise<Resolution> {
    const { build, resolved } = this.build;
    const { platform, format = platform === "neutral" ? "esm" : "cjs" } = build.initialOptions;
    const key = `${dirname(importer)}\0${specifier}`;
    const ask = async (): Promise<Resolution> => {
      const found = await build.resolve(specifier, {
        importer,
        resolveDir: dirname(importer),
        kind: "import-statement",
      });
      if (found.errors.length > 0) return undefined;
      if (found.external) return { type: format, loads: format === "esm" ? "first" : "on demand" };
      return { path: found.path, resource: found.path + found.suffix };
    };
    if (!resolved.has(key)) resolved.set(key, ask());
    return resolved.get(key) as Promise<Resolution>;
  }

  /** Whether `require` can reach the target: nothing under it is async, or that has been seen to. */
  #isLazy({ resolved, early }: Planned): boolean {
    return (
      early.length === 0 || this.build.aboveAsync.has(resolved?.path ?? "") || early[0]?.resource === resolved?.path
    );
  }

  protected prepare(text: ModuleText, planned: Planned): void {
    // Whoever imports such a module has waited for these already.
    if (!this.#isLazy(planned) || (this.build.aboveAsync.has(this.importer) && this.#isStatic)) return;
    for (const { resource } of planned.early)
      text.lines.push(`import ${quote(this.request({ make: "early" }, resource))};`);
  }

  protected handle(text: ModuleText, planned: Planned): string {
    const { specifier, resolved, names, early, cyclic } = planned;
    const path = resolved?.path;
    const isAsync = path !== undefined && early[0]?.resource === path;
    const isKnown = !!path && !!names && !!factsOf(path)?.hasModuleSyntax;
    const isNarrow = isKnown && canNarrowTo(names, path);
    const facade = this.request({
      make: "facade",
      specifier: isAsync ? this.request({ make: "view" }, path) : specifier,
      type: planned.type && kindOf(specifier, resolved) === "json" ? "json" : undefined,
      names: isNarrow ? names : undefined,
      marked: (isKnown && !isNarrow && !isAsync) || undefined,
      commonJS: declaredFormat(this.importer) === "module" ? "node" : "babel",
    });
    if (this.#isLazy(planned)) return handleExpression(this, specifier, resolved, `require(${quote(facade)})`, cyclic);
    this.warn(
      `The deferred import ${this.label(specifier)} is evaluated at once, because of top-level await in ` +
        `${this.fromRoot(early[0]?.resource ?? "")}. Write the import with a string, in a file of the entry point's package.`,
    );
    return handleExpression(this, specifier, resolved, text.import(facade, "* as"));
  }

  worker(_text: ModuleText, specifier: string): string {
    return this.noWorker(
      specifier,
      "esbuild builds no workers. Add the file to entryPoints, and pass new Worker() the URL of its output",
    );
  }

  override async generate(generated: Request): Promise<string> {
    this.#isStatic = generated.make !== "ready";
    switch (generated.make) {
      case "facade": {
        const { specifier, type, names, marked } = generated;
        // esbuild's namespace does not say that it is one, and only then is a missing export an error.
        const exports = marked ? `{ __proto__: target, [Symbol.toStringTag]: "Module" }` : exportsView(names);
        const attributes = type ? ` with { type: ${quote(type)} }` : "";
        return `import * as target from ${quote(specifier)}${attributes};\nexport default ${exports};`;
      }
      case "early":
      case "view":
      case "view-source":
      case "store":
        return asyncModuleText(this, generated);
      default:
        return await super.generate(generated);
    }
  }
}
