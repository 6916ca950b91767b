import type { ModuleSource } from "@phase-imports/runtime";
import { sourceFromText } from "@phase-imports/runtime/v1/linker";
import type * as compiler from "./compile-text.js";
import { startCreatedWorker } from "./created-worker.js";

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
    startWorker: (Worker, options) => startCreatedWorker(Worker, options, id, texts),
  }) as ModuleSource;
}
