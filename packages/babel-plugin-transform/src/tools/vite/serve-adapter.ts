import { isBuiltin } from "node:module";
import { pathToFileURL } from "node:url";
import { isInNodeModules, quote } from "../../specifiers.js";
import type { DeferredText, DeferredUse } from "../../text/bundler.js";
import type { ModuleText } from "../bundlers/generate.js";
import { handleExpression, keyOf } from "../bundlers/bundler.js";
import type { Facade, ScannedImport } from "../bundlers/plugin-adapter.js";
import { getOrCreate } from "../../memo.js";
import { ViteAdapter } from "./adapter.js";
import { BY_OPTION_COMMENT, isVitest, ownKey } from "./ids.js";

interface VitestConfig {
  test?: { server?: { deps?: { inline?: true | (string | RegExp)[] } } };
}

/** The development server and Vitest. A handle imports a facade, which loads the target but does not run it. */
export class ServeAdapter extends ViteAdapter {
  readonly canRequire = false;

  protected override get importMeta(): string {
    return `{ url: ${quote(pathToFileURL(this.importer).href)} }`;
  }

  /** A file's output is kept until that file changes. So what depends on other files is left to the generated module. */
  async deferredImport(use: DeferredUse): Promise<DeferredText> {
    const path = use.byOption && (await this.resolve(use.specifier))?.path;
    if (path) getOrCreate(this.state.deferredByOption, this.importer, () => new Set()).add(path);
    // Hoisting the import also hoists whatever under it cannot be deferred, so that is done only in a cycle.
    const isInCycle = async (): Promise<boolean> =>
      ((await this.explore(this.importer)).component?.members.length ?? 0) > 1;
    const canHoist = use.reachableInCycle && (await isInCycle()) && !(await this.scanImport(use, true)).isAsync;
    return this.fromGenerated(use, { canHoist, finishes: !use.byOption });
  }

  /** The module runner hands a package to Node, unless it is told not to. */
  #isLeftToNode({ specifier, resolved }: ScannedImport): boolean {
    if (!this.isForNode || (resolved?.path && !isInNodeModules(resolved.path))) return false;
    const inline = (this.context.environment.getTopLevelConfig() as VitestConfig).test?.server?.deps?.inline ?? [];
    const path = resolved?.path ?? specifier;
    const matches = (pattern: string | RegExp): boolean =>
      typeof pattern === "string" ? path.includes(`/node_modules/${pattern}`) : path.search(pattern) >= 0;
    return !isVitest() || (inline !== true && !inline.some(matches));
  }

  protected objection(_file: unknown, _candidate: unknown, scanned: ScannedImport): string | undefined {
    if (this.#isLeftToNode(scanned)) return "Vite's module runner leaves it to Node";
    return scanned.target ? undefined : "it is no file that Vite serves";
  }

  protected handle(text: ModuleText, scanned: ScannedImport): string {
    const { specifier, resolved, byOption, cyclic } = scanned;
    if (isVitest() && !isBuiltin(specifier) && this.#isLeftToNode(scanned) && !this.state.warned.has(specifier)) {
      this.state.warned.add(specifier);
      console.warn(
        `PhaseImportsWarning: the deferred import "${specifier}" is evaluated at start-up: Vitest leaves that package ` +
          "to Node. To defer it, add it to test.server.deps.inline.",
      );
    }
    const facade = text.import(this.request({ make: "facade", specifier, byOption }), "* as");
    // This module runs again after an edit under the import, and the target is then a new instance.
    const lazy = text.import(this.runtimeSpecifier("v3/vite"), "* as");
    const key = quote(keyOf(this, specifier, resolved));
    text.lines.push(`if (${lazy}.runsAgain(import.meta.url)) phase.forget(${key});`);
    return handleExpression(this, scanned, `(asOrdinary) => ${facade}.load(asOrdinary)`, cyclic);
  }

  protected facade(text: ModuleText, { specifier, byOption }: Facade): string {
    const lazy = text.import(this.runtimeSpecifier("v3/vite"), "* as");
    const target = text.import(specifier, "* as");
    const isReady = `${lazy}.evaluate(${ownKey(this.context.environment)}, asOrdinary)`;
    text.lines.push(
      `export function load(asOrdinary) { ${byOption ? BY_OPTION_COMMENT : ""} return ${isReady} ? { default: ${target} } : undefined; }`,
    );
    return "undefined";
  }

  worker(text: ModuleText, specifier: string, path: string): string {
    if (this.isForNode)
      return this.noWorker(specifier, "Vite's module runner has no file for it. Test the build, or use import()");
    const url = text.import(`${path}?worker&url`, "default");
    return `(Worker, options) => new Worker(${url}, { ...options, type: "module" })`;
  }
}
