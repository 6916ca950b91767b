// In esbuild a `require` inside a function is lazy. It names a facade, which imports the target.
import type { PluginBuild } from "esbuild";
import { mayExport } from "../../scan/exports.js";
import { isAsync, loadsFirst, type GraphNode } from "../../scan/nodes.js";
import { declaredFormat } from "../../scan/packages.js";
import { quote } from "../../specifiers.js";
import type { TextFile } from "../../text/text-file.js";
import type { BuildState, Facade, FoundTarget, PluginBundler } from "../bundlers/bundler.js";
import { resolvedKind } from "../bundlers/checks.js";
import { handleExpression, labelOf } from "../bundlers/labels.js";
import { gettersFor, type ModuleText } from "../bundlers/module-text.js";
import {
  commonMembers,
  deferredModule,
  expandTemplate,
  fromGenerated,
  noWorker,
  resourceOf,
  scanImport,
  type ScannedImport,
} from "../bundlers/plugin-bundler.js";
import { asyncRequests, redirectAsync } from "./async-modules.js";
import { askEsbuild, makesESModules } from "./resolve.js";

export interface EsbuildState extends BuildState {
  esbuild: PluginBuild;
  runtime: string;
  mayBeUsedByJSX(file: TextFile, name: string): boolean;
  /** The synchronous modules that lie between a deferred import and top-level await. */
  aboveAsync: Map<string, GraphNode>;
}

/** With what a callback is to give esbuild besides the code. */
export type EsbuildBundler = PluginBundler & {
  result: { watchFiles: string[]; watchDirs: string[]; warnings: { text: string }[] };
};

/** Whether `require` can reach the target: nothing under it is async, or that has been seen to. */
const isLazy = ({ aboveAsync }: EsbuildState, { target, isAsync: reachesAsync }: FoundTarget): boolean =>
  !target || !reachesAsync || isAsync(target) || aboveAsync.has(target.path);

function handle(bundler: PluginBundler, state: EsbuildState, text: ModuleText, scanned: ScannedImport): string {
  const { specifier, resolved, target, names, byOption, isNamespace, cyclic } = scanned;
  const isView = !!target && isAsync(target);
  // Whoever imports a module above top-level await has waited for that already.
  if (
    target &&
    scanned.isAsync &&
    isLazy(state, scanned) &&
    !(scanned.isStatic && state.aboveAsync.has(bundler.importer))
  )
    for (const request of asyncRequests(bundler, target)) text.lines.push(`import ${quote(request)};`);

  const isChecked = byOption && !isNamespace;
  // Naming an export that is not there gets a warning, where the namespace gives undefined.
  const canNarrow =
    !isView &&
    target?.summary?.outline.hasModuleSyntax &&
    (isChecked || (names?.every((name) => mayExport(target, name)) && !target.summary.exports.usesThis));
  const facade = bundler.request({
    make: "facade",
    specifier: isView ? bundler.request({ make: "view" }, target.path) : specifier,
    resource: resourceOf(bundler, resolved),
    type: scanned.type && resolvedKind(specifier, resolved) === "json" ? "json" : undefined,
    names: canNarrow ? names : undefined,
    byOption: isChecked,
    // The extension gives a generated module its importer's view of CommonJS.
    form: declaredFormat(bundler.importer) === "module" ? ".mjs" : ".js",
  });
  if (isLazy(state, scanned)) return handleExpression(bundler, scanned, `() => require(${quote(facade)})`, cyclic);
  bundler.warn(
    `The deferred import ${labelOf(bundler, specifier)} is evaluated at once, because of top-level await under it. ` +
      "Write the import with a string, in a file that an entry point imports with one.",
  );
  return handleExpression(bundler, scanned, `() => ${text.import(facade, "* as")}`);
}

function facade(text: ModuleText, { specifier, type, names, byOption }: Facade): string {
  if (!names) return text.import(specifier, "* as", type);
  // As named imports, they get the bundler's own checks.
  const target = byOption ? "" : text.import(specifier, "* as", type);
  const values = byOption ? text.importNames(specifier, names) : names.map((name) => `${target}[${quote(name)}]`);
  return gettersFor(names, values);
}

export function esbuildBundler(state: EsbuildState, importer: string): EsbuildBundler {
  const options = state.esbuild.initialOptions;
  const makesModules = makesESModules(state.esbuild);
  const result: EsbuildBundler["result"] = { watchFiles: [], watchDirs: [], warnings: [] };
  const bundler: EsbuildBundler = {
    ...commonMembers(state, importer, (...request) => askEsbuild(state.esbuild, ...request)),
    result,
    isProduction: !!options.minify,
    isForNode: options.platform === "node",
    keysByAttributes: true,
    canRequire: true,
    watch: (path) => void result.watchFiles.push(path),
    warn: (text) => void result.warnings.push({ text }),
    runtimeSpecifier: (entry) => `${state.runtime}/${entry}`,
    makesModules,
    locateExternal: (_, specifier) => `${makesModules ? "import.meta" : "__filename"}, ${quote(specifier)}`,
    expand: (parts, call) =>
      expandTemplate(bundler, parts, call, {
        holeAfterSlash: "**/*",
        watchFolder: (path) => result.watchDirs.push(path),
      }),
    worker: (_, specifier) =>
      noWorker(
        bundler,
        specifier,
        "esbuild builds no workers. Add the file to entryPoints, and pass new Worker() the URL of its output",
      ),
    generateOwn: (text, generated) =>
      generated.make === "facade"
        ? facade(text, generated)
        : deferredModule(bundler, text, generated, (scanned) => handle(bundler, state, text, scanned)),

    whyCannotDefer({ bindings, usedNames }, found, file) {
      if (loadsFirst(found.resolved) && !bundler.isForNode)
        return "it is an external, which a browser cannot load synchronously";
      if (!isLazy(state, found)) return "top-level await lies under it, by a way that could not be foreseen";
      const { mangleProps } = options;
      const isMangled = mangleProps && (usedNames?.some((name) => name.search(mangleProps) >= 0) ?? true);
      if (isMangled) return "mangleProps may rename what it uses";
      const factory = bindings.find(({ localName }) => state.mayBeUsedByJSX(file, localName));
      return factory && `JSX may be compiled to calls of ${factory.localName}`;
    },

    async deferredImport(deferred, reachableInCycle) {
      const { isAsync, cyclic, resolved } = await scanImport(bundler, deferred, true);
      const isPlain = !isAsync && resolved?.path !== undefined;
      // The importers in one folder share the module, unless they may see CommonJS differently.
      const isShared = isPlain && !cyclic && !/\.[cm][jt]s$/.test(importer);
      const isHoisted = reachableInCycle && (isPlain || (!isAsync && bundler.isForNode));
      return {
        ...fromGenerated(bundler, deferred, isShared ? resourceOf(bundler, resolved) : undefined),
        isHoisted,
        finishes: cyclic,
      };
    },

    async finish(file) {
      if (state.aboveAsync.size > 0) await redirectAsync(bundler, file, state.aboveAsync);
    },
  };
  return bundler;
}
