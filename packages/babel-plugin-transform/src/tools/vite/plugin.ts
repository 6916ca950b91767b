import { readFileSync } from "node:fs";
import { basename, isAbsolute, join } from "node:path";
import type { DevEnvironment, Environment, Plugin, Rolldown } from "vite";
import { createOptionMatcher } from "../../plan/option-patterns.js";
import { MAY_HAVE_PHASE } from "../../syntax/find-imports.js";
import { stat } from "../../scan/disk.js";
import { declaredFormat } from "../../scan/packages.js";
import type { Settings } from "../../options.js";
import { isInNodeModules, kindOfPath, quote, relativePath, withoutQuery } from "../../specifiers.js";
import { explainPassedOver, isExplaining, screen, SCREEN_PATTERNS, whyPassedOver } from "../../plan/screen.js";
import { externalSources, isPreBundled, revalidatePackages } from "./dependencies.js";
import { GENERATED_ID, isVitest, OWN_ID, RUNTIME_PREFIX, SIGNAL_ID, usesRunner } from "./ids.js";
import { LazyModules } from "./lazy-modules.js";
import { maskText, MAY_BE_MASKED, unmaskText } from "./mask.js";
import type * as rewriting from "./rewrite.js";
import { getOrCreate } from "../../memo.js";
import { invalidateAfterChange } from "./invalidate.js";
import { configureVitest, type VitestContext } from "./vitest.js";

function assertNewEnough(meta: { viteVersion?: string; rolldownVersion?: string } | undefined): void {
  const [major = 0, minor = 0] = (meta?.rolldownVersion ?? "").split(".").map(Number);
  if (major > 1 || (major === 1 && minor >= 4)) return;
  throw new Error(
    `The phase-imports plugin needs Vite 8.4.2 or later, and this is ${meta?.viteVersion ?? "an older one"}. ` +
      'Upgrade Vite, or use the Babel plugin with { mode: "exact" }.',
  );
}

/** A name whose extension says how to read the module before other plugins have. Undefined if it is not code. */
function nameForParsing(id: string): string | undefined {
  const path = withoutQuery(id);
  if (/[?&](raw|url|type=(style|template))\b/.test(id)) return undefined;
  if (kindOfPath(path) === "javascript" || (path === id && /\.(vue|svelte|astro)$/.test(path))) return path;
  // A script that has been taken out of a page or a component.
  return path !== id && /\.[jt]sx?$/.test(id) ? id : undefined;
}

/** Whether Rolldown warns of an import that the user never wrote, and so cannot mend. */
function isAboutGeneratedCode({ code, message, id }: Rolldown.RolldownLog, withPhaseImports: Set<string>): boolean {
  if (code === "INEFFECTIVE_DYNAMIC_IMPORT") return /dynamically imported by \S+\.phase-/.test(message);
  const isWritten = id ? withPhaseImports.has(withoutQuery(id).replace(GENERATED_ID, "")) : withPhaseImports.size > 0;
  return message.includes("`import defer`") && !isWritten;
}

function moveBehindUsersPlugins(plugins: Plugin[], name: string): void {
  const isUsersLatePlugin = (plugin?: Plugin): boolean =>
    plugin?.enforce === "post" && !/^(vite|vitest|builtin|native):/.test(plugin.name);
  for (let at = plugins.findIndex((each) => each.name === name); at >= 0 && isUsersLatePlugin(plugins[at + 1]); at++)
    plugins.splice(at, 2, plugins[at + 1] as Plugin, plugins[at] as Plugin);
}

