// All that the plugin loads only once some file needs it.
import type { Environment, Rolldown } from "vite";
import type * as text from "../../text/index.js";
import type { RewriteNeeds } from "../../plan/screen.js";
import { generateModule } from "../bundlers/generate.js";
import type { PluginModule } from "../bundlers/plugin-adapter.js";
import { GeneratedNames } from "../bundlers/generated-names.js";
import { Scanner } from "../bundlers/scanner.js";
import type { Context, ViteState } from "./adapter.js";
import { BuildAdapter } from "./build-adapter.js";
import { ServeAdapter } from "./serve-adapter.js";
import { findOrderRisk, findCycleRisk } from "../../scan/cycles.js";
import type { Component } from "../../scan/nodes.js";

/** For one environment of one configuration. */
export class ViteRewriter {
  readonly state: ViteState;

  constructor({ config: { root } }: Environment) {
    this.state = {
      root,
      generatedNames: new GeneratedNames<PluginModule>(),
      scanner: new Scanner(),
      warned: new Set(),
      workers: new Set(),
      deferredByOption: new Map(),
    };
  }

  /** Forgets what was scanned. Gives the files in which the `defer` option has deferred what must now stay ordinary. */
  async noteChange(context: Context, changed: string): Promise<string[]> {
    const { deferredByOption } = this.state;
    this.state.scanner = new Scanner();
    deferredByOption.delete(changed);
    if (deferredByOption.size === 0) return [];
    const adapter = this.#adapterFor(context, changed);
    // An edit can only make the order matter in a cycle that the file is in.
    if (!findOrderRisk((await adapter.explore(changed)).component as Component)) return [];
    const stale: string[] = [];
    for (const [importer, paths] of deferredByOption) {
      const targets = await Promise.all([...paths].map((path) => adapter.explore(path)));
      if (targets.some((target) => findCycleRisk(target, importer)) && deferredByOption.delete(importer))
        stale.push(importer);
    }
    return stale;
  }

  #adapterFor(context: Context, importer: string): BuildAdapter | ServeAdapter {
    return new (context.environment.config.isBundled ? BuildAdapter : ServeAdapter)(importer, this.state, context);
  }

  /** Undefined if the code can stay as it is. */
  async rewrite(
    context: Context,
    code: string,
    filename: string,
    needs: RewriteNeeds,
  ): Promise<Rolldown.SourceDescription | undefined> {
    const adapter = this.#adapterFor(context, filename);
    const { phaseImports, ...others } = needs;
    if (adapter instanceof BuildAdapter && !Object.values(others).some(Boolean) && !/["']\s*with\b/.test(code)) {
      const isNative = phaseImports.map(
        ({ phase, isCall, specifier }) => phase === "defer" && !isCall && adapter.defersNatively(specifier as string),
      );
      if ((await Promise.all(isNative)).every(Boolean)) return undefined;
    }
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- What Rolldown defers itself needs no parser.
    const { rewriteText } = require("../../text/index.js") as typeof text;
    const edited = await rewriteText({ code, filename, root: this.state.root, dialect: ".js" }, needs, adapter);
    const { isBundled, build } = context.environment.config;
    const map = edited && (!isBundled || build.sourcemap) ? edited.generateMap({ hires: "boundary" }) : null;
    return edited && { code: edited.toString(), map: map as Rolldown.SourceMapInput };
  }

  async generate(context: Context, name: string): Promise<string | undefined> {
    const request = this.state.generatedNames.get(name);
    return request && (await generateModule(this.#adapterFor(context, request.importer), request.generated));
  }
}
