import { readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import type { DevEnvironment, Environment, Plugin, Rolldown, ViteDevServer } from "vite";
import { realPath } from "../../graph/disk.js";
import { declaredFormat } from "../../graph/packages.js";
import type { Generated } from "../generated.js";
import type { Settings } from "../../options.js";
import { kindOfPath, withoutQuery } from "../../specifiers.js";
import { findDeferredModules } from "../find-deferred.js";
import { compile, cycleRisksIn } from "../plugin-compile.js";
import { pluginHost } from "../plugin-host.js";
import { quote } from "../quote.js";
import { REQUEST_PREFIX, Requests } from "../requests.js";
import { BuildRun, type DefersNatively } from "./build-run.js";
import { LazyModules, OWN_ID, RUNNER } from "./lazy-modules.js";
import { LookAheadRun } from "./look-ahead-run.js";
import type { Context, Session, ViteRun } from "./run.js";
import { ServeRun } from "./serve-run.js";

const GENERATED_ID = /\.phase-([a-z]+-[\w-]{8})\.m?js(?:\?|$)/;
const PLANNED_ID = /\.phase-(run|handles|ready|choices)-/;

function assertNewEnough(meta: { viteVersion?: string; rolldownVersion?: string } | undefined): void {
  const [major = 0, minor = 0] = (meta?.rolldownVersion ?? "").split(".").map(Number);
  if (major > 1 || (major === 1 && minor >= 4)) return;
  throw new Error(
    `The phase-imports plugin needs Vite 8.4.2 or later, and this is ${meta?.viteVersion ?? "an older one"}. ` +
      'Upgrade Vite, or use the Babel plugin with { mode: "exact" }.',
  );
}

/** @param runtimeFile The path of one of the runtime's CommonJS entry points, two folders below `dist`. */
export function vitePlugins(settings: Settings, runtimeFile: () => string): Plugin[] {
  const requests = new Requests<Generated>();
  const workers = new Set<string>();
  const warned = new Set<string>();
  let sessions = new WeakMap<Environment, Session>();
  const lazyModules = new WeakMap<Environment, { modules: LazyModules; lookedAhead?: Promise<void> }>();
  const entries = new Set<string>();
  let server: ViteDevServer | undefined;

  const newSession = (): Session => ({ runtime: settings.runtime, requests, warned, workers });
  const startRun = (context: Context, importer: string): ViteRun => {
    const { environment } = context;
    const session = sessions.get(environment) ?? newSession();
    sessions.set(environment, session);
    return new (environment.config.isBundled ? BuildRun : ServeRun)(importer, session, context);
  };

  async function rewrite(context: Context, code: string, id: string): Promise<Rolldown.TransformResult> {
    const filename = withoutQuery(id);
    const run = startRun(context, filename);
    const cycleRisks = await cycleRisksIn(code, run, settings);
    const compileWith = (defersNatively: DefersNatively) =>
      compile(code, {
        filename,
        settings,
        sourceType: run instanceof BuildRun && /\.c[jt]s$/.test(filename) ? "unambiguous" : "module",
        sourceMaps: true,
        host: pluginHost({ request: (generated) => run.request(generated), defersNatively }, cycleRisks),
      });
    // Babel cannot wait for the resolver. So the first try hopes for the best, and notes what it was asked.
    const asked: Parameters<DefersNatively>[] = [];
    let compiled = compileWith((...question) => run instanceof BuildRun && asked.push(question) > 0);
    if (run instanceof BuildRun && asked.length > 0) {
      const isNative = await run.nativeAmong(asked.flatMap(([specifier]) => specifier ?? []));
      if (!asked.every((question) => isNative(...question))) compiled = compileWith(isNative);
    }
    return compiled && { code: compiled.code ?? "", map: compiled.map as Rolldown.SourceMapInput };
  }

  async function lookAhead(context: Context, modules: LazyModules): Promise<void> {
    const { root, build } = context.environment.config;
    const run = new LookAheadRun(join(root, "index.html"), newSession(), context);
    const { input = [] } = build.rolldownOptions;
    for (const entry of typeof input === "string" ? [input] : Object.values(input)) {
      const path = (await run.resolve(entry))?.path;
      if (path) entries.add(path);
    }
    for (const { path } of await findDeferredModules(run, [root], settings)) modules.mark(path);
  }

  const isScript = (id: string): boolean => kindOfPath(withoutQuery(id)) === "javascript";
  const isOwn = (id: string): boolean => id.startsWith(OWN_ID) || GENERATED_ID.test(id);
  const experimental = { importDefer: true };

  return [
    {
      name: "phase-imports",
      // Before Vite's own handling of Wasm sources.
      enforce: "pre",

      config() {
        assertNewEnough((this as typeof this | undefined)?.meta);
        return { worker: { rolldownOptions: { experimental }, plugins: () => vitePlugins(settings, runtimeFile) } };
      },
      configEnvironment: () => ({ build: { rolldownOptions: { experimental } } }),
      // The user wrote no such import(), and cannot mend it.
      onLog: (_, { code, message }) =>
        !(code === "INEFFECTIVE_DYNAMIC_IMPORT" && /dynamically imported by \S+\.phase-/.test(message)),
      // Vite's own answer is a path under `base`, which means nothing on a server.
      resolveFileUrl: ({ referenceId, relativePath }) =>
        workers.has(referenceId) ? `new URL(/* @vite-ignore */ ${quote(relativePath)}, import.meta.url).href` : null,
      configureServer: (started) => void (server = started),
      watchChange() {
        sessions = new WeakMap();
        // What these hold depends on every file under their imports.
        for (const { moduleGraph } of Object.values(server?.environments ?? {}))
          for (const [id, module] of moduleGraph.idToModuleMap)
            if (PLANNED_ID.test(id)) moduleGraph.invalidateModule(module);
      },
      transformIndexHtml: {
        order: "pre",
        handler(html, { filename }) {
          for (const [, source = ""] of html.matchAll(/<script\b[^<>]*\bsrc=["']([^"']+)/g)) {
            const folder = source.startsWith("/") ? (server?.config.root ?? "") : dirname(filename);
            entries.add(realPath(join(folder, source)).replaceAll(sep, "/"));
          }
        },
      },

      resolveId: {
        filter: { id: /phase-/ },
        handler(specifier) {
          if (specifier.startsWith(OWN_ID)) return specifier;
          // Served from here, the runtime is neither pre-bundled nor left to Node, and a test's reset reaches it.
          const entry = specifier.startsWith(`${settings.runtime}/`) && specifier.slice(settings.runtime.length + 1);
          if (entry && /^(v2\/(bundle|vite)|v1\/node)$/.test(entry)) return OWN_ID + entry;
          const name = specifier.startsWith(REQUEST_PREFIX)
            ? specifier.slice(REQUEST_PREFIX.length)
            : GENERATED_ID.exec(specifier)?.[1];
          const importer = name && requests.get(name)?.importer;
          // It stands beside its importer, and has an extension that gives it the same view of CommonJS.
          return importer ? `${importer}.phase-${name}.${declaredFormat(importer) === "module" ? "mjs" : "js"}` : null;
        },
      },

      load: {
        filter: { id: /phase-/ },
        async handler(id) {
          if (id.startsWith(RUNNER)) return "export {};";
          if (id.startsWith(OWN_ID)) {
            const entry = withoutQuery(id).slice(OWN_ID.length);
            const folder = entry === "v2/bundle" && this.environment.config.consumer === "client" ? "web" : "esm";
            return {
              code: readFileSync(join(runtimeFile(), "../../..", folder, `${entry}.js`), "utf8"),
              moduleSideEffects: false,
            };
          }
          const request = requests.get(GENERATED_ID.exec(id)?.[1] ?? "");
          return request && (await startRun(this, request.importer).generate(request.generated));
        },
      },

      transform: {
        filter: { code: /\bimport\b|Worker\b|\bany\b/ },
        handler(code, id) {
          return isScript(id) && !isOwn(id) ? rewrite(this, code, id) : null;
        },
      },
    },
    {
      name: "phase-imports:other-languages",
      // Once their own plugins have made JavaScript of them.
      enforce: "post",
      transform: {
        filter: { id: /\.(vue|svelte|astro|mdx)($|\?)/ },
        handler(code, id) {
          return /[?&]type=style\b/.test(id) ? null : rewrite(this, code, id);
        },
      },
    },
    {
      name: "phase-imports:lazy-modules",
      applyToEnvironment: ({ config }) => !config.isBundled,
      transform: {
        // After Vite's import analysis, whose own additions must be put off too.
        order: "post",
        async handler(code, id) {
          const state = lazyModules.get(this.environment) ?? {
            modules: new LazyModules(this.environment as DevEnvironment, entries),
          };
          lazyModules.set(this.environment, state);
          await (state.lookedAhead ??= lookAhead(this, state.modules));
          return state.modules.transform(this, code, id);
        },
      },
    },
  ];
}
