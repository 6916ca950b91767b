import { readFileSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import type { DevEnvironment, Environment, Plugin } from "vite";
import { createOptionMatcher } from "../../plan/option-patterns.js";
import { MAY_HAVE_PHASE } from "../../syntax/find-imports.js";
import { declaredFormat } from "../../scan/packages.js";
import type { Settings } from "../../options.js";
import { isInNodeModules, kindOfPath, quote, relativePath, withoutQuery } from "../../specifiers.js";
import { explainPassedOver, isExplaining, screen, SCREEN_PATTERNS, whyPassedOver } from "../../plan/screen.js";
import { GENERATED_ID, isVitest, OWN_ID, RUNTIME_PREFIX, SIGNAL_ID, usesRunner } from "./ids.js";
import { LazyModules } from "./lazy-modules.js";
import { maskText, MAY_BE_MASKED, unmaskText } from "./mask.js";
import type * as rewriting from "./rewrite.js";
import { getOrCreate } from "../../memo.js";
import { invalidateAfterChange } from "./invalidate.js";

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

/** @param runtimeFile The path of one of the runtime's CommonJS entry points, two folders below `dist`. */
export function vitePlugins(settings: Settings, runtimeFile: () => string): Plugin[] {
  const matches = createOptionMatcher(settings.defer);
  const rewriters = new WeakMap<Environment, rewriting.ViteRewriter>();
  const lazyModules = new WeakMap<Environment, LazyModules>();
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
    configEnvironment: () => ({ build: { rolldownOptions: { experimental } } }),
    buildStart() {
      if (!(this.environment as Environment | undefined))
        throw new Error(
          'This phase-imports plugin is for Vite, and not for Rolldown or tsdown alone. There, set { experimental: { importDefer: true } } in Rolldown\'s options, or use the Babel plugin with { host: "eager" }.',
        );
    },
    // Hides a warning about an import() in a generated module, which the user cannot mend.
    onLog: (_, { code, message }) =>
      !(code === "INEFFECTIVE_DYNAMIC_IMPORT" && /dynamically imported by \S+\.phase-/.test(message)),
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
        // Its extension gives it its importer's view of CommonJS.
        return importer ? `${importer}.phase-${name}.${declaredFormat(importer) === "module" ? "mjs" : "js"}` : null;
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
    configResolved(config) {
      if (!matches) return;
      const plugins = config.plugins as Plugin[];
      const isUsersPostPlugin = (plugin?: Plugin): boolean =>
        plugin?.enforce === "post" && !/^(vite|vitest|builtin|native):/.test(plugin.name);
      for (let index = plugins.indexOf(rewritePlugin); index >= 0 && isUsersPostPlugin(plugins[index + 1]); index++)
        plugins.splice(index, 2, plugins[index + 1] as Plugin, rewritePlugin);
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
        const needs = screen(
          code,
          ".js",
          isAbsolute(path) && !isInNodeModules(path) && !path.includes("/vite/dist/"),
          matches,
        );
        if (!needs && isAbsolute(path))
          explainPassedOver(relativePath(this.environment.config.root, path), code, ".js", whyPassedOver(matches));
        const rewritten = needs && (await rewriterOf(this.environment).rewrite(this, code, path, needs));
        return rewritten ?? (code === masked ? null : { code, map: null });
      },
    },
  };

  const lazyModulesPlugin: Plugin = {
    name: "phase-imports:lazy-modules",
    apply: "serve",
    applyToEnvironment: ({ config }) => !config.isBundled,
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
