import type { ModuleKind } from "../attributes.js";
import type { WorkerScript } from "../worker.js";
import type { WorkerConstructor } from "../source-record.js";
import type { Exports } from "../values.js";

/** A host's loader, where a program can drive it synchronously. Only Node has one. */
export interface SyncLoader {
  /** Throws if the module does not exist. */
  resolve(specifier: string, base: string | undefined, label: string): string;
  /** Loads and links without evaluating. Throws what the host finds wrong, such as a missing name. */
  link(url: string, label: string, names?: string[]): "sync" | "async";
  /** Returns undefined if the module or a dependency is running. */
  evaluate(url: string, label: string): Exports | undefined;
  fileMatches(url: string, pattern: RegExp): boolean;
  /** The source of a JavaScript module that the host links. */
  source(url: string, label: string): object;
  /** Whether the host has loaded that file, or a deferred import has named it. */
  hasLoaded(url: string): boolean;
}

/** The build picks one by export condition, as `#platform`. */
export interface Platform {
  loader?: SyncLoader;
  warn(message: string): void;
  /** By extension on Node; on the web by MIME type, unless the extension will do. */
  kindOf(url: string, type: string | undefined, label: string): ModuleKind | Promise<ModuleKind>;
  loadWasm(url: string, label: string): WebAssembly.Module | Promise<WebAssembly.Module>;
  /** Calls back once loading has surely stopped, without keeping the program alive. Returns a way to cancel. */
  afterLoading(callback: () => void): () => void;
  /** Starts a worker on the bootstrap script, which can then ask for `target`. */
  startWorker(Worker: WorkerConstructor, bootstrap: WorkerScript, target: string, options: object): object;
  /** Inside such a worker. */
  workerStart(): { bootstrap: WorkerScript; target: string };
  /** Keeps a worker's first messages from being lost while its modules load. Returns the way to let them through. */
  holdMessages(): () => void;
}