/** @param runtimeFile The path of one of the runtime's CommonJS entry points, two folders below `dist`. */
export function vitePlugins(settings: Settings, runtimeFile: () => string): Plugin[] {
  const matches = createOptionMatcher(settings.defer);
  const rewriters = new WeakMap<Environment, rewriting.ViteRewriter>();
  const lazyModules = new WeakMap<Environment, LazyModules>();
  /** The files in which the user has written any. */
  const withPhaseImports = new Set<string>();
  const experimental = { importDefer: true };

  function rewriterOf(environment: Environment): rewriting.ViteRewriter {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- A project with no phase syntax never needs it.
    const { ViteRewriter } = require("./rewrite.js") as typeof rewriting;
    return getOrCreate(rewriters, environment, () => new ViteRewriter(environment));
  }

  const lazyModulesOf = (environment: Environment): LazyModules =>
    getOrCreate(lazyModules, environment, () => new LazyModules(environment as DevEnvironment, matches));

  const maskPlugin: Plugin = {
    name: "phase-imports",
    enforce: "pre",

    config() {
      assertNewEnough((this as typeof this | undefined)?.meta);
      const worker = { rolldownOptions: { experimental }, plugins: () => vitePlugins(settings, runtimeFile) };
      return { worker, ...(isVitest() && { test: { coverage: { exclude: ["**/*.phase-*"] } } }) };
    },
    configEnvironment: () => ({
      build: { rolldownOptions: { experimental } },
      optimizeDeps: { rolldownOptions: { experimental, plugins: [externalSources] } },
    }),
    buildStart() {
      if (!(this.environment as Environment | undefined))
        throw new Error(
          'This phase-imports plugin is for Vite, and not for Rolldown or tsdown alone. There, set { experimental: { importDefer: true } } in Rolldown\'s options, or use the Babel plugin with { host: "eager" }.',
        );
    },
    onLog: (_, log) => isExplaining() || !isAboutGeneratedCode(log, withPhaseImports),
    // Vite's own answer is a path under `base`, which means nothing on a server.
    resolveFileUrl({ referenceId, relativePath }) {
      const isWorker = rewriters.get(this.environment)?.state.workers.has(referenceId);
      return isWorker ? `new URL(/* @vite-ignore */ ${quote(relativePath)}, import.meta.url).href` : null;
    },
    handleHotUpdate: {
      order: "pre",
      // Vue's plugin reads an edited component with this function, past every `transform` hook.
      handler(update) {
        const { read, file } = update;
        if (nameForParsing(file)) update.read = async () => maskText(await read(), file);
      },
    },

    resolveId: {
      filter: { id: /phase-imports[:/]|\.phase-/ },
      handler(specifier) {
        if (specifier.startsWith(OWN_ID)) return specifier;
        if (specifier.startsWith(RUNTIME_PREFIX)) return OWN_ID + specifier.slice(RUNTIME_PREFIX.length);
        const name = /^phase-imports:(.*)/.exec(specifier)?.[1] ?? GENERATED_ID.exec(specifier)?.[1];
        const importer = name && rewriters.get(this.environment)?.state.generatedNames.get(name)?.importer;
        if (!importer) return null;
        // Vite takes all in the folder of pre-bundled packages for its own.
        const { root } = this.environment.config;
        const beside = isPreBundled(this.environment, importer) ? `${root}/${basename(importer)}` : importer;
        // Its extension gives it its importer's view of CommonJS.
        return `${beside}.phase-${name}.${declaredFormat(importer) === "module" ? "mjs" : "js"}`;
      },
    },

    load: {
      filter: { id: /phase-imports\/|\.phase-/ },
      handler(id) {
        const { environment } = this;
        if (id.startsWith(SIGNAL_ID)) return "export {};";
        if (!id.startsWith(OWN_ID)) return rewriters.get(environment)?.generate(this, GENERATED_ID.exec(id)?.[1] ?? "");
        const entry = withoutQuery(id).slice(OWN_ID.length);
        const isWeb = entry === "v2/bundle" && environment.config.consumer === "client" && !usesRunner(environment);
        const code = readFileSync(join(runtimeFile(), "../../..", isWeb ? "web" : "esm", `${entry}.js`), "utf8");
        return { code, moduleSideEffects: false };
      },
    },

    transform: {
      order: "pre",
      filter: { code: MAY_HAVE_PHASE },
      handler(code, id) {
        const dialect = !isOwnModule(id) && nameForParsing(id);
        const masked = dialect ? maskText(code, dialect) : code;
        return masked === code ? null : { code: masked, map: null };
      },
    },
  };

  const rewritePlugin: Plugin = {
    name: "phase-imports:rewrite",
    // Types, JSX and a framework's server code are gone by then.
    enforce: "post",
    // The option also waits for the user's other late plugins, which expect ordinary imports as they were written.
    // The environment's own list says which runs when. The configuration's is matched by its order, and must stay.
    options(options) {
      const { environment } = this as { environment?: Environment };
      const plugins = environment?.config.isBundled ? options.plugins : environment?.plugins;
      if (matches && Array.isArray(plugins)) moveBehindUsersPlugins(plugins as Plugin[], rewritePlugin.name);
    },
    perEnvironmentWatchChangeDuringDev: true,
    async watchChange(id, { event }) {
      const { environment } = this;
      lazyModules.get(environment)?.forget(id);
      const stale = await rewriters.get(environment)?.noteChange(this, id);
      if (stale && environment.mode === "dev") invalidateAfterChange(environment, id, event === "update", stale);
    },
    transform: {
      filter: {
        code: matches || isExplaining() ? /\b(import|from)\b|Worker\b|_phase\$/ : [MAY_BE_MASKED, ...SCREEN_PATTERNS],
      },
      async handler(masked, id) {
        if (isOwnModule(id) || /\.(json|css|html)$/.test(id)) return null;
        const code = unmaskText(masked);
        const path = withoutQuery(id);
        const isPackage = isInNodeModules(path) || isPreBundled(this.environment, path) || path.includes("/vite/dist/");
        const isOwn = isAbsolute(path) && !isPackage;
        // A virtual module's id may look like a path.
        const needs = screen(code, ".js", isOwn && !!stat(path), matches);
        if (!needs && isAbsolute(path))
          explainPassedOver(relativePath(this.environment.config.root, path), code, ".js", whyPassedOver(matches));
        if (needs?.phaseImports.length) withPhaseImports.add(path);
        const rewritten = needs && (await rewriterOf(this.environment).rewrite(this, code, path, needs));
        return rewritten ?? (code === masked ? null : { code, map: null });
      },
    },
  };

  const lazyModulesPlugin: Plugin & { configureVitest(context: VitestContext): Promise<void> } = {
    name: "phase-imports:lazy-modules",
    apply: "serve",
    applyToEnvironment: ({ config }) => !config.isBundled,
    configureServer: ({ middlewares }) => void middlewares.use(revalidatePackages),
    configureVitest: (context) => configureVitest(context, lazyModulesOf),
    load: {
      order: "pre",
      handler(id) {
        return lazyModulesOf(this.environment).lookAheadFrom(id);
      },
    },
    transform: {
      // After Vite's import analysis, whose own additions must be put off too.
      order: "post",
      handler(code, id) {
        return lazyModulesOf(this.environment).transform(this, code, id);
      },
    },
  };

  return [maskPlugin, rewritePlugin, lazyModulesPlugin];
}

const isOwnModule = (id: string): boolean => id.startsWith(OWN_ID) || GENERATED_ID.test(id);
