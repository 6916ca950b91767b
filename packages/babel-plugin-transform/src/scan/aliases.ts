import { dirname } from "node:path";
import type * as tsconfig from "get-tsconfig";
import { getOrCreate } from "../memo.js";

type PathsMatcher = (specifier: string) => string[];

/** Gives the paths that a specifier stands for by the importer's tsconfig.json or jsconfig.json. */
export function createAliasFinder(): (specifier: string, importer: string) => string[] {
  const matchers = new Map<string, PathsMatcher | null>();
  const cache: tsconfig.Cache = new Map();
  const matcherIn = (directory: string): PathsMatcher | null => {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most builds never need it.
    const { createPathsMatcher, getTsconfig } = require("get-tsconfig") as typeof tsconfig;
    try {
      const found = getTsconfig(directory, "tsconfig.json", cache) ?? getTsconfig(directory, "jsconfig.json", cache);
      return found && createPathsMatcher(found);
    } catch {
      // The scan never fails a build.
      return null;
    }
  };
  return (specifier, importer) => {
    const directory = dirname(importer);
    return getOrCreate(matchers, directory, () => matcherIn(directory))?.(specifier) ?? [];
  };
}
