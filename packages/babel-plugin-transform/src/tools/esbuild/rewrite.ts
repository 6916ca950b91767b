// All that the plugin loads only once some file needs it.
import { dirname, join } from "node:path";
import type { Loader, OnLoadResult, PluginBuild } from "esbuild";
import { findImports } from "../../syntax/find-imports.js";
import { rewriteText } from "../../text/index.js";
import type { RewriteNeeds } from "../../plan/screen.js";
import { generateModule } from "../bundlers/generate.js";
import type { PluginModule } from "../bundlers/plugin-adapter.js";
import { REQUEST_PREFIX, GeneratedNames } from "../bundlers/generated-names.js";
import { Scanner } from "../bundlers/scanner.js";
import { EsbuildAdapter, type EsbuildState } from "./adapter.js";
import { asyncModuleText, findAboveAsync } from "./async-modules.js";

const WHOLE_TEXTS = ["preload", "view", "view-source", "store"];

/** Lasts for one build. */
export class EsbuildRewriter {
  readonly #state: EsbuildState;

  constructor(build: PluginBuild, root: string, runtime: string) {
    const generatedNames = new GeneratedNames<PluginModule>();
    this.#state = { build, root, runtime, generatedNames, scanner: new Scanner(), aboveAsync: new Map() };
  }

  /** Whether the file may be above top-level await, or import one that is. */
  async mayRedirect(code: string, path: string): Promise<boolean> {
    const { aboveAsync } = this.#state;
    if (aboveAsync.size === 0 || aboveAsync.has(path)) return aboveAsync.size > 0;
    const adapter = new EsbuildAdapter(path, this.#state);
    for (const { specifier } of findImports(code, path))
      if (specifier === undefined || aboveAsync.has((await adapter.resolve(specifier))?.path ?? "")) return true;
    return path.endsWith("x");
  }

  async lookUnder(targets: string[], entries: string[]): Promise<void> {
    const adapter = new EsbuildAdapter(join(this.#state.root, "index.js"), this.#state);
    this.#state.aboveAsync = findAboveAsync(await Promise.all(targets.map((path) => adapter.explore(path))), entries);
  }

  async rewrite(
    code: string,
    filename: string,
    loader: Loader,
    needs: RewriteNeeds,
  ): Promise<OnLoadResult | undefined> {
    const { root, build } = this.#state;
    const adapter = new EsbuildAdapter(filename, this.#state);
    const text = await rewriteText({ code, filename, root, dialect: `${filename}.${loader}` }, needs, adapter);
    if (!text) return undefined;
    const map =
      build.initialOptions.sourcemap && text.generateMap({ source: filename, includeContent: true, hires: "boundary" });
    return { ...adapter.result, loader, contents: text + (map ? `\n//# sourceMappingURL=${map.toUrl()}` : "") };
  }

  /** The name that esbuild knows a generated module by. Its extension decides its view of CommonJS. */
  pathOf(specifier: string): string {
    const name = specifier.slice(REQUEST_PREFIX.length);
    const generated = this.#state.generatedNames.get(name)?.generated;
    return name + ((generated?.make === "facade" && generated.form) || ".js");
  }

  async generate(path: string): Promise<OnLoadResult | undefined> {
    const request = this.#state.generatedNames.get(path.slice(0, path.lastIndexOf(".")));
    if (!request) return undefined;
    const { generated, importer } = request;
    const adapter = new EsbuildAdapter(importer, this.#state);
    const contents = WHOLE_TEXTS.includes(generated.make)
      ? asyncModuleText(adapter, generated.make)
      : await generateModule(adapter, generated);
    return { ...adapter.result, contents, resolveDir: dirname(importer) };
  }
}
