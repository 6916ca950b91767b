import { isBuiltin } from "node:module";
import { isAbsolute } from "node:path";
import type { Rolldown } from "vite";
import type { Resolution } from "../../graph/nodes.js";
import type { Generated } from "../generated.js";
import { withoutQuery } from "../../specifiers.js";
import type { ModuleText } from "../generate.js";
import { PluginRun } from "../plugin-run.js";
import { quote } from "../quote.js";
import type { Requests } from "../requests.js";

export type Context = Rolldown.PluginContext;

/** What lasts until a file changes. */
export interface Session {
  runtime: string;
  requests: Requests<Generated>;
  warned: Set<string>;
  /** The ids of the chunks that were emitted for workers. */
  workers: Set<string>;
}

/** What the build and the development server share. */
export abstract class ViteRun extends PluginRun {
  readonly isProduction: boolean;
  override readonly streamsWasm: boolean;
  protected readonly isNodeModule: boolean;
  readonly needsJSONAttribute = (): boolean => false;
  protected readonly holeAfterSlash = "*";

  constructor(
    importer: string,
    readonly build: Session,
    protected readonly context: Context,
  ) {
    const { config } = context.environment;
    super(importer, config.root, build.runtime);
    this.isProduction = config.isProduction;
    this.isNodeModule = config.consumer === "server";
    this.streamsWasm = !this.isNodeModule;
  }

  /** Vite would take a watched file for one that the module imports. Those under an import are watched anyway. */
  watch(_path: string): void {}

  warn(message: string): void {
    if (!this.build.warned.has(message)) this.context.warn(message);
    this.build.warned.add(message);
  }

  request(generated: Generated, importer = this.importer): string {
    return this.build.requests.add(generated, importer, this.fromRoot(importer));
  }

  protected async askResolver(specifier: string, importer: string): Promise<Resolution> {
    const found = await this.context.resolve(specifier, importer).catch(() => null);
    if (!found) return undefined;
    if (found.external || (this.isNodeModule && isBuiltin(specifier))) return { type: "module", loads: "first" };
    return { path: isAbsolute(found.id) ? withoutQuery(found.id) : found.id, resource: found.id };
  }

  loadWasm(text: ModuleText): string | undefined {
    this.context.addWatchFile(this.importer);
    if (this.isNodeModule) return undefined;
    const url = text.import(`${this.importer}?url`, "default");
    return `await phase.fetchWasm(${url}, ${quote(`"${this.fromRoot(this.importer)}"`)})`;
  }
}
