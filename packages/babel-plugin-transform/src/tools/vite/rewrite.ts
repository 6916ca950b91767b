// All that the plugin loads only once some file needs it.
import type { Environment, Rolldown } from "vite";
import { isExplaining, type RewriteNeeds } from "../../plan/screen.js";
import { findCycleRisk, orderRiskIn } from "../../scan/cycles.js";
import type { Component } from "../../scan/nodes.js";
import type { PluginBundler } from "../bundlers/bundler.js";
import { generateModule } from "../bundlers/generate.js";
import { GeneratedNames } from "../bundlers/generated-names.js";
import { ResolverCache } from "../bundlers/resolver-cache.js";
import type * as text from "../bundlers/rewrite.js";
import { Scanner } from "../bundlers/scanner.js";
import { buildBundler, defersNatively } from "./build.js";
import type { Context, ViteState } from "./bundler.js";
import { serveBundler } from "./serve.js";

const newScanner = (): Scanner => new Scanner(new ResolverCache(true));

/** For one environment of one configuration. */
export class ViteRewriter {
  readonly state: ViteState;

  constructor({ config: { root } }: Environment) {
    this.state = {
      root,
      generatedNames: new GeneratedNames(),
      scanner: newScanner(),
      warned: new Set(),
      workers: new Set(),
      deferredByOption: new Map(),
    };
  }

  /** Forgets what was scanned. Gives the files in which the `defer` option has deferred what must now stay ordinary. */
  async noteChange(context: Context, changed: string): Promise<string[]> {
    const { deferredByOption } = this.state;
    this.state.scanner = newScanner();
    deferredByOption.delete(changed);
    if (deferredByOption.size === 0) return [];
    const bundler = this.#bundlerFor(context, changed);
    // An edit can only make the order matter in a cycle that the file is in.
    if (!orderRiskIn((await this.state.scanner.explore(bundler, changed)).component as Component)) return [];
    const stale: string[] = [];
    for (const [importer, paths] of deferredByOption) {
      const targets = await Promise.all([...paths].map((path) => this.state.scanner.explore(bundler, path)));
      if (targets.some((target) => findCycleRisk(target, importer)) && deferredByOption.delete(importer))
        stale.push(importer);
    }
    return stale;
  }

  #bundlerFor(context: Context, importer: string): PluginBundler {
    return (context.environment.config.isBundled ? buildBundler : serveBundler)(this.state, context, importer);
  }

  /** Undefined if the code can stay as it is. */
  async rewrite(
    context: Context,
    code: string,
    filename: string,
    needs: RewriteNeeds,
  ): Promise<Rolldown.SourceDescription | undefined> {
    const bundler = this.#bundlerFor(context, filename);
    const { phaseImports, ...others } = needs;
    if (
      context.environment.config.isBundled &&
      !isExplaining() &&
      !Object.values(others).some(Boolean) &&
      !/["']\s*with\b/.test(code)
    ) {
      const isNative = phaseImports.map(
        ({ phase, isCall, specifier }) => phase === "defer" && !isCall && defersNatively(bundler, specifier as string),
      );
      if ((await Promise.all(isNative)).every(Boolean)) return undefined;
    }
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- What Rolldown defers itself needs no parser.
    const { rewriteText } = require("../bundlers/rewrite.js") as typeof text;
    const edited = await rewriteText(bundler, code, ".js", needs);
    const { isBundled, build } = context.environment.config;
    const map = edited && (!isBundled || build.sourcemap) ? edited.generateMap({ hires: "boundary" }) : null;
    return edited && { code: edited.toString(), map: map as Rolldown.SourceMapInput };
  }

  async generate(context: Context, name: string): Promise<Rolldown.LoadResult> {
    const { generated, importer = "" } = this.state.generatedNames.get(name) ?? {};
    const moduleSideEffects = generated?.make === "facade" && generated.form === "bare" ? "no-treeshake" : null;
    return (
      generated && { code: await generateModule(this.#bundlerFor(context, importer), generated), moduleSideEffects }
    );
  }
}
