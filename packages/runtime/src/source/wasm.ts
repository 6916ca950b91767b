import { deferWithState, namespace, type DeferredImport } from "../defer/deferred-module.js";
import { attachRecord } from "./module-source.js";
import { createNamespace } from "../defer/namespace-object.js";
import { isInWebpack } from "../shared/in-webpack.js";
import { errorMessage, unlessThrows, type Exports } from "../shared/values.js";

/** What Node asks for in its own source imports. Engines without the builtins ignore it. */
export const COMPILE_OPTIONS = { builtins: ["js-string"], importedStringConstants: "wasm:js/string-constants" };

/** The compile functions, with the options argument that TypeScript's library lacks. */
export interface WasmCompiler {
  Module: new (bytes: BufferSource, options: object) => WebAssembly.Module;
  compile(bytes: BufferSource, options: object): Promise<WebAssembly.Module>;
  compileStreaming?(response: Response, options: object): Promise<WebAssembly.Module>;
}

export function notWasm(label: string, location: string, cause: unknown): Error {
  const message =
    `Cannot import the source of ${label}: ${location} is not valid WebAssembly (${errorMessage(cause)}). ` +
    "Check that it is the compiled binary, not text or an error page.";
  return Object.assign(new WebAssembly.CompileError(message), { cause });
}

export function compileSync(bytes: BufferSource, label: string, location: string): WebAssembly.Module {
  try {
    return new (WebAssembly as unknown as WasmCompiler).Module(bytes, COMPILE_OPTIONS);
  } catch (error) {
    throw notWasm(label, location, error);
  }
}

/** An import gives a global's first value, and nothing for one that JavaScript cannot read. webpack's gives the object. */
function exportsOf({ exports }: WebAssembly.Instance): Exports {
  if (isInWebpack()) return exports;
  const unwrap = (value: unknown): unknown =>
    value instanceof WebAssembly.Global ? unlessThrows((): unknown => value.value) : value;
  const entries = Object.entries(exports).map(([name, value]) => [name, unwrap(value)]);
  return Object.setPrototypeOf(Object.fromEntries(entries), null) as Exports;
}

/**
 * Makes a compiled module a source. Importing it gives its one instance.
 *
 * @param importDependency Loads a module that the Wasm file imports.
 * @param importNatively Gives the host's own instance, or undefined if the host makes none.
 */
export function wasmSource(
  module: WebAssembly.Module,
  importDependency: (specifier: string) => Promise<object>,
  importNatively?: () => Promise<object | undefined>,
): WebAssembly.Module {
  let linked: Promise<DeferredImport> | undefined;
  let eager: Exports | undefined;

  const link = async () => {
    const native = (await importNatively?.()) as Exports | undefined;
    const imports = Object.create(null) as Record<string, object>;
    if (native) eager = native;
    else
      for (const entry of WebAssembly.Module.imports(module))
        imports[entry.module] ??= await importDependency(entry.module);
    const instantiate = () => native ?? exportsOf(new WebAssembly.Instance(module, imports as WebAssembly.Imports));
    return deferWithState({ running: 0 }, "of a Wasm source", instantiate);
  };

  return attachRecord(module, {
    async import() {
      const exports = (await (linked ??= link())).evaluate();
      return (eager ??= createNamespace(false, () => exports));
    },
    defer: async () => namespace(await (linked ??= link())),
  });
}
