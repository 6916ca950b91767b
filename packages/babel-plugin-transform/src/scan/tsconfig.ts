import { dirname } from "node:path";
import type * as tsconfig from "get-tsconfig";
import { getOrCreate } from "../memo.js";

/** What the scan takes from a file's tsconfig.json or jsconfig.json. */
export interface ProjectSettings {
  /** Gives the paths that a specifier stands for. */
  aliasesOf: ((specifier: string) => string[]) | null;
  keepsUnusedImports: boolean;
}

export function createSettingsReader(): (file: string) => ProjectSettings | null {
  const settings = new Map<string, ProjectSettings | null>();
  const cache: tsconfig.Cache = new Map();
  const settingsIn = (directory: string): ProjectSettings | null => {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most builds never need it.
    const { createPathsMatcher, getTsconfig } = require("get-tsconfig") as typeof tsconfig;
    try {
      const found = getTsconfig(directory, "tsconfig.json", cache) ?? getTsconfig(directory, "jsconfig.json", cache);
      const {
        verbatimModuleSyntax,
        preserveValueImports,
        importsNotUsedAsValues = "remove",
      } = found?.config.compilerOptions ?? {};
      const keepsUnusedImports =
        !!(verbatimModuleSyntax || preserveValueImports) || importsNotUsedAsValues !== "remove";
      return found && { aliasesOf: createPathsMatcher(found), keepsUnusedImports };
    } catch {
      // The scan never fails a build.
      return null;
    }
  };
  return (file) => getOrCreate(settings, dirname(file), () => settingsIn(dirname(file)));
}
