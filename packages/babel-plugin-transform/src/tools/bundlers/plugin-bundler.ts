// What the plugins that edit text share. Each has its bundler's own way to put off a module.
import { isBuiltin } from "node:module";
import { dirname } from "node:path";
import type { CallSite, DeferredTarget, Generated } from "../../plan/generated.js";
import { isExplaining } from "../../plan/screen.js";
import { importsBack } from "../../scan/chains.js";
import type { Resolve } from "../../scan/module-graph.js";
import { loadsFirst, type Resolution } from "../../scan/nodes.js";
import { kindOfPath, quote, relativePath } from "../../specifiers.js";
import type { Replacement } from "../../text/declarations.js";
import type { BuildState, FoundTarget, PluginBundler, PluginModule } from "./bundler.js";
import { assertKindMatches } from "./checks.js";
import { candidateFor } from "./generate.js";
import { handleExpression, labelOf } from "./labels.js";
import type { ModuleText } from "./module-text.js";
import { specifiersOf, type TemplateRules } from "./templates.js";

/** The members that are the same for each. */
export function commonMembers(build: BuildState, ownFile: string, ask: Resolve<Promise<Resolution>>) {
  return {
    build,
    root: build.root,
    importer: ownFile,
    sourceHelper: "sourceWith",
    resolve: (specifier: string, importer = ownFile) => build.scanner.answers.resolve(specifier, importer, ask),
    request(generated: Generated | PluginModule, importer = ownFile): string {
      // One that says what its specifier leads to can serve the whole folder.
      const place = "resource" in generated && generated.resource ? dirname(importer) : importer;
      return build.generatedNames.add(generated, importer, relativePath(build.root, place));
    },
  };
}

export interface ScannedImport extends DeferredTarget, FoundTarget {
  /** The target imports the importer, with no deferred import on the way. */
  cyclic: boolean;
  /** It is for a declaration of this importer's, which is running. */
  isStatic: boolean;
}

export async function scanImport(
  bundler: PluginBundler,
  deferred: DeferredTarget,
  isStatic: boolean,
): Promise<ScannedImport> {
  const { scanner } = bundler.build;
  const resolved = await bundler.resolve(deferred.specifier);
  const target = resolved?.path === undefined ? undefined : await scanner.explore(bundler, resolved.path);
  // The option promises no import in particular, and so says what it missed only when asked.
  if (target && (!deferred.byOption || isExplaining())) scanner.warnOfLimits(bundler, deferred.specifier, target);
  const { reachesAsync = false, reachesWasm = false } = target?.component ?? {};
  const cyclic = isStatic && !deferred.byOption && !!target && importsBack(target, bundler.importer, false);
  return {
    ...deferred,
    resolved,
    target,
    isAsync: reachesAsync || (reachesWasm && !!bundler.fetchesWasm),
    cyclic,
    isStatic,
  };
}

/** Names what a specifier leads to, the same on every machine. */
export const resourceOf = ({ root }: PluginBundler, resolved: Resolution): string | undefined =>
  resolved?.path && relativePath(root, resolved.resource ?? resolved.path);

/**
 * The usual way to import a deferred module: from one that has its handle.
 *
 * @param resource For one that the importers in a folder can share.
 */
export function fromGenerated(bundler: PluginBundler, deferred: DeferredTarget, resource?: string): Replacement {
  const property = deferred.names || deferred.byOption ? "exports" : undefined;
  return { specifier: bundler.request({ make: "deferred", ...deferred, resource }), property };
}

async function externalHandle(bundler: PluginBundler, text: ModuleText, scanned: ScannedImport): Promise<string> {
  const { specifier, type, resolved } = scanned;
  if (bundler.isForNode && (!bundler.mayBeBundledAgain || isBuiltin(specifier))) {
    const name = (resolved?.path === undefined && resolved?.specifier) || specifier;
    const node = text.import(bundler.runtimeSpecifier("v1/node"), "* as");
    return `${node}.defer(${await bundler.locateExternal(text, name)}, ${JSON.stringify({ type })})`;
  }
  const reason = bundler.isForNode
    ? "and a tool that bundles this server again must see its import. To defer it, add it to ssr.noExternal"
    : "which a browser cannot load synchronously. Bundle it, or load it with import()";
  const label = labelOf(bundler, specifier);
  bundler.warn(`The deferred import ${label} is evaluated at start-up: it is an external, ${reason}.`, specifier);
  return handleExpression(bundler, scanned, `() => ({ default: ${text.import(specifier, "* as")} })`);
}

/**
 * The default export of a module that stands for a deferred import.
 *
 * @param handleOf Gives an expression for the handle of a module in the bundle.
 */
export async function deferredModule(
  bundler: PluginBundler,
  text: ModuleText,
  generated: Generated | PluginModule,
  handleOf: (scanned: ScannedImport) => string,
): Promise<string> {
  const isCall = generated.make !== "deferred";
  const scanned = await scanImport(bundler, generated as DeferredTarget, !isCall && !generated.resource);
  const { specifier, resolved, names, byOption, isNamespace, isStatic } = scanned;
  if (scanned.type) assertKindMatches(bundler, scanned, "defer");
  const handle = loadsFirst(resolved) ? await externalHandle(bundler, text, scanned) : handleOf(scanned);
  if (isCall) return handle;

  text.lines.push(`const handle = ${handle};`);
  if (isStatic) text.lines.push("export const { finished } = phase.cyclic([handle]);");
  if (byOption) return `phase.expecting(handle, ${quote(specifier)}, ${JSON.stringify(isNamespace ? [] : names)})`;
  return names ? "handle" : "phase.namespace(handle)";
}

export function noWorker(bundler: PluginBundler, specifier: string, reason: string): string {
  return `() => { throw new TypeError(${quote(`Cannot start a worker from ${labelOf(bundler, specifier)}: ${reason}.`)}); }`;
}

export function expandTemplate(
  bundler: PluginBundler,
  parts: string[],
  call: CallSite,
  rules: TemplateRules,
): Promise<(string | undefined)[]> {
  const specifiers = specifiersOf(parts, bundler.importer, rules).filter(
    (each) => call.phase === "source" || kindOfPath(each) !== "wasm",
  );
  return Promise.all(specifiers.map((specifier) => candidateFor(bundler, specifier, call)));
}
