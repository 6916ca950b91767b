/** Set by the build: the runtime has another name inside the `phase-imports` package. */
declare const RUNTIME_PACKAGE: string;

type WorkerConstructor = new (script: unknown, options: object) => object;

/** A worker is a realm of its own, so it creates every source again, from the same text. */
export function startCreatedWorker(
  Worker: WorkerConstructor,
  options: object,
  id: string,
  texts: Map<string, string>,
): object {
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
  return new Worker(new URL(`data:text/javascript,${encodeURIComponent(bootstrap)}`), options);
}
