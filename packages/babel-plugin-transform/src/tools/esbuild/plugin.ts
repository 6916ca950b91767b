import { extname, join } from "node:path";
import type { Loader, OnLoadResult, Plugin, PluginBuild } from "esbuild";
import type { Settings } from "../../options.js";
import { createOptionMatcher, type OptionMatcher } from "../../plan/option-patterns.js";
import { explainPassedOver, screen, whyPassedOver, type RewriteNeeds } from "../../plan/screen.js";
import { readText } from "../../scan/disk.js";
import { importsAhead, ModuleGraph, type Resolve } from "../../scan/module-graph.js";
import type { GraphNode, Resolution } from "../../scan/nodes.js";
import { summaryAt } from "../../scan/summaries.js";
import { isInNodeModules, isRelative, relativePath } from "../../specifiers.js";
import { ResolverCache } from "../bundlers/resolver-cache.js";
import { askEsbuild, filePath, hasOtherPlugins, makesESModules, resolveAsIfFrom } from "./resolve.js";
import type * as rewriting from "./rewrite.js";

const NAMESPACE = "phase-imports";
const NO_NEEDS: RewriteNeeds = { phaseImports: [], hasAnyType: false, option: undefined, guards: false };

function plainFile(specifier: string, importer: string): Resolution {
  const path = join(importer, "..", specifier);
  return isRelative(specifier) && summaryAt(path) ? { path } : undefined;
}

/** One build or rebuild. */
class Build {
  readonly #root: string;
  readonly #answers: ResolverCache;
  #rewriter?: rewriting.EsbuildRewriter;
  #lookedAhead?: Promise<boolean>;

  constructor(
    private readonly build: PluginBuild,
    private readonly settings: Settings,
    private readonly matches: OptionMatcher | undefined,
  ) {
    this.#root = build.initialOptions.absWorkingDir ?? process.cwd();
    this.#answers = new ResolverCache(hasOtherPlugins(build));
  }

  get rewriter(): rewriting.EsbuildRewriter {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- A build with no phase syntax never needs it.
    const { EsbuildRewriter } = require("./rewrite.js") as typeof rewriting;
    return (this.#rewriter ??= new EsbuildRewriter(this.build, this.#root, this.settings.runtime, this.#answers));
  }

  async #entries(): Promise<string[]> {
    const { entryPoints = [] } = this.build.initialOptions;
    const options = { kind: "entry-point", resolveDir: this.#root, namespace: "file" } as const;
    const resolve = async (entry: string | { in: string }): Promise<string> => {
      const name = typeof entry === "string" ? entry : entry.in;
      // An entry point may be a path with no "./".
      const asPath = isRelative(name) ? "" : (await this.build.resolve(`./${name}`, options)).path;
      return filePath(this.build, asPath || (await this.build.resolve(name, options)).path);
    };
    return (await Promise.all(Object.values(entryPoints).map(resolve))).filter(Boolean);
  }

  /** esbuild may meet a module before the import that defers it. Gives whether some file has a source, or may make one. */
  async #lookAhead(): Promise<boolean> {
    const entries = await this.#entries();
    const walk = (resolve: Resolve<Promise<Resolution>>): Promise<GraphNode[]> =>
      new ModuleGraph({ entersPackages: false, looksAhead: true }).readAsync(entries, resolve);
    const ask = (specifier: string, importer: string): Promise<Resolution> =>
      this.#answers.resolve(specifier, importer, () => askEsbuild(this.build, specifier, importer));
    // Asking esbuild of each import would double a build that has no phase syntax. A guess only rules that build out.
    if (!this.matches && !hasOtherPlugins(this.build)) {
      const guessed = await walk(async (...request) => plainFile(...request) ?? (await ask(...request)));
      if (guessed.flatMap(importsAhead).every(({ phase }) => phase === "evaluation")) return false;
    }
    const nodes = await walk(ask);
    const targets = nodes
      .flatMap(importsAhead)
      .flatMap(({ phase, isCall, specifier = "", target }) =>
        target && (phase !== "evaluation" || (!isCall && this.matches?.(specifier))) ? target.path : [],
      );
    if (targets.length > 0) await this.rewriter.lookUnder([...new Set(targets)], entries);
    return nodes.some(({ summary }) => summary?.lookAhead.makesSources);
  }

  async load(path: string): Promise<OnLoadResult | undefined> {
    const { loader: loaders } = this.build.initialOptions;
    const loader = loaders?.[extname(path)] ?? (extname(path).replace(/^\.[cm]?/, "") as Loader);
    if (!/^[jt]sx?$/.test(loader)) return undefined;
    // Only ES module output can have top-level await.
    if (makesESModules(this.build)) await (this.#lookedAhead ??= this.#lookAhead());

    const code = readText(path) ?? "";
    const dialect = `${path}.${loader}`;
    let needs = screen(code, dialect, !isInNodeModules(path), this.matches);
    // esbuild gives a file to one plugin only. So a file is taken from the others for a check only if a source exists.
    if (needs?.guards && hasOtherPlugins(this.build) && !(await (this.#lookedAhead ??= this.#lookAhead())))
      needs = needs.phaseImports.length > 0 ? needs : { ...needs, guards: false };
    if (await this.#rewriter?.mayRedirect(code, path)) needs = { ...(needs ?? NO_NEEDS), byBundler: true };
    if (needs) return await this.rewriter.rewrite(code, path, loader, needs);
    return void explainPassedOver(relativePath(this.#root, path), code, dialect, whyPassedOver(this.matches));
  }
}

/** Before 0.19.7 a plugin is not told an import's attributes, and no build works. From then on most do. */
function checkVersion(build: PluginBuild): void {
  const version = (build as Partial<PluginBuild>).esbuild?.version;
  const isBefore = (other: string): boolean => (version ?? "").localeCompare(other, "en", { numeric: true }) < 0;
  const text =
    `The phase-imports plugin needs esbuild 0.19.12 or later, and this is ${version ?? "an older one"}. ` +
    'Upgrade esbuild, or use the Babel plugin with { mode: "exact" }.';
  if (isBefore("0.19.7")) throw new Error(text);
  if (isBefore("0.19.12")) build.onStart(() => ({ warnings: [{ text }] }));
}

export function esbuildPlugin(settings: Settings): Plugin {
  return {
    name: NAMESPACE,
    setup(build) {
      checkVersion(build);
      if (!build.initialOptions.bundle)
        throw new Error(
          "The phase-imports plugin needs { bundle: true }. To compile file by file, use the Babel plugin.",
        );
      const matches = createOptionMatcher(settings.defer);
      let current: Build;

      build.onStart(() => void (current = new Build(build, settings, matches)));
      build.onResolve({ filter: /^phase-imports:/ }, ({ path }) => ({
        path: current.rewriter.pathOf(path),
        namespace: NAMESPACE,
      }));
      // The other plugins are to see a generated module's imports as those of the file that it stands for.
      if (hasOtherPlugins(build))
        build.onResolve({ filter: /./, namespace: NAMESPACE }, (request) =>
          resolveAsIfFrom(build, request, current.rewriter.requestAt(request.importer)?.importer),
        );
      build.onLoad({ filter: /./, namespace: NAMESPACE }, ({ path }) => current.rewriter.generate(path));
      build.onLoad({ filter: /\.([cm]?[jt]s|[jt]sx)$/, namespace: "file" }, ({ path, with: attributes }) =>
        attributes.type ? undefined : current.load(filePath(build, path)),
      );
    },
  };
}
