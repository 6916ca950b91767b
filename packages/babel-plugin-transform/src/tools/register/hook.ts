// Compiles each file as Node loads it, and remembers what Node has resolved.
import {
  BARREL_AT,
  TRACE_LOADS_COMPILER,
  type BarrelAt,
  type RegisterRuntime,
} from "../../../../runtime/src/shared/compiler.js";
import { hasHooksThread } from "../../../../runtime/src/shared/hook-signs.js";
import type { HookContext, Loaded, Next, Resolved } from "../../../../runtime/src/shared/hook-signs.js";
import { hooksDamageCommonJS, nameByURL, warnOfOldNode } from "../../../../runtime/src/shared/preload.js";
import { INSTALLED, type Settings } from "../../options.js";
import { isExplaining, isRuntime, mayNeedRewriting } from "../../plan/screen.js";
import { isInNodeModules } from "../../specifiers.js";
import { MAY_HAVE_PHASE } from "../../syntax/find-imports.js";
import { unlessThrows } from "../../unless-throws.js";
import { loaderSettings } from "../node-flags.js";
import { fs, hashOf, modules, paths, urls } from "./builtins.js";
import { Cache, type Entry } from "./cache.js";
import { fromText, OWN_CODE, OWN_CODE_URL, toText, type Compiled } from "./compiled.js";
import { startCompiler, type Compiler } from "./compiler-thread.js";
import { isUnderCoverage, warnOfUnmappedCoverage } from "./coverage.js";
import { stateOf } from "./disk-facts.js";
import { loadThroughEarlierHooks, reachesNode } from "./other-hooks.js";
import { readSettings } from "./settings.js";

/** The entry's `import.meta`. */
export interface OwnMeta {
  url: string;
  resolve(specifier: string): string;
}

/** The build defines these. */
declare const COMMONJS_EXTENSION: string;
declare const VERSION: string;

const RUNTIME_ENTRY = `${INSTALLED.runtime}/v2/node`;
const SCRIPT_FORMATS = [undefined, null, "module", "commonjs", "module-typescript", "commonjs-typescript"];
/** Below this, to rule a script out again is faster than to look it up. Above it, a copy in the cache gains nothing. */
const SMALL_FILE = 32 * 1024;

