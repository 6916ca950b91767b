import { dirname, extname, resolve } from "node:path";
import type { BuildOptions, Loader, OnLoadResult, Plugin, PluginBuild } from "esbuild";
import { createOptionMatcher, type OptionMatcher } from "../../plan/option-patterns.js";
import { readText, realPath } from "../../scan/disk.js";
import { LookAhead } from "../../scan/look-ahead.js";
import { resolveFile } from "../../scan/resolve.js";
import type { Settings } from "../../options.js";
import { isInNodeModules } from "../../specifiers.js";
import { screen, type RewriteNeeds } from "../../plan/screen.js";
import type * as rewriting from "./rewrite.js";

const NAMESPACE = "phase-imports";
const NO_NEEDS: RewriteNeeds = { phaseImports: [], hasAnyType: false, option: undefined, guards: false };

function entriesOf({ entryPoints = [] }: BuildOptions, root: string): string[] {
  const all = Array.isArray(entryPoints) ? entryPoints : Object.values(entryPoints);
  const paths = all.map((entry) => resolve(root, typeof entry === "string" ? entry : entry.in));
  return paths.map((path) => resolveFile(path, path, "import") ?? realPath(path));
}

/** One build or rebuild. */
class Build {
  readonly #root: string;
  #rewriter?: rewriting.EsbuildRewriter;
  #lookedAhead?: Promise<LookAhead>;

  constructor(
    private readonly build: PluginBuild,
    private readonly settings: Settings,
    private readonly matches: OptionMatcher | undefined,
  ) {
    this.#root = build.initialOptions.absWorkingDir ?? process.cwd();
  }

  get rewriter(): rewriting.EsbuildRewriter {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- A build with no phase syntax never needs it.
    const { EsbuildRewriter } = require("./rewrite.js") as typeof rewriting;
    return (this.#rewriter ??= new EsbuildRewriter(this.build, this.#root, this.settings.runtime));
  }

  async #lookAhead(): Promise<LookAhead> {
    const lookAhead = new LookAhead(async (specifier, importer) => {
      const found = await this.build.resolve(specifier, {
        importer,
        resolveDir: dirname(importer),
        kind: "import-statement",
      });
      return found.namespace === "file" && !found.external ? found.path : undefined;
    });
    const entries = entriesOf(this.build.initialOptions, this.#root);
    const targets = (await lookAhead.read(entries)).flatMap(({ phase, isCall, specifier = "", target = [] }) =>
      phase !== "evaluation" || (!isCall && this.matches?.(specifier)) ? target : [],
    );
    if (targets.length > 0) await this.rewriter.lookUnder([...new Set(targets)], entries);
    return lookAhead;
  }

  async load(path: string): Promise<OnLoadResult | undefined> {
    const { loader: loaders, format, platform, plugins = [] } = this.build.initialOptions;
    const loader = loaders?.[extname(path)] ?? (extname(path).replace(/^\.[cm]?/, "") as Loader);
    if (!/^[jt]sx?$/.test(loader)) return undefined;
    // Only ES module output can have top-level await.
    if ((format ?? (platform === "neutral" && "esm")) === "esm") await (this.#lookedAhead ??= this.#lookAhead());

    const code = readText(path) ?? "";
    let needs = screen(code, `${path}.${loader}`, !isInNodeModules(path), this.matches);
    // esbuild gives a file to one plugin only. So a file is taken from the others for a check only if a source exists.
    if (needs?.guards && plugins.length > 1 && !(await (this.#lookedAhead ??= this.#lookAhead())).hasSources)
      needs = needs.phaseImports.length > 0 || needs.hasAnyType || needs.option ? needs : undefined;
    if (await this.#rewriter?.mayRedirect(code, path)) needs ??= NO_NEEDS;
    return needs && (await this.rewriter.rewrite(code, path, loader, needs));
  }
}

/** Before 0.19.7 a plugin is not told an import's attributes, and no build works. */
function assertNewEnough({ esbuild }: Partial<PluginBuild>): void {
  if (esbuild && !/^0\.(\d\.|1[0-8]\.|19\.[0-6]$)/.test(esbuild.version)) return;
  throw new Error(
    `The phase-imports plugin needs esbuild 0.19.12 or later, and this is ${esbuild?.version ?? "an older one"}. ` +
      'Upgrade esbuild, or use the Babel plugin with { mode: "exact" }.',
  );
}

export function esbuildPlugin(settings: Settings): Plugin {
  return {
    name: NAMESPACE,
    setup(build) {
      assertNewEnough(build);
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
      build.onLoad({ filter: /./, namespace: NAMESPACE }, ({ path }) => current.rewriter.generate(path));
      build.onLoad({ filter: /\.([cm]?[jt]s|[jt]sx)$/, namespace: "file" }, ({ path, with: attributes }) =>
        attributes.type ? undefined : current.load(path),
      );
    },
  };
}
