import type { Exports } from "./values.js";

export type Realm = typeof globalThis;

/** One for each module. */
export interface DeferredState {
  /** How many reasons there are to believe that the module, or one that it needs, is running. */
  running: number;
  failure?: { error: unknown };
  namespace?: Exports;
}

export type WorkerConstructor = new (script: unknown, ...rest: unknown[]) => object;
export type StartWorker = (Worker: WorkerConstructor, options: object) => object;

/** What can be done with the module behind a source. */
export interface SourceRecord {
  import(realm: Realm): Promise<object>;
  defer(realm: Realm): Promise<object>;
  /** For a static `import defer` that names a created source. */
  deferNow?(realm: Realm): object;
  startWorker?: StartWorker;
}

/** Is told of a deferred import, and returns what to run its evaluation through. */
export type Tracer = (
  importer: string,
  specifier: string,
  namespace?: () => object | undefined,
) => <Result>(evaluate: () => Result) => Result;

/**
 * What all copies of the runtime in one realm share. Other versions read it
 * too, so a field here or in the shapes above may be added but never changed.
 */
export interface Registry {
  /** AbstractModuleSource and ModuleSource. */
  intrinsics?: object;
  /** By URL. */
  deferred: Map<string, DeferredState>;
  /** By URL. Includes the created ones. */
  sources: Map<string, object>;
  /** The sources that were made from text, by URL. */
  created: Map<string, object>;
  records: WeakMap<object, SourceRecord>;
  /** Set while the start-up trace is loaded. */
  tracer?: Tracer;
}

/** Returns the realm's value of that name, and makes it on first use. */
export function shared<Value>(name: string, realm: Realm, create: () => Value): Value {
  const key = Symbol.for(`phase-imports.${name}`);
  if (!(key in realm)) Object.defineProperty(realm, key, { value: create() });
  return Reflect.get(realm, key) as Value;
}

let own: Registry | undefined;

export function registry(realm: Realm = globalThis): Registry {
  // Every import asks, and most of them several times.
  if (realm === globalThis && own) return own;
  const found = shared<Registry>("registry", realm, () => ({
    deferred: new Map(),
    sources: new Map(),
    created: new Map(),
    records: new WeakMap(),
  }));
  if (realm === globalThis) own = found;
  return found;
}
