import { readFile } from "node:fs/promises";
import { dirname, extname, join, resolve } from "node:path";
import type { BuildOptions, Loader, OnLoadResult, Plugin } from "esbuild";
import { realPath } from "../../graph/disk.js";
import { packageOf } from "../../graph/packages.js";
import type { Settings } from "../../options.js";
import { findDeferredModules } from "../find-deferred.js";
import { compile, cycleRisksIn } from "../plugin-compile.js";
import { pluginHost } from "../plugin-host.js";
import { REQUEST_PREFIX, Requests } from "../requests.js";
import { aboveAsyncAmong, redirectAsync } from "./async-modules.js";
import { EsbuildRun, type Request, type Session } from "./run.js";

const NAMESPACE = "phase-imports";

function entriesOf({ entryPoints = [] }: BuildOptions, root: string): string[] {
  const all = Array.isArray(entryPoints) ? entryPoints : Object.values(entryPoints);
  return all.map((entry) => realPath(resolve(root, typeof entry === "string" ? entry : entry.in)));
}

function loaderOf({ loader }: BuildOptions, path: string): Loader {
  const extension = extname(path);
  return loader?.[extension] ?? (extension.replace(/^\.[cm]?/, "") as Loader);
}

function resultOf({ watchFiles, watchDirs, warnings }: EsbuildRun, contents: string): OnLoadResult {
  return { contents, watchFiles, watchDirs, warnings };
}

export function esbuildPlugin(settings: Settings): Plugin {
  return {
    name: NAMESPACE,
    setup(build) {
      const options = build.initialOptions;
      if (!options.bundle)
        throw new Error(
          "The phase-imports plugin needs { bundle: true }. To compile file by file, use the Babel plugin.",
        );
      const root = options.absWorkingDir ?? process.cwd();
      const requests = new Requests<Request>();
      let session: Session;

      build.onStart(() => {
        session = { build, root, runtime: settings.runtime, requests, resolved: new Map(), aboveAsync: new Set() };
      });
      let lookedAhead: { session: Session; done: Promise<void> } | undefined;
      const startRun = async (importer: string): Promise<EsbuildRun> => {
        if (lookedAhead?.session !== session) lookedAhead = { session, done: lookAhead(session, settings) };
        await lookedAhead.done;
        return new EsbuildRun(importer, session);
      };

      build.onResolve({ filter: new RegExp(`^${REQUEST_PREFIX}`) }, ({ path }) => {
        const name = path.slice(REQUEST_PREFIX.length);
        const generated = requests.get(name)?.generated;
        // esbuild gives a file with this extension Node's view of CommonJS.
        const isStrict = generated?.make === "facade" && generated.commonJS === "node";
        return { path: `${name}${isStrict ? ".mjs" : ".js"}`, namespace: NAMESPACE };
      });

      build.onLoad({ filter: /./, namespace: NAMESPACE }, async ({ path }) => {
        const { generated, importer } = requests.get(path.replace(/\.m?js$/, "")) as NonNullable<
          ReturnType<typeof requests.get>
        >;
        const run = await startRun(importer);
        return { ...resultOf(run, await run.generate(generated)), resolveDir: dirname(importer) };
      });

      build.onLoad({ filter: /\.([cm]?[jt]s|[jt]sx)$/, namespace: "file" }, async ({ path, with: attributes }) => {
        const loader = loaderOf(options, path);
        if (attributes.type || !/^[jt]sx?$/.test(loader)) return undefined;
        const [code, run] = await Promise.all([readFile(path, "utf8"), startRun(path)]);
        const compiled = compile(code, {
          filename: path,
          settings,
          host: pluginHost({ request: (generated) => run.request(generated) }, await cycleRisksIn(code, run, settings)),
          sourceType: "unambiguous",
          sourceMaps: !!options.sourcemap && "inline",
          plugins: await redirectAsync(run, code, session.aboveAsync),
        });
        return compiled && { ...resultOf(run, compiled.code ?? ""), warnings: [], loader };
      });
    },
  };
}

async function lookAhead(session: Session, settings: Settings): Promise<void> {
  const entries = entriesOf(session.build.initialOptions, session.root);
  const folders = entries.map((entry) => packageOf(entry)?.directory ?? dirname(entry));
  const nodes = await findDeferredModules(new EsbuildRun(join(session.root, "index.js"), session), folders, settings);
  session.aboveAsync = aboveAsyncAmong(nodes, entries);
}
