import { isBuiltin } from "node:module";
import { pathToFileURL } from "node:url";
import type { Resolution } from "../../graph/nodes.js";
import type { Generated } from "../generated.js";
import { isInNodeModules } from "../../specifiers.js";
import { handleExpression, keyOf } from "../names.js";
import type { Planned } from "../plan.js";
import type { ModuleText } from "../generate.js";
import { quote } from "../quote.js";
import { ViteRun } from "./run.js";
import { ownKey } from "./wrap.js";

interface VitestConfig {
  test?: { server?: { deps?: { inline?: true | (string | RegExp)[] } } };
}

/** The development server and Vitest. A handle imports a facade, which loads the target but does not run it. */
export class ServeRun extends ViteRun {
  get #isVitest(): boolean {
    return process.env.VITEST !== undefined;
  }

  protected override get importMeta(): string {
    return `{ url: ${quote(pathToFileURL(this.importer).href)} }`;
  }

  protected override async askResolver(specifier: string, importer: string): Promise<Resolution> {
    const resolved = await super.askResolver(specifier, importer);
    // Vitest has to see the import, to apply its mocks.
    if (this.#isVitest) return resolved && resolved.path === undefined ? { ...resolved, loads: "on demand" } : resolved;
    return resolved;
  }

  /** Vitest hands a package to Node, unless it is told not to. */
  #warnIfLeftToNode({ specifier, resolved }: Planned): void {
    if (!this.#isVitest || isBuiltin(specifier) || (resolved?.path && !isInNodeModules(resolved.path))) return;
    const inline = (this.context.environment.getTopLevelConfig() as VitestConfig).test?.server?.deps?.inline ?? [];
    const path = resolved?.path ?? specifier;
    const matches = (pattern: string | RegExp): boolean =>
      typeof pattern === "string" ? path.includes(`/node_modules/${pattern}`) : path.search(pattern) >= 0;
    if (inline === true || inline.some(matches)) return;
    const message =
      `PhaseImportsWarning: the deferred import "${specifier}" is evaluated at start-up: Vitest leaves that package ` +
      "to Node. To defer it, add it to test.server.deps.inline.";
    if (!this.build.warned.has(message)) console.warn(message);
    this.build.warned.add(message);
  }

  #loadOf(text: ModuleText, { specifier }: Planned): string {
    return `${text.import(this.request({ make: "facade", specifier }), "* as")}.load(asOrdinary)`;
  }

  /** Loading a facade starts the async modules under it, which has to wait for the import's own place. */
  protected prepare(text: ModuleText, planned: Planned, index: number, handles: string | undefined): void {
    if (handles === undefined || planned.early.length === 0) return;
    text.lines.push(`${text.import(handles, "* as")}.late[${index}] = (asOrdinary) => ${this.#loadOf(text, planned)};`);
  }

  protected handle(text: ModuleText, planned: Planned, index: number, isApart: boolean): string {
    const { specifier, resolved, early, cyclic } = planned;
    this.#warnIfLeftToNode(planned);
    const load = isApart && early.length > 0 ? `late[${index}]?.(asOrdinary)` : this.#loadOf(text, planned);
    // After a hot update the module is a new one.
    text.lines.push(`if (import.meta.hot?.data?.hasRun) phase.forget(${quote(keyOf(this, specifier, resolved))});`);
    return handleExpression(this, specifier, resolved, load, cyclic, "asOrdinary");
  }

  worker(text: ModuleText, specifier: string, path: string): string {
    if (!this.isNodeModule) {
      const url = text.import(`${path}?worker&url`, "default");
      return `(Worker, options) => new Worker(${url}, { ...options, type: "module" })`;
    }
    return this.noWorker(specifier, "Vite's module runner has no file for it. Test the build, or use import()");
  }

  override async generate(generated: Generated): Promise<string> {
    if (generated.make !== "facade") {
      const text = await super.generate(generated);
      return `${text}\nexport const late = [];\nif (import.meta.hot?.data) import.meta.hot.data.hasRun = true;`;
    }
    return [
      `import { evaluate } from ${quote(`${this.runtime}/v2/vite`)};`,
      `import * as target from ${quote(generated.specifier)};`,
      `export function load(asOrdinary) { return evaluate(${ownKey(this.isNodeModule)}, asOrdinary) ? { default: target } : undefined; }`,
    ].join("\n");
  }
}
