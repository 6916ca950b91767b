import { isBuiltin } from "node:module";
import { isAbsolute } from "node:path";
import type { Rolldown } from "vite";
import type { Resolution } from "../../scan/nodes.js";
import { quote, relativePath, withoutQuery } from "../../specifiers.js";
import type { ModuleText } from "../bundlers/generate.js";
import { PluginAdapter, type BuildState } from "../bundlers/plugin-adapter.js";
import { isVitest, RUNTIME_PREFIX, usesRunner } from "./ids.js";

export type Context = Rolldown.PluginContext;

export interface ViteState extends BuildState {
  warned: Set<string>;
  /** The ids of the chunks that were emitted for workers. */
  workers: Set<string>;
  /** In the development server: by importer, the files whose imports the `defer` option has deferred. */
  deferredByOption: Map<string, Set<string>>;
}

/** What the build and the development server share. */
export abstract class ViteAdapter extends PluginAdapter {
  readonly isProduction: boolean;
  protected readonly isForNode: boolean;
  protected readonly streamsWasm: boolean;
  readonly holeAfterSlash = "*";

  constructor(
    importer: string,
    protected override readonly state: ViteState,
    protected readonly context: Context,
  ) {
    super(importer, state);
    const { environment } = context;
    const { isWorker, worker } = environment.getTopLevelConfig();
    this.isProduction = environment.config.isProduction;
    this.isForNode = environment.config.consumer === "server" || usesRunner(environment);
    // Only an ES module can wait for it.
    this.streamsWasm = !this.isForNode && !(isWorker && worker.format !== "es") && this.makesOnlyModules;
  }

  protected get makesOnlyModules(): boolean {
    const { isBundled, build } = this.context.environment.config;
    const formats = [build.rolldownOptions.output ?? []].flat().map(({ format = "es" }) => format);
    return (
      !isBundled ||
      [...formats, ...(build.lib ? (build.lib.formats ?? ["umd"]) : [])].every((each) => /^(es|module)/.test(each))
    );
  }

  /** Vite would take a watched file for one that the module imports. */
  watch(): void {}
  watchFolder = (): void => undefined;
  needsJSONAttribute = (): boolean => false;
  runtimeSpecifier = (entry: string): string => RUNTIME_PREFIX + entry;

  warn(message: string): void {
    if (!this.state.warned.has(message)) this.context.warn(message);
    this.state.warned.add(message);
  }

  protected async askResolver(specifier: string, importer: string): Promise<Resolution> {
    const found = await this.context.resolve(specifier, importer).catch(() => null);
    if (!found) return undefined;
    // Vitest has to see the import of an external, to apply its mocks.
    if (found.external || (this.isForNode && isBuiltin(specifier)))
      return { loadsFirst: !isVitest() || this.context.environment.config.isBundled };
    return { path: isAbsolute(found.id) ? withoutQuery(found.id) : found.id, resource: found.id };
  }

  loadWasm(text: ModuleText): string | undefined {
    this.context.addWatchFile(this.importer);
    if (!this.streamsWasm) return undefined;
    const url = text.import(`${this.importer}?url`, "default");
    return `await phase.fetchWasm(${url}, ${quote(`"${relativePath(this.root, this.importer)}"`)})`;
  }
}
