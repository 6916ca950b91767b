// Vite loads a lazy module as usual, but the module only hands over its statements, as steps.
// This runs them: at once, or later if an importer holds the module.

/** A URL in a browser, and the module's exports in Vite's module runner. */
type Key = string | object;

interface LazyModule {
  dependencies: () => Key[];
  steps: (() => void)[];
  status: "new" | "running" | "done";
  failure?: { error: unknown };
}

interface Hot {
  accept(callback: () => void): void;
  invalidate(): void;
}

const lazyModules = /* @__PURE__ */ new Map<Key, LazyModule>();
/** Modules that an ordinary import asked for before they were defined: they are async, or in a cycle. */
const awaited = /* @__PURE__ */ new Set<Key>();

/** The imports that are loading now, and that will themselves run what they load. */
const holds = /* @__PURE__ */ new Set<string>();

export function hold(token: string): void {
  holds.add(token);
}

export function release(token: string): void {
  holds.delete(token);
}

/** After an edit Vite renews the timestamp in a module's imports, but not in our copies of them. So the last version wins. */
function keyOf(specifier: string, base?: string): string {
  // A worklet has no `URL`, and Vite's own specifiers need none.
  const url = /^(\/|https?:)/.test(specifier) ? specifier : new URL(specifier, base).href;
  return decodeURI(url)
    .replace(/^https?:\/\/[^/]*/, "")
    .replace(/(?<=[?&])t=\d{13}(&|$)/, "")
    .replace(/[?&]$/, "");
}

/** Does nothing for a module that is not lazy, since the host has run that. */
function run(key: Key): void {
  const lazy = lazyModules.get(key);
  if (lazy?.failure) throw lazy.failure.error;
  if (lazy?.status !== "new") return;
  lazy.status = "running";
  try {
    lazy.dependencies().forEach(run);
    for (const step of lazy.steps) step();
  } catch (error) {
    lazy.failure = { error };
    throw error;
  } finally {
    lazy.status = "done";
  }
}

/** Runs a deferred module, unless something that it needs is running and the import was written as deferred. */
export function evaluate(self: Key, asOrdinary?: boolean): boolean {
  const key = typeof self === "string" ? keyOf(self) : self;
  const reached = new Set(asOrdinary ? [] : [key]);
  for (const each of reached) {
    const lazy = lazyModules.get(each);
    if (lazy?.status === "running") return false;
    if (lazy?.status === "new") for (const next of lazy.dependencies()) reached.add(next);
  }
  run(key);
  return lazyModules.has(key);
}

/** @param hot Given if the module accepts its own updates. */
export function define(url: string, specifiers: () => string[], steps: LazyModule["steps"] = [], hot?: Hot): void {
  const key = keyOf(url);
  const lazy: LazyModule = {
    dependencies: () => specifiers().map((specifier) => keyOf(specifier, url)),
    steps,
    status: "new",
  };
  // After a hot update, the module waits only if its last version had not run.
  const before = lazyModules.get(key)?.status;
  const waits = before ? before === "new" : holds.size > 0;
  lazyModules.set(key, lazy);
  // A module that has not run has registered no hot update handler, so its importers must load the new version.
  hot?.accept(() => lazy.status === "new" && hot.invalidate());
  if (awaited.delete(key) || !waits) run(key);
}

/** @param runsOnRead Vitest reads a module's exports itself, to mock it. */
export function defineInRunner(
  exports: object,
  dependencies: LazyModule["dependencies"],
  steps: LazyModule["steps"] = [],
  runsOnRead: boolean,
): void {
  lazyModules.set(exports, { dependencies, steps, status: "new" });
  for (const [name, { get }] of Object.entries(Object.getOwnPropertyDescriptors(runsOnRead ? exports : {})))
    if (get) Object.defineProperty(exports, name, { get: () => (run(exports), get() as unknown) });
  if (holds.size === 0) return run(exports);
  // Every import in the runner reads the exports' `then`. So this catches the imports that the plugin never rewrote.
  const then = { get: () => (holds.size === 0 ? run(exports) : undefined) };
  Object.setPrototypeOf(exports, Object.create(null, { then }) as object);
}

export function runAll(base: string, specifiers: string[]): void {
  for (const specifier of specifiers) {
    const key = keyOf(specifier, base);
    if (!lazyModules.has(key)) awaited.add(key);
    run(key);
  }
}

export function runImported<Namespace extends object>(namespace: Namespace): Namespace {
  run(namespace);
  return namespace;
}

const hasRun = /* @__PURE__ */ new Set<string>();

/** Whether an earlier version of that module has run. Server-side rendering has no `import.meta.hot` to tell by. */
export function runsAgain(url: string): boolean {
  const key = keyOf(url);
  return hasRun.has(key) || !hasRun.add(key);
}

let savedSpecifier: unknown;

/** `import(saveSpecifier(x)).then(runSavedImport(base))` evaluates `x` once. */
export function saveSpecifier(specifier: unknown): unknown {
  return (savedSpecifier = specifier);
}

export function runSavedImport(base: string, specifier: unknown = savedSpecifier): (namespace: object) => object {
  return (namespace) => (runAll(base, [String(specifier)]), namespace);
}
