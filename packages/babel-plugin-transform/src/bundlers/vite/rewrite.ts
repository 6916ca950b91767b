// All that the plugin loads only once some file needs it.
import type { Environment, Rolldown } from "vite";
import type * as text from "../../text/index.js";
import type { RewriteNeeds } from "../../text/screen.js";
import { generateModule } from "../generate.js";
import type { PluginModule } from "../plugin-adapter.js";
import { GeneratedNames } from "../generated-names.js";
import { Scanner } from "../scanner.js";
import type { Context, ViteState } from "./adapter.js";
import { BuildAdapter } from "./build-adapter.js";
import { ServeAdapter } from "./serve-adapter.js";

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
    };
  }

  /** Some file has changed. */
  expire(): void {
    this.state.scanner = new Scanner();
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
