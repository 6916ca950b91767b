// The generated modules of the Vite and esbuild plugins. A subclass has the bundler's own way to put off a module.
import { dirname, relative, resolve, sep } from "node:path";
import { escapePath, globSync } from "tinyglobby";
import type { Resolution } from "../graph/nodes.js";
import { moduleId } from "../graph/packages.js";
import { resolveFile } from "../graph/resolve.js";
import type { DeferredTarget, Generated, ImportCallSite } from "../host/generated.js";
import { isInNodeModules, isRelative, kindOfPath, withoutQuery } from "../specifiers.js";
import type { Bundler } from "./bundler.js";
import { assertTypeMatches, findSource, kindOf, readWasm } from "./checks.js";
import { handleExpression, keyOf } from "./names.js";
import { planAll, type Planned } from "./plan.js";
import { quote } from "./quote.js";

/** A generated module as it is being written. */
export class ModuleText {
  readonly lines: string[] = [];

  /** Gives the name that it binds. */
  import(specifier: string, form: "default" | "* as" | "defer * as", type?: string): string {
    const name = `imported${this.lines.length}`;
    const attributes = type ? ` with { type: ${quote(type)} }` : "";
    this.lines.push(`import ${form === "default" ? "" : `${form} `}${name} from ${quote(specifier)}${attributes};`);
    return name;
  }
}

export abstract class PluginRun implements Bundler {
  readonly usesRequire = false;
  readonly streamsWasm: boolean = false;
  abstract readonly build: object;
  abstract readonly isProduction: boolean;
  /** The output runs on Node as ES modules, where an external can be deferred as it is without a bundler. */
  protected abstract readonly isNodeModule: boolean;
  /** Whether JSON imported with the attribute is another module than without. */
  protected abstract readonly needsJSONAttribute: boolean;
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
  /** An expression for the runtime's StartWorker. */
  protected abstract worker(text: ModuleText, specifier: string, path: string): string;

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

  async generate(generated: Generated): Promise<string> {
    const text = new ModuleText();
    const value = await this.#defaultExport(text, generated);
    const runtime = `import * as phase from ${quote(`${this.runtime}/v2/bundle`)};`;
    // Passed on as it is, a binding is the same one for all who re-export it.
    const exported = /^imported\d+$/.test(value) ? `export { ${value} as default };` : `export default ${value};`;
    return [runtime, ...text.lines, exported].join("\n");
  }

  async #defaultExport(text: ModuleText, generated: Generated): Promise<string> {
    switch (generated.make) {
      case "run":
      case "handles":
        return await this.#run(text, generated.targets, generated.make, !!generated.apart);
      case "ready":
        return (await this.#handles(text, [generated], "ready")).handles.join();
      case "source":
        return await this.#source(text, generated.specifier, generated.type);
      case "wasm":
        return await this.wasm(text);
      case "choices":
        return `[${(await this.#choices(generated)).join(",\n")}]`;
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

  /** Here the importer is the Wasm file itself. */
  protected async wasm(_text: ModuleText): Promise<string> {
    const name = this.fromRoot(this.importer);
    const bytes = await readWasm(this, this.importer);
    return `phase.inlineWasm(${quote(bytes.toString("base64"))}, ${quote(`"${name}"`)}, ${quote(name)})`;
  }

  /** An expression for a promise of a module whose default export is the handle. */
  protected importDeferred(specifier: string, _resolved: Resolution, type?: string): string {
    return `import(${quote(this.request({ make: "ready", specifier, type }))})`;
  }

  async #source(text: ModuleText, specifier: string, type: string | undefined): Promise<string> {
    const resolved = await findSource(this, specifier, type);
    if (resolved?.path && kindOf(specifier, resolved) === "wasm")
      return text.import(this.request({ make: "wasm" }, resolved.path), "default");
    const parts = [
      quote(keyOf(this, specifier, resolved)),
      `() => import(${quote(specifier)})`,
      `() => ${this.importDeferred(specifier, resolved)}`,
      ...(resolved?.path ? [this.worker(text, specifier, resolved.path)] : []),
    ];
    return `phase.sourceWith(${parts.join(", ")})`;
  }

  /** The specifiers that a template can make, by the bundler's rule for `import()`. */
  #expand(parts: string[]): string[] {
    const [first = ""] = parts;
    if (parts.length === 1) return parts;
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

  async #choices({ phase, patterns, hasOptions }: ImportCallSite): Promise<string[]> {
    const entries = patterns.flatMap((parts) =>
      this.#expand(parts).map(async (specifier) => {
        const resolved = await this.resolve(specifier);
        const kind = kindOf(specifier, resolved);
        if (!resolved) this.warn(`Cannot find the module ${this.label(specifier)}, so that import will reject.`);
        if (!resolved || (parts.length > 1 && phase !== "source" && kindOfPath(specifier) === "wasm")) return [];
        const type = kind === "json" && hasOptions && this.needsJSONAttribute ? "json" : undefined;
        const load = {
          evaluation: () => `import(${quote(specifier)}${type ? ', { with: { type: "json" } }' : ""})`,
          defer: () => this.importDeferred(specifier, resolved, type),
          source: () => (kind === "json" ? "null" : `import(${quote(this.request({ make: "source", specifier }))})`),
        }[phase]();
        return [`[${quote(specifier)}, ${quote(kind)}, () => ${load}]`];
      }),
    );
    return (await Promise.all(entries)).flat();
  }
}
