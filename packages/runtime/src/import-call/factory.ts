import { evaluateImportCall, type Importer, type Phase } from "./dynamic-import.js";

/** An import call whose specifier has turned out to be a string. */
export interface NamedImport {
  specifier: string;
  type: string | undefined;
  label: string;
  /** What the compiler passed after the call's own arguments. */
  hint: unknown;
}

/** Compiled code passes a context, which differs by host, and then the call's own arguments. */
export interface CallingConvention<Context extends unknown[]> {
  contextLength: Context["length"];
  importerOf(...context: Context): Importer;
}

/** Makes a host's `import()`, `import.defer()` or `import.source()`. One at a time, so that a bundle can drop the others. */
export function createImportCall<Context extends unknown[]>(
  phase: Phase,
  { contextLength, importerOf }: CallingConvention<Context>,
  load: (request: NamedImport, context: NoInfer<Context>) => Promise<object> | object,
): (...args: [...Context, specifier: unknown, options?: unknown, hint?: unknown]) => Promise<object> {
  return (...args) => {
    const [written, options, hint] = args.splice(contextLength);
    const context = args as unknown as Context;
    return evaluateImportCall(phase, importerOf(...context), written, options, (specifier, type, label) =>
      load({ specifier, type, label, hint }, context),
    );
  };
}

/** In a bundle, the context is the modules that the call may name, and the importer's name. */
export function inBundle<Choices>(): CallingConvention<[Choices, string]> {
  return { contextLength: 2, importerOf: (_, name) => ({ name }) };
}