const pathOf = (url: string): string =>
  paths.sep === "/" && /^file:\/\/\/[^%?#]*$/.test(url) ? url.slice("file://".length) : urls.fileURLToPath(url);

/** A file that is being loaded. */
interface Loading {
  path: string;
  state: Entry["state"];
  entry: Entry | undefined;
  isForHooks: boolean;
}

/** What is cached for the file, unless that is damaged or was compiled for the other use. */
function storedFor({ entry, isForHooks }: Loading): Compiled | undefined {
  const text = entry?.read();
  const compiled = text === undefined ? undefined : fromText(text);
  return !!compiled?.isForHooks === isForHooks ? compiled : undefined;
}

class Loader {
  readonly #settings: Settings;
  readonly #cache: Cache | undefined;
  #compiler?: Compiler;
  #runtime?: RegisterRuntime;
  /** Whether `next` is Node's own, for each kind of hook. */
  #resolvesItself?: boolean;
  #loadsItself?: boolean;
  /** The modules that register hooks, and all under them. A first use inside a hook would call that hook again. */
  readonly #usedByHooks = new Set<string | undefined>();

  constructor(
    private readonly own: OwnMeta,
    private readonly folder: string | undefined,
  ) {
    this.#settings = readSettings();
    const identity = JSON.stringify([
      this.#settings,
      own.url,
      loaderSettings(),
      process.version,
      isUnderCoverage(),
      VERSION,
    ]);
    const digestOf = (path: string): string | undefined => unlessThrows(() => this.compiler.digestOf(path));
    this.#cache = folder && !isExplaining() ? new Cache(paths.join(folder, hashOf(identity)), digestOf) : undefined;
  }

  get compiler(): Compiler {
    if (this.#compiler) return this.#compiler;
    const file = paths.join(__dirname, `register-compiler${COMMONJS_EXTENSION}`);
    const codeCache = isUnderCoverage() ? undefined : this.folder && paths.join(this.folder, "v8");
    const runtimeFolder = paths.join(require.resolve(RUNTIME_ENTRY), "../../..");
    return (this.#compiler = startCompiler(file, { ...this.#settings, runtimeFolder }, codeCache));
  }

  get runtime(): RegisterRuntime {
    // As an import, the answer is remembered.
    const file = (): string => paths.join(pathOf(this.own.resolve(RUNTIME_ENTRY)), "../../../cjs/v5/register.js");
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- A run that uses no deferred import never needs it.
    return (this.#runtime ??= require(file()) as RegisterRuntime);
  }

  resolve(specifier: string, context: HookContext, next: Next<Resolved>): Resolved {
    const resolved = this.#resolveOrRecall(specifier, context, next);
    if (this.#usedByHooks.has(context.parentURL)) this.#usedByHooks.add(resolved.url);
    return resolved;
  }

  /** Only for an import: a hook is not told of the `paths` of a `require.resolve`. */
  #resolveOrRecall(specifier: string, context: HookContext, next: Next<Resolved>): Resolved {
    const { parentURL = "", conditions } = context;
    const isPlain =
      Array.isArray(conditions) &&
      conditions.includes("import") &&
      parentURL.startsWith("file:") &&
      !/^#|[:%]/.test(specifier);
    if (!isPlain || !this.#cache || hasHooksThread()) return next(specifier, context);
    this.#resolvesItself ??= reachesNode(() => next("#", { ...context }));
    if (!this.#resolvesItself) return next(specifier, context);

    const folder = parentURL.slice(0, parentURL.lastIndexOf("/", parentURL.search(/[?#]|$/)) + 1);
    const key = `${folder} ${specifier} ${conditions.join()}`;
    const known = this.#cache.answerTo(key);
    if (known) return { url: known[0], format: known[1], shortCircuit: true };
    const resolved = next(specifier, context);
    const target = resolved.url.startsWith("file:") && pathOf(resolved.url);
    // `import.meta.resolve` also answers for a file that is not there.
    if (target && fs.existsSync(target))
      this.#cache.addAnswer(key, specifier, paths.resolve(pathOf(folder)), target, [resolved.url, resolved.format]);
    return resolved;
  }

  /** Rules a file out by its text. */
  #mayChange(text: string, path: string, format: Loaded["format"]): boolean {
    const { defer, barrels } = this.#settings;
    const mayImport =
      !format?.startsWith("commonjs") &&
      (isExplaining() || ((defer || barrels) && /\b(?:im|ex)port\b/.test(text) && text.includes("from")));
    return !isRuntime(text) && (mayImport || mayNeedRewriting(text, !isInNodeModules(path)));
  }

  #compile(loading: Loading, text: string, format: Entry["format"]): Compiled {
    const { path, state, entry, isForHooks } = loading;
    const isModule = format?.startsWith("module");
    if (!isModule && !entry && text.length < SMALL_FILE && !this.#mayChange(text, path, format)) return {};
    const hash = hashOf(text);
    const stored = entry?.hash === hash && (entry.format === format || !entry.format) && storedFor(loading);
    if (stored) {
      if (entry.state !== state || entry.format !== format) this.#cache?.addEntry(path, { ...entry, state, format });
      return stored;
    }
    let result: ReturnType<Compiler["compile"]>;
    try {
      result = this.#mayChange(text, path, format) ? this.compiler.compile(path, text, format, isForHooks) : [{}];
    } catch (error) {
      if (MAY_HAVE_PHASE.test(text)) throw error;
      // An option never fails a file.
      return {};
    }
    const [compiled, scanned] = result;
    const code = compiled.code ?? (isModule && text.length < SMALL_FILE ? text : undefined);
    const kept = toText({ ...compiled, code, ...(isForHooks && { isForHooks }) });
    this.#cache?.addEntry(path, { state, hash, format, read: () => kept }, scanned);
    return compiled;
  }

  #hasOtherLoaders = (): boolean => !this.#loadsItself || hasHooksThread();

  load(url: string, context: HookContext, next: Next<Loaded>): Loaded {
    if (!url.startsWith("file:") || context.importAttributes?.type || TRACE_LOADS_COMPILER in globalThis)
      return next(url, context);
    const path = pathOf(url);
    if (/\.(json|node)$/.test(path)) return next(url, context);
    // A copy, since Node merges each context into the one that it gave.
    const given = { ...context };
    this.#loadsItself ??=
      !hasHooksThread() && !hooksDamageCommonJS() && reachesNode(() => next(`${this.own.url}.absent.mjs`, given));

    const entry = this.#cache?.entryFor(path);
    const state = this.#hasOtherLoaders() || (!entry && context.format === "commonjs") ? undefined : stateOf(path);
    const loading = { path, state, entry, isForHooks: this.#usedByHooks.has(url) };
    const isFresh = state && entry?.state === state && (context.format ?? entry.format) === entry.format;
    let compiled = isFresh ? storedFor(loading) : undefined;
    let loaded: Loaded = { format: entry?.format, shortCircuit: true };
    if (compiled?.code === undefined || !loaded.format?.startsWith("module")) {
      loaded = loadThroughEarlierHooks(url, () => next(url, given));
      const { format, source } = loaded;
      if (!source || !SCRIPT_FORMATS.includes(format)) return loaded;
      const text = typeof source === "string" ? source : new TextDecoder().decode(source);
      compiled ??= this.#compile(loading, text, format);
    }
    if (compiled.registersHooks) this.#usedByHooks.add(url);
    const source = this.#textFor(url, compiled);
    if (compiled.needsMap) warnOfUnmappedCoverage(path);
    return source === undefined ? loaded : { ...loaded, source };
  }

  #textFor(url: string, { code, ownCode, deferred = [] }: Compiled): string | undefined {
    const barrelURL = url.endsWith(OWN_CODE) ? url.slice(0, -OWN_CODE.length - 1) : undefined;
    if (ownCode && !barrelURL)
      return code?.replaceAll(`"${OWN_CODE_URL}"`, () =>
        JSON.stringify(url + (url.includes("?") ? "&" : "?") + OWN_CODE),
      );
    const isTraced = (Reflect.get(globalThis, Symbol.for("phase-imports.registry")) as { tracer?: unknown } | undefined)
      ?.tracer;
    for (const specifier of isTraced ? deferred : []) this.runtime.declare(barrelURL ?? url, specifier);
    return ownCode ? `${ownCode}\n//# sourceURL=${barrelURL}` : code;
  }

  /** The runtime asks, to go past one. */
  barrelAt: BarrelAt = (url) => {
    if (this.#hasOtherLoaders()) return undefined;
    const path = pathOf(url);
    const [entry, state] = [this.#cache?.entryFor(path), stateOf(path)];
    // The table is right whether or not the barrel was compiled for hooks.
    const stored = entry?.state === state && entry.read();
    if (stored) return fromText(stored).barrel;
    return this.#compile({ path, state, entry, isForHooks: false }, fs.readFileSync(path, "utf8"), entry?.format)
      .barrel;
  };
}

export function registerLoader(own: OwnMeta, folder: string | undefined): void {
  nameByURL(/phase-imports\/(babel-plugin-transform\/)?(register|dist\/register\.mjs)$/, own.url);
  warnOfOldNode();
  const loader = new Loader(own, folder);
  Reflect.set(globalThis, BARREL_AT, loader.barrelAt);
  const use: RegisterRuntime["use"] = (...args) => loader.runtime.use(...args);
  Object.defineProperty(globalThis, "__phaseImportsUse", { value: use, configurable: true });
  const hooks = {
    load: loader.load.bind(loader),
    ...(!hooksDamageCommonJS() && { resolve: loader.resolve.bind(loader) }),
  };
  modules.registerHooks?.(hooks);
}
