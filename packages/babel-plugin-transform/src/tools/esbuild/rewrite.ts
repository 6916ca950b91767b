// All that the plugin loads only once some file needs it.
import { dirname, join } from "node:path";
import type { Loader, OnLoadResult, PluginBuild } from "esbuild";
import type { RewriteNeeds } from "../../plan/screen.js";
import { findImports } from "../../syntax/find-imports.js";
import type { BuildState } from "../bundlers/bundler.js";
import { generateModule } from "../bundlers/generate.js";
import { REQUEST_PREFIX, GeneratedNames } from "../bundlers/generated-names.js";
import type { ResolverCache } from "../bundlers/resolver-cache.js";
import { rewriteText } from "../bundlers/rewrite.js";
import { Scanner } from "../bundlers/scanner.js";
import { asyncModuleText, findAboveAsync } from "./async-modules.js";
import { esbuildBundler, type EsbuildState } from "./bundler.js";
import { createJSXCheck } from "./jsx.js";

const WHOLE_TEXTS = ["preload", "view", "view-source", "store"];

/** Lasts for one build. */
export class EsbuildRewriter {
  readonly #state: EsbuildState;

  constructor(esbuild: PluginBuild, root: string, runtime: string, answers: ResolverCache) {
    const { tsconfig, tsconfigRaw } = esbuild.initialOptions;
    // The scan reads only the tsconfig.json beside each file.
    const scanner = new Scanner(answers, (tsconfig ?? tsconfigRaw) !== undefined);
    const generatedNames: BuildState["generatedNames"] = new GeneratedNames();
    const mayBeUsedByJSX = createJSXCheck(esbuild.initialOptions, root);
    this.#state = { esbuild, root, runtime, generatedNames, scanner, mayBeUsedByJSX, aboveAsync: new Map() };
  }

  /** Whether the file may be above top-level await, or import one that is. */
  async mayRedirect(code: string, path: string): Promise<boolean> {
    const { aboveAsync } = this.#state;
    if (aboveAsync.size === 0 || aboveAsync.has(path)) return aboveAsync.size > 0;
    const bundler = esbuildBundler(this.#state, path);
    for (const { specifier } of findImports(code, path))
      if (specifier === undefined || aboveAsync.has((await bundler.resolve(specifier))?.path ?? "")) return true;
    return path.endsWith("x");
  }

  async lookUnder(targets: string[], entries: string[]): Promise<void> {
    const bundler = esbuildBundler(this.#state, join(this.#state.root, "index.js"));
    this.#state.aboveAsync = findAboveAsync(
      await Promise.all(targets.map((path) => this.#state.scanner.explore(bundler, path))),
      entries,
    );
  }

  async rewrite(
    code: string,
    filename: string,
    loader: Loader,
    needs: RewriteNeeds,
  ): Promise<OnLoadResult | undefined> {
    const bundler = esbuildBundler(this.#state, filename);
    const text = await rewriteText(bundler, code, `${filename}.${loader}`, needs);
    if (!text) return undefined;
    const map =
      this.#state.esbuild.initialOptions.sourcemap &&
      text.generateMap({ source: filename, includeContent: true, hires: "boundary" });
    return { ...bundler.result, loader, contents: text + (map ? `\n//# sourceMappingURL=${map.toUrl()}` : "") };
  }

  /** The name that esbuild knows a generated module by. Its extension decides its view of CommonJS. */
  pathOf(specifier: string): string {
    const name = specifier.slice(REQUEST_PREFIX.length);
    const generated = this.#state.generatedNames.get(name)?.generated;
    return name + ((generated?.make === "facade" && generated.form) || ".js");
  }

  /** What the generated module at that path is to hold, and for which file. */
  requestAt(path: string): ReturnType<BuildState["generatedNames"]["get"]> {
    return this.#state.generatedNames.get(path.slice(0, path.lastIndexOf(".")));
  }

  async generate(path: string): Promise<OnLoadResult | undefined> {
    const request = this.requestAt(path);
    if (!request) return undefined;
    const { generated, importer } = request;
    const bundler = esbuildBundler(this.#state, importer);
    const contents = WHOLE_TEXTS.includes(generated.make)
      ? asyncModuleText(bundler, generated.make)
      : await generateModule(bundler, generated);
    return { ...bundler.result, contents, resolveDir: dirname(importer) };
  }
}
