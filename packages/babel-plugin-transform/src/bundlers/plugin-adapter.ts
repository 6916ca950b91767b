// What the Vite and esbuild plugins share. A subclass has its bundler's own way to put off a module.
import { dirname, resolve } from "node:path";
import type * as tinyglobby from "tinyglobby";
import { findCycleRisk } from "../graph/cycles.js";
import type { GraphNode, Resolution } from "../graph/nodes.js";
import { importsBack } from "../graph/paths.js";
import { resolveFile } from "../graph/resolve.js";
import type { Declared, OrdinaryImport } from "../pipeline/defer-option.js";
import {
  isRelative,
  kindOfPath,
  quote,
  relativePath,
  withoutQuery,
  type ModuleKind,
  type Phase,
} from "../specifiers.js";
import type { DeferredText, DeferredUse, Examined, TextHost } from "../text/host.js";
import type { TextFile } from "../text/text-file.js";
import { assertKindMatches } from "./checks.js";
import { choiceFor, importGenerated, type Adapter, type Call, type Candidate, type ModuleText } from "./generate.js";
import type { DeferredTarget, Generated } from "./generated.js";
import { handleExpression, labelOf } from "./bundler.js";
import type { Requests } from "./requests.js";
import type { Scanner } from "./scanner.js";

export type Wanted = DeferredTarget & Pick<DeferredUse, "isNamespace">;

/** An ordinary import of the target, and so what is put off in its place. Each bundler has its own forms. */
export type Facade = { make: "facade"; form?: string } & Wanted;

export type PluginModule =
  | Generated
  /** Stands for a declaration, and exports its handle, or its namespace if that escapes. */
  | ({ make: "deferred"; isShared?: boolean } & Wanted)
  | Facade
  /** For esbuild, each with an async module as its importer. */
  | { make: "early" | "view" | "view-source" | "store" };

/** What lasts for one build. */
export interface Session {
  root: string;
  requests: Requests<PluginModule>;
  scanner: Scanner;
}

export interface Plan extends Wanted {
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
  /** What a hole in a template may stand for. */
  protected abstract readonly holeAfterSlash: string;

  constructor(
    readonly importer: string,
    protected readonly session: Session,
  ) {}

  abstract watch(path: string): void;
  abstract warn(message: string): void;
  abstract runtimeSpecifier(entry: string): string;
  abstract needsJSONAttribute(kind: ModuleKind, hasOptions: boolean): boolean;
  abstract worker(text: ModuleText, specifier: string, path: string): string;
  abstract deferredImport(use: DeferredUse): Promise<DeferredText>;
  protected abstract askResolver(specifier: string, importer: string): Promise<Resolution>;
  protected abstract watchFolder(path: string): void;
  /** An expression for the handle of a module in the bundle. */
  protected abstract handle(text: ModuleText, plan: Plan): string;
  /** The default export of a facade. */
  protected abstract facade(text: ModuleText, facade: Facade): string;
  /** Why the `defer` option must leave that import ordinary. */
  protected abstract objection(file: TextFile, candidate: OrdinaryImport<Declared>, plan: Plan): string | undefined;

  get root(): string {
    return this.session.root;
  }

  get runtimeEntries(): Record<string, string> {
    return { phase: this.runtimeSpecifier("v2/bundle") };
  }

  resolve(specifier: string, importer = this.importer): Promise<Resolution> {
    return this.session.scanner.resolve(`${dirname(importer)}\0${specifier}`, async () => {
      // The bundler's resolver is slow to call, and a plain path to a script needs none.
      const isPlain = isRelative(specifier) && kindOfPath(specifier) === "javascript";
      const path = isPlain ? resolveFile(specifier, importer, "import") : undefined;
      return path ? { path } : await this.askResolver(specifier, importer);
    });
  }

  explore(path: string): Promise<GraphNode> {
    return this.session.scanner.explore(path, (specifier, importer) => this.resolve(specifier, importer));
  }

  async plan(wanted: Wanted, isStatic: boolean): Promise<Plan> {
    const resolved = await this.resolve(wanted.specifier);
    const target = resolved?.path === undefined ? undefined : await this.explore(resolved.path);
    // The option promises no import in particular, and so says what it missed only when asked.
    if (target && (!wanted.byOption || process.env.PHASE_IMPORTS_EXPLAIN === "1"))
      this.session.scanner.warnOfLimits(this, wanted.specifier, target);
    const { reachesAsync = false, reachesWasm = false } = target?.component ?? {};
    const cyclic = isStatic && !wanted.byOption && !!target && importsBack(target, this.importer, false);
    return {
      ...wanted,
      resolved,
      target,
      isAsync: reachesAsync || (reachesWasm && this.streamsWasm),
      cyclic,
      isStatic,
    };
  }

