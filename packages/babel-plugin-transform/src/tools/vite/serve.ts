// The development server and Vitest. A handle imports a facade, which loads the target but does not run it.
import { isBuiltin } from "node:module";
import { pathToFileURL } from "node:url";
import { getOrCreate } from "../../memo.js";
import type { Resolution } from "../../scan/nodes.js";
import { isInNodeModules, quote } from "../../specifiers.js";
import type { Facade, PluginBundler } from "../bundlers/bundler.js";
import { handleExpression, keyOf } from "../bundlers/labels.js";
import type { ModuleText } from "../bundlers/module-text.js";
import {
  deferredModule,
  fromGenerated,
  noWorker,
  resourceOf,
  scanImport,
  type ScannedImport,
} from "../bundlers/plugin-bundler.js";
import { viteBundler, type Context, type ViteState } from "./bundler.js";
import { BY_OPTION_COMMENT, isVitest, ownKey } from "./ids.js";

interface VitestConfig {
  test?: { server?: { deps?: { inline?: true | (string | RegExp)[] } } };
}

export function serveBundler(state: ViteState, context: Context, importer: string): PluginBundler {
  /** The module runner hands a package to Node, unless it is told not to. */
  function isLeftToNode(specifier: string, resolved: Resolution): boolean {
    if (!bundler.isForNode || (resolved?.path && !isInNodeModules(resolved.path))) return false;
    const inline = (context.environment.getTopLevelConfig() as VitestConfig).test?.server?.deps?.inline ?? [];
    const path = resolved?.path ?? specifier;
    const matches = (pattern: string | RegExp): boolean =>
      typeof pattern === "string" ? path.includes(`/node_modules/${pattern}`) : path.search(pattern) >= 0;
    return !isVitest() || (inline !== true && !inline.some(matches));
  }

  function handle(text: ModuleText, scanned: ScannedImport): string {
    const { specifier, resolved, byOption, cyclic } = scanned;
    if (isVitest() && !isBuiltin(specifier) && isLeftToNode(specifier, resolved) && !state.warned.has(specifier)) {
      state.warned.add(specifier);
      console.warn(
        `PhaseImportsWarning: the deferred import "${specifier}" is evaluated at start-up: Vitest leaves that package ` +
          "to Node. To defer it, add it to test.server.deps.inline.",
      );
    }
    const facade = text.import(
      bundler.request({ make: "facade", specifier, byOption, resource: resourceOf(bundler, resolved) }),
      "* as",
    );
    // This module runs again after an edit under the import, and the target is then a new instance.
    const lazy = text.import(bundler.runtimeSpecifier("v3/vite"), "* as");
    text.lines.push(
      `if (${lazy}.runsAgain(import.meta.url)) phase.forget(${quote(keyOf(bundler, specifier, resolved))});`,
    );
    return handleExpression(bundler, scanned, `(asOrdinary) => ${facade}.load(asOrdinary)`, cyclic);
  }

  function facade(text: ModuleText, { specifier, byOption }: Facade): string {
    const lazy = text.import(bundler.runtimeSpecifier("v3/vite"), "* as");
    const target = text.import(specifier, "* as");
    const isReady = `${lazy}.evaluate(${ownKey(context.environment)}, asOrdinary)`;
    text.lines.push(
      `export function load(asOrdinary) { ${byOption ? BY_OPTION_COMMENT : ""} return ${isReady} ? { default: ${target} } : undefined; }`,
    );
    return "undefined";
  }

  const bundler = viteBundler(state, context, importer, {
    locateExternal: (_, specifier) => `{ url: ${quote(pathToFileURL(importer).href)} }, ${quote(specifier)}`,
    generateOwn: (text, generated) =>
      generated.make === "facade"
        ? facade(text, generated)
        : deferredModule(bundler, text, generated, (scanned) => handle(text, scanned)),

    whyCannotDefer({ specifier }, { resolved, target }) {
      if (isLeftToNode(specifier, resolved)) return "Vite's module runner leaves it to Node";
      return target ? undefined : "it is no file that Vite serves";
    },

    /** A file's output is kept until that file changes. So what depends on other files is left to the generated module. */
    async deferredImport(deferred, reachableInCycle) {
      const path = deferred.byOption && (await bundler.resolve(deferred.specifier))?.path;
      if (path) getOrCreate(state.deferredByOption, importer, () => new Set()).add(path);
      // Hoisting the import also hoists whatever under it cannot be deferred, so that is done only in a cycle.
      const isInCycle = async (): Promise<boolean> =>
        ((await state.scanner.explore(bundler, importer)).component?.members.length ?? 0) > 1;
      const isHoisted = reachableInCycle && (await isInCycle()) && !(await scanImport(bundler, deferred, true)).isAsync;
      return { ...fromGenerated(bundler, deferred), isHoisted, finishes: !deferred.byOption };
    },

    worker(text, specifier, path) {
      if (bundler.isForNode)
        return noWorker(bundler, specifier, "Vite's module runner has no file for it. Test the build, or use import()");
      return `(Worker, options) => new Worker(${text.import(`${path}?worker&url`, "default")}, { ...options, type: "module" })`;
    },
  });
  return bundler;
}
