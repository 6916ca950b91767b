// All that the plugin loads only once some file needs it.
import { dirname, join } from "node:path";
import type { Loader, OnLoadResult, PluginBuild } from "esbuild";
import { findImports } from "../../graph/find-imports.js";
import { rewriteText } from "../../text/index.js";
import type { Needs } from "../../text/screen.js";
import { generateModule } from "../generate.js";
import type { PluginModule } from "../plugin-adapter.js";
import { REQUEST_PREFIX, Requests } from "../requests.js";
import { Scanner } from "../scanner.js";
import { EsbuildAdapter, type EsbuildSession } from "./adapter.js";
import { asyncModuleText, findAboveAsync } from "./async-modules.js";

const WHOLE_TEXTS = ["early", "view", "view-source", "store"];

/** Lasts for one build. */
export class Rewriter {
  readonly #session: EsbuildSession;

  constructor(build: PluginBuild, root: string, runtime: string) {
    const requests = new Requests<PluginModule>();
    this.#session = { build, root, runtime, requests, scanner: new Scanner(), aboveAsync: new Map() };
  }

  /** Whether the file may be above top-level await, or import one that is. */
  async mayRedirect(code: string, path: string): Promise<boolean> {
    const { aboveAsync } = this.#session;
    if (aboveAsync.size === 0 || aboveAsync.has(path)) return aboveAsync.size > 0;
    const adapter = new EsbuildAdapter(path, this.#session);
    for (const { specifier } of findImports(code, path))
      if (specifier === undefined || aboveAsync.has((await adapter.resolve(specifier))?.path ?? "")) return true;
    return path.endsWith("x");
  }

  async foresee(targets: string[], entries: string[]): Promise<void> {
    const adapter = new EsbuildAdapter(join(this.#session.root, "index.js"), this.#session);
    this.#session.aboveAsync = findAboveAsync(await Promise.all(targets.map((path) => adapter.explore(path))), entries);
  }

  async rewrite(code: string, filename: string, loader: Loader, needs: Needs): Promise<OnLoadResult | undefined> {
    const { root, build } = this.#session;
    const adapter = new EsbuildAdapter(filename, this.#session);
    const text = await rewriteText({ code, filename, root, dialect: `${filename}.${loader}` }, needs, adapter);
    if (!text) return undefined;
    const map =
      build.initialOptions.sourcemap && text.generateMap({ source: filename, includeContent: true, hires: "boundary" });
    return { ...adapter.result, loader, contents: text + (map ? `\n//# sourceMappingURL=${map.toUrl()}` : "") };
  }

  /** The name that esbuild knows a generated module by. Its extension decides its view of CommonJS. */
  pathOf(specifier: string): string {
    const name = specifier.slice(REQUEST_PREFIX.length);
    const generated = this.#session.requests.get(name)?.generated;
    return name + ((generated?.make === "facade" && generated.form) || ".js");
  }

  async generate(path: string): Promise<OnLoadResult | undefined> {
    const request = this.#session.requests.get(path.slice(0, path.lastIndexOf(".")));
    if (!request) return undefined;
    const { generated, importer } = request;
    const adapter = new EsbuildAdapter(importer, this.#session);
    const contents = WHOLE_TEXTS.includes(generated.make)
      ? asyncModuleText(adapter, generated.make)
      : await generateModule(adapter, generated);
    return { ...adapter.result, contents, resolveDir: dirname(importer) };
  }
}
