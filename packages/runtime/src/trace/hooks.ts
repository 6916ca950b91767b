import { modules, urls } from "../hosts/node/builtins.js";
import type { Loaded, RegisterHooks } from "../shared/hook-signs.js";
import type { Timeline, TracedModule } from "./timeline.js";

/** A plain global, since a module may declare its own `globalThis` or `Symbol`. */
const FINISHED = "__phaseImportsTraceFinished";
const DECLARATION = /\b(from|import)\s*["']([^"'\n]+)["']/g;

/** Only adds to the end, so that no position changes. */
function withMarker(module: TracedModule, source: NonNullable<Loaded["source"]>): string {
  const text = typeof source === "string" ? source : new TextDecoder().decode(source);
  module.text = text;
  module.declared = new Map();
  for (const [, keyword, specifier] of text.matchAll(DECLARATION))
    module.declared.set(specifier as string, keyword === "from" || !!module.declared.get(specifier as string));
  return `${text}\n;${FINISHED}(${JSON.stringify(module.url)});`;
}

interface CommonJSModule {
  filename: string | null;
  load(filename: string): void;
  require(specifier: string): unknown;
}

const besideKey = (importer: string, specifier: string): string =>
  `${importer.slice(0, importer.lastIndexOf("/"))} ${specifier}`;

/** @param resolved By `besideKey`. Node asks no hook when it has resolved that specifier in that folder before. */
function watchCommonJS(timeline: Timeline, resolved: Map<string, TracedModule>): void {
  const prototype = modules().Module.prototype as unknown as CommonJSModule;
  const { load, require } = prototype;
  const moduleOf = (filename: string | null) =>
    timeline.modules.get(filename ? urls().pathToFileURL(filename).href : "");
  const running: (TracedModule | undefined)[] = [];
  prototype.load = function (filename) {
    if (timeline.isOver) return load.call(this, filename);
    timeline.attributeTime(running.at(-1));
    timeline.attributeChanges(running.at(-1));
    running.push(moduleOf(filename));
    try {
      load.call(this, filename);
    } finally {
      running.pop();
    }
    timeline.finish(moduleOf(filename));
  };
  prototype.require = function (specifier) {
    const importer = moduleOf(this.filename);
    const target = importer && resolved.get(besideKey(importer.url, specifier));
    if (target?.isLoaded) timeline.recordImport(importer as TracedModule, specifier, target);
    return require.call(this, specifier);
  };
}

/** Has Node report each module to the timeline. False if this Node cannot. */
export function watchModules(timeline: Timeline): boolean {
  const { registerHooks } = modules() as { registerHooks?: RegisterHooks };
  if (!registerHooks) return false;
  Object.defineProperty(globalThis, FINISHED, { value: (url: string) => timeline.finish(timeline.modules.get(url)) });
  const targets = new Map<string, TracedModule>();
  watchCommonJS(timeline, targets);
  registerHooks({
    resolve(specifier, context, next) {
      if (timeline.isOver) return next(specifier, context);
      const parent = timeline.modules.get(context.parentURL ?? "");
      timeline.attributeTime(parent);
      const resolved = next(specifier, context);
      const target = timeline.moduleAt(resolved.url, parent);
      // The program may have changed globals since the last check, and the module that it imports now is not to blame.
      if (!target.isLoaded && (!parent || parent.hasRun || parent.declared?.has(specifier) === false))
        timeline.attributeChanges(parent);
      if (!context.parentURL) timeline.entry ??= target;
      if (parent) timeline.recordImport(parent, specifier, target);
      if (parent) targets.set(besideKey(parent.url, specifier), target);
      timeline.attributeTime(target);
      return resolved;
    },
    load(url, context, next) {
      if (timeline.isOver) return next(url, context);
      const module = timeline.moduleAt(url);
      timeline.attributeTime(module);
      const loaded = next(url, context);
      timeline.recordLoaded(module);
      timeline.attributeTime(module);
      const result =
        loaded.format?.startsWith("module") && loaded.source
          ? { ...loaded, source: withMarker(module, loaded.source) }
          : loaded;
      timeline.attributeTime();
      return result;
    },
  });
  return true;
}
