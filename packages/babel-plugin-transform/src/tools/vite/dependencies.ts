// Packages in the development server: Vite's scan for them, their pre-bundling, and the browser's cache of them.
import { isAbsolute } from "node:path";
import type { Connect, DevEnvironment, Environment, Rolldown } from "vite";
import type { Resolution } from "../../scan/nodes.js";
import { isInNodeModules, quote, withoutQuery } from "../../specifiers.js";
import { findImports, MAY_HAVE_PHASE } from "../../syntax/find-imports.js";
import { applyEdits, type Edit } from "./mask.js";

/** Their folder need not be in node_modules: VitePress has it in the project. */
export const isPreBundled = (environment: Environment, id: string): boolean =>
  !!(environment as DevEnvironment).depsOptimizer?.isOptimizedDepFile(id);

/** Finds a package's own file, where the usual way to resolve would have Vite pre-bundle it. */
export async function resolveUnbundled(
  environment: Environment,
  specifier: string,
  importer: string,
): Promise<Resolution> {
  const found = await (environment as DevEnvironment).pluginContainer
    .resolveId(specifier, importer, { scan: true } as object)
    .catch(() => null);
  return found && !found.external && isAbsolute(found.id) ? { path: withoutQuery(found.id) } : undefined;
}

const SOURCE_MARK = "phase-source:";

/** Rolldown refuses a source of JavaScript, unless that is external. Then it stays for Vite to serve. */
export const externalSources: Rolldown.Plugin = {
  name: "phase-imports:external-sources",
  transform: {
    filter: { code: MAY_HAVE_PHASE },
    handler(code, id, { moduleType }) {
      const sources = findImports(code, `.${moduleType}`).filter(
        ({ phase, isCall, specifier }) => phase === "source" && !isCall && !specifier?.endsWith(".wasm"),
      );
      const edits = sources.map(({ specifierStart: at }): Edit => [at, at, SOURCE_MARK]);
      // The scan, which reads only the project's files, is to find what those modules import.
      const calls = isInNodeModules(id) ? [] : sources.map(({ specifier = "" }) => `\nimport(${quote(specifier)});`);
      return sources.length > 0 ? { code: applyEdits(code, edits) + calls.join(""), map: null } : null;
    },
  },
  resolveId: {
    filter: { id: /^phase-source:/ },
    async handler(marked, importer) {
      const specifier = marked.slice(SOURCE_MARK.length);
      // One id cannot be both external and bundled.
      return { id: `${(await this.resolve(specifier, importer))?.id ?? specifier}?phase-source`, external: "absolute" };
    },
  },
};

/** Vite has a browser keep a package's files for good. But whether one is lazy can change, so the browser must ask. */
export const revalidatePackages: Connect.NextHandleFunction = ({ url = "" }, response, next) => {
  if (/[?&]v=|\/node_modules\//.test(url)) {
    const setHeader = response.setHeader.bind(response);
    response.setHeader = (name, value) => setHeader(name, /^cache-control$/i.test(name) ? "no-cache" : value);
  }
  next();
};
