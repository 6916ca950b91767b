// What the adapters of the Vite and esbuild plugins share. A subclass has the bundler's own way to put off a module.
import { dirname, relative, resolve, sep } from "node:path";
import { escapePath, globSync } from "tinyglobby";
import type { Resolution } from "../graph/nodes.js";
import { moduleId } from "../graph/packages.js";
import { resolveFile } from "../graph/resolve.js";
import { isInNodeModules, isRelative, kindOfPath, withoutQuery, type ModuleKind } from "../specifiers.js";
import type { ScanningBundler } from "./bundler.js";
import { assertTypeMatches, kindOf } from "./checks.js";
import {
  choiceFor,
  generateModule,
  importGenerated,
  type Adapter,
  type Call,
  type Candidate,
  type ModuleText,
} from "./generate.js";
import type { DeferredTarget, Generated } from "./generated.js";
import { handleExpression } from "./names.js";
import { planAll, type Planned } from "./plan.js";
import { quote } from "./quote.js";

export abstract class PluginRun implements Adapter, ScanningBundler {
  readonly sourceHelper = "sourceWith";
  readonly streamsWasm: boolean = false;
  abstract readonly build: object;
  abstract readonly isProduction: boolean;
  /** The output runs on Node as ES modules, where an external can be deferred as it is without a bundler. */
  protected abstract readonly isNodeModule: boolean;
  /** What a hole in a template may stand for. */
  protected abstract readonly holeAfterSlash: string;

  constructor(
    readonly importer: string,
    protected readonly root: string,
    protected readonly runtime: string,
  ) {}

  abstract watch(path: string): void;
  abstract warn(message: string): void;
  abstract request(generated: Generated, importer?: string): string;
  protected abstract askResolver(specifier: string, importer: string): Promise<Resolution>;
  /** An expression for the handle of a module in the bundle. */
  protected abstract handle(text: ModuleText, planned: Planned, index: number, isApart: boolean): string;
  /** Adds what must happen where the import stands. `handles` is the module that has the handles, if another has. */
  protected abstract prepare(text: ModuleText, planned: Planned, index: number, handles: string | undefined): void;
  abstract needsJSONAttribute(kind: ModuleKind, hasOptions: boolean): boolean;
  abstract worker(text: ModuleText, specifier: string, path: string): string;

  /** The bundler's resolver is slow to call, and a plain path to a script needs none. */
  async resolve(specifier: string, importer = this.importer): Promise<Resolution> {
    const isPlain = isRelative(specifier) && isInNodeModules(importer) && /\.m?js$/.test(specifier);
    const path = isPlain ? resolveFile(specifier, importer, "import") : undefined;
    return path ? { path } : await this.askResolver(specifier, importer);
  }

  fromRoot(path: string): string {
    return relative(this.root, path).split(sep).join("/");
  }

  label(specifier: string): string {
    return `"${specifier}" in ${moduleId(this.importer) ?? this.fromRoot(this.importer)}`;
  }

  get runtimeEntries(): Record<string, string> {
    return { phase: `${this.runtime}/v2/bundle` };
  }

  generate(generated: Generated): Promise<string> {
    return generateModule(this, generated);
  }

  async generateOwn(text: ModuleText, generated: Generated): Promise<string> {
    switch (generated.make) {
      case "run":
      case "handles":
        return await this.#run(text, generated.targets, generated.make, !!generated.apart);
      case "ready":
        return (await this.#handles(text, [generated], "ready")).handles.join();
      default:
        throw new Error(`There is no generated module "${generated.make}" here.`);
    }
  }

  async #run(text: ModuleText, targets: DeferredTarget[], make: "run" | "handles", apart: boolean): Promise<string> {
    if (apart) {
      const handles = this.request({ make: "handles", targets });
      const name = text.import(handles, "default");
      (await planAll(this, targets, true)).forEach((planned, index) => this.prepare(text, planned, index, handles));
      return name;
    }
    const { handles, cyclic } = await this.#handles(text, targets, make);
    return `${cyclic ? "phase.cyclic" : ""}([${handles.join(",\n")}])`;
  }

  async #handles(text: ModuleText, targets: DeferredTarget[], make: "run" | "handles" | "ready") {
    const all = await planAll(this, targets, make !== "ready");
    const handles = all.map((planned, index) => {
      const { specifier, resolved } = planned;
      assertTypeMatches(this, specifier, kindOf(specifier, resolved), planned.type);
      for (const warning of planned.warnings) this.warn(warning);
      if (resolved && resolved.path === undefined && resolved.loads !== "on demand")
        return this.#external(text, planned);
      if (make !== "handles") this.prepare(text, planned, index, undefined);
      return this.handle(text, planned, index, make === "handles");
    });
    return { handles, cyclic: all.some(({ cyclic }) => cyclic) };
  }

  #external(text: ModuleText, { specifier, resolved, type }: Planned): string {
    if (this.isNodeModule) {
      const node = text.import(`${this.runtime}/v1/node`, "* as");
      return `${node}.defer(${this.importMeta}, ${quote(specifier)}, ${JSON.stringify({ type })})`;
    }
    this.warn(
      `The deferred import ${this.label(specifier)} is evaluated at start-up: it is an external, which a browser ` +
        "cannot load synchronously. Bundle it, or load it with import().",
    );
    return handleExpression(this, specifier, resolved, `({ default: ${text.import(specifier, "* as")} })`);
  }

  /** In place of `worker`. */
  protected noWorker(specifier: string, reason: string): string {
    return `() => { throw new TypeError(${quote(`Cannot start a worker from ${this.label(specifier)}: ${reason}.`)}); }`;
  }

  /** From where Node resolves an external. */
  protected get importMeta(): string {
    return "import.meta";
  }

  importDeferred({ specifier, type }: Candidate): string {
    return importGenerated(this, { make: "ready", specifier, type });
  }

  /** The specifiers that a template can make, by the bundler's rule for `import()`. */
  #specifiersOf(parts: string[]): string[] {
    const [first = ""] = parts;
    if (!isRelative(first)) return [];
    const folder = first.slice(0, first.lastIndexOf("/") + 1);
    const ending = parts.at(-1) as string;
    const query = ending.slice(withoutQuery(` ${ending}`).length - 1);
    const fixed = [first.slice(folder.length), ...parts.slice(1, -1), ending.slice(0, ending.length - query.length)];
    const hole = (index: number): string => ((parts[index] as string).endsWith("/") ? this.holeAfterSlash : "*");
    const pattern = fixed.map((part, index) => (index > 0 ? hole(index - 1) : "") + escapePath(part)).join("");
    const cwd = resolve(dirname(this.importer), folder);
    this.watchFolder(cwd);
    const files = globSync(pattern, { cwd, ignore: ["**/node_modules", "**/*.d.ts"], expandDirectories: false });
    return files.sort().map((file) => folder + file + query);
  }

  protected watchFolder(_path: string): void {}

  expand(parts: string[], call: Call): Promise<(string | undefined)[]> {
    const specifiers = this.#specifiersOf(parts).filter(
      (each) => call.phase === "source" || kindOfPath(each) !== "wasm",
    );
    return Promise.all(specifiers.map((specifier) => choiceFor(this, specifier, call)));
  }
}