  async examine(file: TextFile, specifiers: string[]): Promise<Examined> {
    const plans = new Map<string, Plan>();
    const cycleRisks: Examined["cycleRisks"] = new Map();
    for (const plan of await Promise.all(
      specifiers.map((specifier) => this.plan({ specifier, byOption: true }, true)),
    )) {
      plans.set(plan.specifier, plan);
      cycleRisks.set(plan.specifier, plan.target && findCycleRisk(plan.target, this.importer, true));
    }
    return { cycleRisks, objection: (each) => this.objection(file, each, plans.get(each.specifier) as Plan) };
  }

  request(generated: PluginModule, importer = this.importer): string {
    const isShared = generated.make === "facade" || (generated.make === "deferred" && generated.isShared);
    return this.session.requests.add(
      generated,
      importer,
      relativePath(this.root, isShared ? dirname(importer) : importer),
    );
  }

  sourceSpecifier(specifier: string, type: string | undefined): string {
    return this.request({ make: "source", specifier, type });
  }

  choicesSpecifier(phase: Phase, patterns: string[][], hasOptions: boolean): string {
    return this.request({ make: "choices", phase, patterns, hasOptions });
  }

  importDeferred({ specifier, type }: Candidate): string {
    return importGenerated(this, { make: "ready", specifier, type });
  }

  /** The usual way to import one: from a module that has its handle. */
  protected fromGenerated(
    { isEarly: _, ...wanted }: DeferredUse,
    rest: Partial<DeferredText>,
    isShared?: boolean,
  ): DeferredText {
    const property = wanted.names || wanted.byOption ? "exports" : undefined;
    return { specifier: this.request({ make: "deferred", ...wanted, isShared }), property, ...rest };
  }

  async generateOwn(text: ModuleText, generated: PluginModule): Promise<string> {
    if (generated.make !== "deferred" && generated.make !== "ready") return this.facade(text, generated as Facade);
    const plan = await this.plan(generated, generated.make === "deferred" && !generated.isShared);
    const { specifier, resolved, names, byOption, isNamespace, isStatic } = plan;
    if (plan.type) assertKindMatches(this, plan, "defer");
    const isExternal = resolved && resolved.path === undefined && resolved.loads !== "on demand";
    const handle = isExternal ? this.#external(text, plan) : this.handle(text, plan);
    if (generated.make === "ready") return handle;

    text.lines.push(`const handle = ${handle};`);
    if (isStatic) text.lines.push("export const { finished } = phase.cyclic([handle]);");
    if (byOption) return `phase.expecting(handle, ${quote(specifier)}, ${JSON.stringify(isNamespace ? [] : names)})`;
    return names ? "handle" : "phase.namespace(handle)";
  }

  #external(text: ModuleText, plan: Plan): string {
    const { specifier, type } = plan;
    if (this.isForNode) {
      const node = text.import(this.runtimeSpecifier("v1/node"), "* as");
      return `${node}.defer(${this.importMeta}, ${quote(specifier)}, ${JSON.stringify({ type })})`;
    }
    this.warn(
      `The deferred import ${labelOf(this, specifier)} is evaluated at start-up: it is an external, which a browser ` +
        "cannot load synchronously. Bundle it, or load it with import().",
    );
    return handleExpression(this, plan, `() => ({ default: ${text.import(specifier, "* as")} })`);
  }

  /** From where Node resolves an external. */
  protected get importMeta(): string {
    return "import.meta";
  }

  /** In place of `worker`. */
  protected noWorker(specifier: string, reason: string): string {
    return `() => { throw new TypeError(${quote(`Cannot start a worker from ${labelOf(this, specifier)}: ${reason}.`)}); }`;
  }

  /** The specifiers that a template can make, by the bundler's rule for `import()`. */
  #specifiersOf(parts: string[]): string[] {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most builds never need it.
    const { escapePath, globSync } = require("tinyglobby") as typeof tinyglobby;
    const [first = ""] = parts;
    if (!isRelative(first)) return [];
    const folder = first.slice(0, first.lastIndexOf("/") + 1);
    const ending = parts.at(-1) as string;
    const query = ending.slice(withoutQuery(` ${ending}`).length - 1);
    const fixed = [first.slice(folder.length), ...parts.slice(1, -1), ending.slice(0, ending.length - query.length)];
    const hole = (index: number): string => ((parts[index] as string).endsWith("/") ? this.holeAfterSlash : "*");
    const pattern = fixed.map((part, index) => (index > 0 ? hole(index - 1) : "") + escapePath(part)).join("");
    const options = {
      cwd: resolve(dirname(this.importer), folder),
      ignore: ["**/node_modules", "**/*.d.ts"],
      expandDirectories: false,
    };
    const below = pattern.includes("/") ? globSync("**", { ...options, onlyDirectories: true, absolute: true }) : [];
    for (const each of [options.cwd, ...below]) this.watchFolder(resolve(each));
    return globSync(pattern, options)
      .sort()
      .map((file) => folder + file + query);
  }

  expand(parts: string[], call: Call): Promise<(string | undefined)[]> {
    const specifiers = this.#specifiersOf(parts).filter(
      (each) => call.phase === "source" || kindOfPath(each) !== "wasm",
    );
    return Promise.all(specifiers.map((specifier) => choiceFor(this, specifier, call)));
  }
}
