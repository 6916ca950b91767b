// What the entry leaves in Jest's configuration, and what the transformer reads there.
import { createRequire } from "node:module";
import { join } from "node:path";
import type { BundlerOptions } from "../../options.js";
import { unlessThrows } from "../../unless-throws.js";

/** The transformer's own configuration. */
export interface Wrapped {
  /** The transformer that the user's configuration has in its place, if any. */
  name?: string;
  innerConfig?: object;
  options: BundlerOptions;
}

/** One project, as Jest has normalised it. */
export interface ProjectConfig {
  id: string;
  rootDir: string;
  runner: string;
  cache: boolean;
  cacheDirectory: string;
  resetModules: boolean;
  testEnvironment: string;
  testEnvironmentOptions: { customExportConditions?: string[] };
  testMatch: string[];
  testRegex: (string | RegExp)[];
  transform: [pattern: string, path: string, config: object][];
  transformIgnorePatterns: string[];
}

export interface TransformOptions {
  config: ProjectConfig;
  configString: string;
  /** There is one for each test file. */
  cacheFS: object;
  instrument: boolean;
  collectCoverage?: boolean;
  supportsStaticESM: boolean;
  transformerConfig: object;
}

const END_OF_EXCEPTIONS = "$).*?";

/** Has Jest give the transformer those packages' scripts too. */
export function exceptPackages(ignored: string[], packages: string[]): string[] {
  const names = [...new Set(packages)].sort().map((name) => name.replace(/[.+*()]/g, "\\$&"));
  if (ignored.length === 0 || names.length === 0) return ignored;
  return [
    `^(?!.*/node_modules/(?:${names.join("|")})/(?!.*node_modules).*\\.c?js${END_OF_EXCEPTIONS}(?:${ignored.join("|")})`,
  ];
}

/** The patterns as they were. */
export const withoutExceptions = (pattern: string): string => pattern.split(END_OF_EXCEPTIONS).slice(-1)[0] as string;

/** The path of one of Jest's own packages, which the project need not depend on. */
export function partOfJest(name: string, { rootDir, runner }: ProjectConfig): string {
  const from = (file: string, each: string): string => createRequire(file).resolve(each);
  const root = join(rootDir, "index.js");
  const inJest = (start: string): string | undefined =>
    unlessThrows(() => from(["jest", "@jest/core", "jest-config"].reduce(from, start), name));
  return (
    unlessThrows(() => name.startsWith("jest-") && from(runner, name)) ||
    (inJest(root) ?? inJest(runner) ?? from(root, name))
  );
}
