// What the build and the development server share.
import { isBuiltin } from "node:module";
import { isAbsolute } from "node:path";
import type { Environment, Rolldown } from "vite";
import type { Resolution } from "../../scan/nodes.js";
import { isInNodeModules, quote, relativePath, withoutQuery } from "../../specifiers.js";
import type { BuildState, PluginBundler } from "../bundlers/bundler.js";
import { commonMembers, expandTemplate } from "../bundlers/plugin-bundler.js";
import { isPreBundled, resolveUnbundled } from "./dependencies.js";
import { isVitest, RUNTIME_PREFIX, usesRunner } from "./ids.js";

export type Context = Rolldown.PluginContext;

export interface ViteState extends BuildState {
  warned: Set<string>;
  /** The ids of the chunks that were emitted for workers. */
  workers: Set<string>;
  /** In the development server: by importer, the files whose imports the `defer` option has deferred. */
  deferredByOption: Map<string, Set<string>>;
}

export function makesOnlyModules({ config: { isBundled, build } }: Environment): boolean {
  const formats = [build.rolldownOptions.output ?? []].flat().map(({ format = "es" }) => format);
  return (
    !isBundled ||
    [...formats, ...(build.lib ? (build.lib.formats ?? ["umd"]) : [])].every((each) => /^(es|module)/.test(each))
  );
}

type OwnMembers = Pick<PluginBundler, "locateExternal" | "worker" | "generateOwn"> & Partial<PluginBundler>;

export function viteBundler(state: ViteState, context: Context, importer: string, own: OwnMembers): PluginBundler {
  const { environment } = context;
  const { isWorker, worker } = environment.getTopLevelConfig();
  const isForNode = environment.config.consumer === "server" || usesRunner(environment);
  const makesModules = !(isWorker && worker.format !== "es") && makesOnlyModules(environment);

  async function askVite(specifier: string, from: string): Promise<Resolution> {
    const found = await context.resolve(specifier, from).catch(() => null);
    if (!found) return undefined;
    // Vitest has to see the import of an external, to apply its mocks.
    if (found.external || (isForNode && isBuiltin(specifier)))
      return { loadsFirst: !isVitest() || environment.config.isBundled };
    const path = isAbsolute(found.id) ? withoutQuery(found.id) : found.id;
    // The scan knows a package by its path.
    const looksOwn = isPreBundled(environment, path) && !isInNodeModules(path);
    const unbundled = looksOwn ? await resolveUnbundled(environment, specifier, from) : undefined;
    return { path: unbundled?.path ?? path, resource: found.id };
  }

  const bundler: PluginBundler = {
    ...commonMembers(state, importer, askVite),
    isProduction: environment.config.isProduction,
    isForNode,
    makesModules,
    fetchesWasm: !isForNode && makesModules,
    // Vite would take a watched file for one that the module imports.
    watch: () => undefined,
    runtimeSpecifier: (entry) => RUNTIME_PREFIX + entry,
    expand: (parts, call) => expandTemplate(bundler, parts, call, { holeAfterSlash: "*" }),
    warn(message, cause = message) {
      if (!state.warned.has(cause)) context.warn(message);
      state.warned.add(cause);
    },
    loadWasm(text) {
      context.addWatchFile(importer);
      if (!bundler.fetchesWasm) return undefined;
      return `await phase.fetchWasm(${text.import(`${importer}?url`, "default")}, ${quote(`"${relativePath(state.root, importer)}"`)})`;
    },
    ...own,
  };
  return bundler;
}
