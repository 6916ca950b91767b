import type { ModuleKind } from "../import-call/attributes.js";
import type { WorkerScript } from "../source/worker.js";
import type { Exports } from "../shared/values.js";
import type { WorkerConstructor } from "../shared/registry.js";

export type Meta = Partial<Pick<ImportMeta, "url" | "resolve">>;

/** An import that the host has resolved. */
export interface Target {
  specifier: string;
  type?: string;
  /** The importer's URL. */
  importer: string;
  url: string;
  /** The host had no resolver to ask, so the URL may be good only for telling modules apart. */
  isGuess: boolean;
  /** The importer's `import.meta.resolve`. */
  resolve?: (specifier: string) => string;
  label: string;
  /** A running module is no obstacle, as for an ordinary import. */
  allowsCycles?: boolean;
}

/** Why the host will not import a module synchronously. */
export interface Refusal {
  /** With "prefer-async" it can, but its asynchronous import would do better. */
  kind: "running" | "loading" | "async" | "unsupported" | "prefer-async";
  /** With the way out. */
  reason: string;
}

export type Outcome = { exports: Exports; refusal?: undefined } | { exports?: undefined; refusal: Refusal };

/** A host's loader, where a program can drive it synchronously. Only Node has one. */
export interface SyncLoader {
  /** Throws if the module does not exist. */
  locate(meta: Meta | undefined, specifier: string, label: string, type?: string): Target;
  /** Throws unless the host's own import would accept the attribute. */
  checkType(target: Target): void;
  /** Loads and links without evaluating. Throws what the host finds wrong, such as a missing name. */
  link(target: Target, names?: string[]): Refusal | undefined;
  evaluate(target: Target): Outcome;
  import(target: Target, load?: () => Promise<object>): Promise<object>;
  fileMatches(url: string, pattern: RegExp): boolean;
  /** The source of a JavaScript module that the host links. */
  source(target: Target): object;
  /** Whether the host has loaded that file, or a deferred import has named it. */
  hasLoaded(url: string): boolean;
}

/** The build picks one by export condition, as `#platform`. */
export interface Platform {
  loader?: SyncLoader;
  /** By extension on Node; on the web by MIME type, unless the extension will do. */
  kindOf(url: string, type: string | undefined, label: string): ModuleKind | Promise<ModuleKind>;
  loadWasm(url: string, label: string): WebAssembly.Module | Promise<WebAssembly.Module>;
  /** A timer that does not keep the program alive, and fires at its end at the latest. Returns a way to cancel. */
  setBackgroundTimeout(callback: () => void, delay: number): () => void;
  /** Starts a worker on the bootstrap script, which can then ask for `target`. */
  startWorker(Worker: WorkerConstructor, bootstrap: WorkerScript, target: string, options: object): object;
  /** Inside such a worker. */
  workerStart(): { bootstrap: WorkerScript; target: string };
  /** Keeps a worker's first messages from being lost while its modules load. Returns the way to let them through. */
  holdMessages(): () => void;
}
