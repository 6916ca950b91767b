// The record format, version 1: what a module compiles to. docs/contributing/formats.md describes it.
import type { ModuleKind } from "../import-call/attributes.js";
import type { Phase } from "../import-call/dynamic-import.js";
import type { Meta } from "../platform/platform.js";
import type { WorkerConstructor } from "../shared/registry.js";

export type Getter = () => unknown;

/** How the host can reach a module. With none of these, the runtime resolves the specifier itself. */
export interface LoadStrategy {
  /** The namespace of a static import that the compiled file kept, or a function that gives it. */
  module?: object | (() => object);
  /** A literal `import()`, which a bundler can follow. */
  load?: () => Promise<object>;
  /** For an `import()` call, the importer's own, which Node gets if the module is not compiled. */
  native?: (specifier: string, options?: unknown) => Promise<object>;
  /** A literal `new URL()` of a Wasm file. */
  url?: () => URL;
  /** A literal `new Worker(new URL())` of a JavaScript source. */
  worker?: () => unknown;
  /** The target's id, where the compiler found the file. */
  id?: string;
  /** The target is an entry. */
  entry?: boolean;
  /** The file imports `v1/imports-entry` for its sake. */
  announced?: boolean;
  /** What the compiler took the target for, if not JavaScript. */
  kind?: ModuleKind | "builtin";
}

export interface RequestDefinition extends LoadStrategy {
  specifier: string;
  phase?: Phase;
  type?: string;
  /** The `defer` option has deferred it, so it is otherwise an ordinary import. */
  byOption?: boolean;
}

/** What a module's body is given. */
export interface ModuleContext {
  /** Hands out the getters of its exported bindings, and takes those of its imports later. */
  bind(exports: Getter[], receiveImports?: (imports: Getter[]) => void): void;
  /** Reports an assignment to an exported binding, and returns the value. */
  changed<Value>(binding: number, value: Value): Value;
  /** An import as an object, for places where a call cannot stand. */
  reference(getter: Getter, name: string): { value: unknown };
  import(phase: Phase, loadStrategy: LoadStrategy | null, specifier: unknown, options?: unknown): Promise<object>;
  newWorker(Worker: WorkerConstructor, script: unknown, ...rest: unknown[]): object;
  /** Only in created sources. */
  meta?: object;
}

export interface ModuleDefinition {
  format: number;
  id: string;
  /** Only where something has to be resolved at run time. */
  meta?: Meta;
  requests?: RequestDefinition[];
  /** A null name stands for the namespace or the source, by the request's phase. */
  imports?: [request: number, name: string | null][];
  exports?: [name: string, binding: number][];
  reexports?: [name: string, request: number, importName: string | null][];
  stars?: number[];
  /** The binding of `export default function () {}`, whose name must be set. */
  anonymousDefault?: number;
  async?: boolean;
  /** Calls `bind`, yields once, and then runs the module. */
  body(context: ModuleContext): Iterator<void, void> | AsyncIterator<void, void>;
}
