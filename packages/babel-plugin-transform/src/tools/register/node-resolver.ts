import { fileURLToPath, pathToFileURL } from "node:url";
import type { RunningHost } from "../../options.js";
import { stat } from "../../scan/disk.js";
import { unlessThrows } from "../../unless-throws.js";

/** Node's own resolver, in a thread that has the program's flags and the one that lets `import.meta.resolve` take an importer. */
export async function nodeResolver(): Promise<RunningHost["resolve"]> {
  const holder = "data:text/javascript,export const { resolve } = import.meta;";
  const { resolve } = (await import(holder)) as { resolve(specifier: string, importer: string): string };
  return (specifier, importer) => {
    const path = unlessThrows(() => fileURLToPath(resolve(specifier, pathToFileURL(importer).href)));
    return path && stat(path)?.isFile() ? path : undefined;
  };
}
