import { dirname } from "node:path";
import type * as tsconfig from "get-tsconfig";
import { getOrCreate } from "../memo.js";
import { unlessThrows } from "../unless-throws.js";

/** What the scan takes from a file's tsconfig.json or jsconfig.json. */
export interface ProjectSettings {
  /** Gives the paths that a specifier stands for. */
  aliasesOf: ((specifier: string) => string[]) | null;
  keepsUnusedImports: boolean;
}

function settingsIn(directory: string, cache: tsconfig.Cache): ProjectSettings | null {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most builds never need it.
  const { createPathsMatcher, getTsconfig } = require("get-tsconfig") as typeof tsconfig;
  const found = getTsconfig(directory, "tsconfig.json", cache) ?? getTsconfig(directory, "jsconfig.json", cache);
  const { verbatimModuleSyntax, preserveValueImports, importsNotUsedAsValues } = found?.config.compilerOptions ?? {};
  const keeps = verbatimModuleSyntax || preserveValueImports || (importsNotUsedAsValues ?? "remove") !== "remove";
  return found && { aliasesOf: createPathsMatcher(found), keepsUnusedImports: keeps };
}

export function createSettingsReader(): (file: string) => ProjectSettings | null | undefined {
  const settings = new Map<string, ProjectSettings | null | undefined>();
  const cache: tsconfig.Cache = new Map();
  // The scan never fails a build.
  return (file) => getOrCreate(settings, dirname(file), () => unlessThrows(() => settingsIn(dirname(file), cache)));
}
