import { isAbsolute } from "node:path";
import type { DevEnvironment } from "vite";
import type { Resolution } from "../../graph/nodes.js";
import { isInNodeModules, withoutQuery } from "../../specifiers.js";
import { ServeRun } from "./serve-run.js";

/** For files that the page may never load. To resolve a package in the usual way would have Vite pre-bundle it. */
export class LookAheadRun extends ServeRun {
  protected override async askResolver(specifier: string, importer: string): Promise<Resolution> {
    const { depsOptimizer, pluginContainer } = this.context.environment as DevEnvironment;
    if (!depsOptimizer) return await super.askResolver(specifier, importer);
    const found = await pluginContainer.resolveId(specifier, importer, { scan: true } as object).catch(() => null);
    // Pre-bundled packages are lazy anyway.
    if (!found || found.external || !isAbsolute(found.id) || isInNodeModules(found.id)) return undefined;
    return { path: withoutQuery(found.id), resource: found.id };
  }
}
