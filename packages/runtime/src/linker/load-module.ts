import { platform } from "#platform";
import { checkType, findCreatedSource, kindOfURL, labelOf } from "../import-call/attributes.js";
import { importWithType, nativeImport } from "../import-call/dynamic-import.js";
import type { SyncLoader, Target } from "../platform/platform.js";
import { isRelative } from "../shared/module-key.js";
import { sourceRecordOf } from "../shared/source-record.js";
import type { Realm, SourceRecord } from "../shared/registry.js";
import { getOrCreate, isObject, type Exports } from "../shared/values.js";
import type { RequestDefinition } from "./definition.js";
import { hasEffects } from "./early-evaluation.js";
import { lazyHostModule, loadedHostModule } from "./host-module.js";
import { isBundled, resolve } from "./locate.js";
import type { Linker, Module, Referrer } from "./module.js";
import { wait, type Steps } from "./recursion.js";
import { warn } from "../shared/warn.js";

/** Every non-entry has this export, besides `default`. */
const RECORD_EXPORT = "__phaseImportsRecord";
/** In the text of every module that exact mode compiled, and spelled so as not to be in this one's. */
const COMPILED_TEXT = /Symbol\.for\(["'`]phase-imports\.records["'`]\)|\.runEntry\(\s*\{\s*format\b/;

/** The record of a created source, which can also give its module to another that imports it. */
export interface CreatedRecord extends SourceRecord {
  moduleIn(realm: Realm): Module;
}

/** The host has linked the module but not yet run its file, so it is higher up in a cycle. */
function stillLoading(label: string): Error {
  return new Error(`The module ${label} is still being loaded by the host. Import it later, or make it an entry.`);
}

function namespaceOf(module: object): object {
  return typeof module === "function" ? (module as () => object)() : module;
}

/** The compiled module behind a namespace: null if there is none, undefined if its file has not run yet. */
export function compiledModuleOf(linker: Linker, module: object): Module | null | undefined {
  try {
    const namespace = namespaceOf(module);
    // Many modules import the same one, and reading a namespace is slow.
    const known = linker.byNamespace.get(namespace);
    if (known) return known;
    // Each namespace has a shape of its own, which Reflect.get, unlike a property access, does not try to learn.
    const standIn: unknown = Reflect.get(namespace, RECORD_EXPORT);
    if (standIn === undefined) return RECORD_EXPORT in namespace && "default" in namespace ? undefined : null;
    if (standIn !== Reflect.get(namespace, "default")) return null;
    const compiled = isObject(standIn) ? linker.byValue.get(standIn) : undefined;
    if (compiled) linker.byNamespace.set(namespace, compiled);
    return compiled;
  } catch {
    // A bundler's stand-in for the namespace may be in its dead zone.
    return undefined;
  }
}

/** An entry exports nothing but its own names, so it is found by id; by URL first, in case two builds share ids. */
export function entryOf({ linker, meta }: Referrer, { specifier, id, entry }: RequestDefinition): Module | undefined {
  if (!entry || id === undefined) return undefined;
  const atURL = meta?.url && isRelative(specifier) ? linker.byURL.get(new URL(specifier, meta.url).href) : undefined;
  return atURL?.name === id ? atURL : linker.entries.get(id);
}

/** https://tc39.es/ecma262/#sec-HostLoadImportedModule */
export function* loadImportedModule(referrer: Referrer, request: RequestDefinition): Steps<Module> {
  const { linker, meta } = referrer;
  const { specifier, type, load } = request;
  const label = labelOf(specifier, referrer.name);

  const created = findCreatedSource({ specifier, type, label }, meta?.url, linker.realm);
  if (created) return (sourceRecordOf(created) as CreatedRecord).moduleIn(linker.realm);
  if (request.module) {
    const module = compiledModuleOf(linker, request.module) ?? entryOf(referrer, request);
    if (module) return module;
    if (request.entry || compiledModuleOf(linker, request.module) === undefined) throw stillLoading(label);
    return fromNamespace(referrer, request, namespaceOf(request.module));
  }
  if (load && isBundled(request)) {
    if (type === "json") checkType(request.kind === "json" ? "json" : "javascript", type, label);
    const entry = entryOf(referrer, request);
    return entry ?? fromNamespace(referrer, request, yield* wait(linker.loadChunk?.(load, label) ?? load()));
  }
  return yield* loadURL(referrer, request, label);
}

function hostModuleAt(linker: Linker, loader: SyncLoader, request: RequestDefinition, target: Target): Module {
  // Nothing can tell when these are evaluated, and a static import may have them already.
  const isInert = kindOfURL(target.url) === "json" || target.url.startsWith("node:");
  const inert = isInert && !loader.link(target) && loader.evaluate(target).exports;
  return inert ? loadedHostModule(linker, request, inert) : lazyHostModule(linker, loader, target, request);
}

function* loadURL(referrer: Referrer, request: RequestDefinition, label: string): Steps<Module> {
  const { linker } = referrer;
  const { specifier, type } = request;
  const { loader } = platform;
  const target = loader?.locate(referrer.meta, specifier, label, type);
  const url = target?.url ?? resolve(referrer, specifier, label);
  const importNatively = (): Promise<object> =>
    loader && target ? loader.import(target) : importWithType(nativeImport, url, type);
  // Other types, such as "text", are the host's business, as is a browser's JSON.
  const isOurs = type === undefined || type === "any" || (!!loader && type === "json");
  if (!isOurs) return fromNamespace(referrer, request, yield* wait(importNatively()));

  if (target) loader?.checkType(target);
  const known = linker.byURL.get(url);
  if (known) return known;
  if (loader && target && !isCompiled(url))
    return getOrCreate(linker.byURL, url, () => hostModuleAt(linker, loader, request, target));

  // Node's import() calls Promise.prototype.then, which import.defer() must not.
  const loadsNow = loader && target && request.phase === "defer" && !loader.link(target);
  const namespace = (loadsNow && loader.evaluate(target).exports) || (yield* wait(importNatively()));
  // An entry has registered itself.
  const entry = linker.byURL.get(url);
  if (entry && !(RECORD_EXPORT in namespace)) {
    warnIfDeferred(referrer, request, "it is an entry, which runs when the host loads it. Take it out of `entries`");
    return entry;
  }
  const module = fromNamespace(referrer, request, namespace);
  if (!module.host) {
    module.meta ??= { url };
    linker.byURL.set(url, module);
  }
  return module;
}

export function isCompiled(url: string): boolean {
  return kindOfURL(url) === "javascript" && (platform.loader?.fileMatches(url, COMPILED_TEXT) ?? true);
}

export function fromNamespace(referrer: Referrer, request: RequestDefinition, namespace: object): Module {
  const { linker } = referrer;
  const compiled = compiledModuleOf(linker, namespace);
  if (compiled) {
    linker.onClaim?.(compiled);
    return compiled;
  }
  const reason = "the host runs such a module as it loads it. Have Babel compile it too, not as an entry";
  warnIfDeferred(referrer, request, reason);
  const module = entryOf(referrer, request) ?? loadedHostModule(linker, request, namespace as Exports);
  if (module.host) module.ranAtLoad ??= linker.hasLoadedHostModules = true;
  return module;
}

function warnIfDeferred(referrer: Referrer, request: RequestDefinition, reason: string): void {
  if (request.phase !== "defer" || !hasEffects(request)) return;
  warn(
    `The deferred import ${labelOf(request.specifier, referrer.name)} was evaluated at load: ${reason}, or load it with import().`,
  );
}
