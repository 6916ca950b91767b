import { shared, type Realm, type StartWorker, type Tracer } from "../shared/registry.js";
import type { Exports } from "../shared/values.js";
import type { Getter, ModuleDefinition, RequestDefinition } from "./definition.js";

/** A ResolvedBinding. There is one for each binding, so they compare by identity. */
export interface Binding {
  get: Getter;
  /** Keep entries' native exports up to date. */
  watchers?: (() => void)[];
  /** The uncompiled module that reading it would evaluate. */
  host?: Module;
}

export interface Request extends RequestDefinition {
  /** The loaded module; or, in the source phase, `source`. */
  target?: Module;
  source?: object;
}

export interface ImportEntry {
  request: Request;
  name: string | null;
}

/** Whoever a specifier is resolved for: a module or a script. */
export interface Referrer {
  linker: Linker;
  name: string;
  meta?: ModuleDefinition["meta"];
}

/** The exports of a module that the host links. */
export interface HostExports {
  has(name: string): boolean;
  /** Evaluates the module if need be. */
  namespace(): Exports;
  /** Where the host's own deferred namespace would be registered. */
  url?: string;
  /** Has the host import it asynchronously, where that is the better way or the only one. Never rejects. */
  preload?(deferredBy?: string): Promise<void>;
}

export interface Capability {
  promise: Promise<void>;
  resolve(): void;
  reject(error: unknown): void;
}

export const AMBIGUOUS = "ambiguous";
export type Resolution = Binding | typeof AMBIGUOUS | null;

/** A Cyclic Module Record. Plain data, so that any copy of the runtime can work on it. */
export interface Module extends Referrer {
  status: "unlinked" | "linked" | "evaluating" | "evaluating-async" | "evaluated";
  hasTLA: boolean;
  requests: Request[];
  importEntries: ImportEntry[];
  localExports: Map<string, Binding>;
  indirectExports: Map<string, ImportEntry>;
  starExports: Request[];
  host?: HostExports;
  /** The host evaluated it as it loaded it, and nothing has warned of that yet. */
  ranAtLoad?: boolean;
  /** Settles once an async body has paused at its start. */
  prepared?: Promise<unknown>;
  receiveImports?: (imports: Getter[]) => void;
  onLinked?: () => void;
  afterExecute?: (() => void)[];
  execute(): unknown;

  /** It has top-level await, or something below it has. */
  reachesTLA: boolean;
  /** The linker's clock when it began to evaluate, and when it was last found ready to. */
  startedAt: number;
  readyAt: number;
  dfsAncestorIndex: number;
  cycleRoot?: Module;
  evaluationError?: { error: unknown };
  /** Undefined for the specification's unset and done. */
  asyncEvaluationOrder?: number;
  pendingAsyncDependencies: number;
  asyncParentModules: Module[];
  topLevelCapability?: Capability;

  resolutions?: Map<string, Resolution>;
  longSearches: number;
  providers?: Providers;
  namespace?: Exports;
  traced?: ReturnType<Tracer>;
  deferredNamespace?: Exports;
  namespaceBinding?: Binding;
  deferredNamespaceBinding?: Binding;
}

/** Which modules under a module's star exports have each name. */
export interface Providers {
  byName: Map<string, Module[]>;
  hosts: Module[];
}

export interface Linker {
  realm: Realm;
  clock: number;
  hasAsyncModules?: boolean;
  hasLoadedHostModules?: boolean;
  hasPreloads?: boolean;
  /** Modules that began to evaluate, newest last. Finished ones are dropped lazily. */
  started: Module[];
  /** By what stands for a module outside: a non-entry's default export, a host's namespace or a created source. */
  byValue: WeakMap<object, Module>;
  /** Non-entries, by their native namespace. */
  byNamespace: WeakMap<object, Module>;
  byURL: Map<string, Module>;
  /** By id. */
  entries: Map<string, Module>;
  /** By id: uncompiled modules that a bundler loaded. */
  bundledModules: Map<string, Module>;
  /** By id: the sources of modules that are in a bundle, and so have no URL. */
  bundledSources: Map<string, object>;
  sourceBindings: WeakMap<object, Binding>;
  /** Set by exact mode, which watches for modules that nothing compiled has asked for. */
  onClaim?: (module: Module) => void;
  /** Set by exact mode, which times the chunks that a bundler has made. */
  loadChunk?: (load: () => Promise<object>, label: string) => Promise<object>;
  /** Set by exact mode, whose modules need a bootstrap to run as a worker. */
  workerFor?: (url: () => string) => StartWorker;
}

/** The number in the name changes with any of the shapes above. */
export function linkerOf(realm: Realm): Linker {
  return shared<Linker>("linker.1", realm, () => ({
    realm,
    clock: 0,
    started: [],
    byValue: new WeakMap(),
    byNamespace: new WeakMap(),
    byURL: new Map(),
    entries: new Map(),
    bundledModules: new Map(),
    bundledSources: new Map(),
    sourceBindings: new WeakMap(),
  }));
}

export function createModule(linker: Linker, name: string, execute: () => unknown, hasTLA = false): Module {
  linker.hasAsyncModules ||= hasTLA;
  return {
    linker,
    name,
    status: "unlinked",
    hasTLA,
    requests: [],
    importEntries: [],
    localExports: new Map(),
    indirectExports: new Map(),
    starExports: [],
    execute,
    reachesTLA: hasTLA,
    startedAt: 0,
    readyAt: 0,
    dfsAncestorIndex: 0,
    pendingAsyncDependencies: 0,
    asyncParentModules: [],
    longSearches: 0,
  };
}

export function getImportedModule(request: Request): Module {
  if (!request.target) throw new Error(`Internal error: "${request.specifier}" has not been loaded.`);
  return request.target;
}

/** The modules that it imports eagerly or deferred. */
export function dependenciesOf(module: Module): Module[] {
  return module.requests.filter((request) => request.phase !== "source").map(getImportedModule);
}
