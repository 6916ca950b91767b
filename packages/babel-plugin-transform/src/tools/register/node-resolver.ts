import { fileURLToPath, pathToFileURL } from "node:url";
import type { RunningHost } from "../../options.js";
import { stat } from "../../scan/disk.js";

/** Node's own resolver, in a thread that has the program's flags and the one that lets `import.meta.resolve` take an importer. */
export async function nodeResolver(): Promise<RunningHost["resolve"]> {
  const holder = "data:text/javascript,export const { resolve } = import.meta;";
  const { resolve } = (await import(holder)) as { resolve(specifier: string, importer: string): string };
  return (specifier, importer) => {
    try {
      const path = fileURLToPath(resolve(specifier, pathToFileURL(importer).href));
      return stat(path)?.isFile() ? path : undefined;
    } catch {
      // It is not found, or is no file.
      return undefined;
    }
  };
}
