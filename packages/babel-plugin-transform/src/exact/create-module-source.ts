import type { ModuleSource } from "@phase-imports/runtime";
import { sourceFromText } from "@phase-imports/runtime/v1/linker";
import type * as compiler from "./compile-text.js";

/** Set by the build: the runtime has another name inside the `phase-imports` package. */
declare const RUNTIME_PACKAGE: string;

const texts = new Map<string, string>();

/** Loads Babel on first use. It reads `process.env`, which a browser lacks. */
function compileText(text: string, id: string): string {
  const lacksProcess = typeof process === "undefined";
  if (lacksProcess) Reflect.set(globalThis, "process", { env: {} });
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    return (require("./compile-text.js") as typeof compiler).compileText(text, id);
  } finally {
    if (lacksProcess) Reflect.deleteProperty(globalThis, "process");
  }
}

/** A worker is a realm of its own, so it creates every source again, from the same text. */
function workerScriptFor(id: string): URL {
  // Only Node's own `require` can say where this package is.
  if (typeof module.filename !== "string") {
    throw new TypeError(
      `Cannot start a worker from the created source ${id} in a bundle. Start it from a file's source, and send it the text.`,
    );
  }
  const bootstrap = `
    import { createRequire } from "node:module";
    const require = createRequire(${JSON.stringify(module.filename)});
    const { createModuleSource } = require(${JSON.stringify(module.filename)});
    const sources = new Map(${JSON.stringify([...texts])}.map(([id, text]) => [id, createModuleSource(text, id)]));
    const { dynamicImport } = require(${JSON.stringify(`${RUNTIME_PACKAGE}/v1/node`)});
    await dynamicImport(undefined, undefined, sources.get(${JSON.stringify(id)}));
  `;
  return new URL(`data:text/javascript,${encodeURIComponent(bootstrap)}`);
}

/**
 * Makes a module source from text. Importing it evaluates that text with all
 * the program's powers: this is no sandbox. Syntax and link errors surface then.
 *
 * @param id The module's `import.meta.url`, and the base for its imports. The same id gives the same source.
 */
export function createModuleSource(text: string, id: string): ModuleSource {
  if (typeof text !== "string" || typeof id !== "string" || id === "") {
    throw new TypeError(
      'createModuleSource takes the text and a non-empty id, both strings, such as ("export {}", "file:///app/a.js").',
    );
  }
  if (!texts.has(id)) texts.set(id, text);
  let code: string | undefined;
  return sourceFromText({
    id,
    compile: () => (code ??= compileText(text, id)),
    startWorker: (Worker, options) => new Worker(workerScriptFor(id), options),
  }) as ModuleSource;
}
