export interface Options {
  /** Ordinary imports to compile as deferred ones: globs on the specifier as written, or true for all. */
  defer?: boolean | string[];
  /** Re-exports that run their module only for whoever takes a name: globs on a barrel or on its specifiers, or true for all. */
  barrels?: boolean | string[];
  /** Who links the modules: Node, Jest or webpack (the default), or the runtime. */
  mode?: "host" | "exact";
  /** Exact mode: the modules that uncompiled code may load. Paths or globs, absolute or relative to Babel's root. */
  entries?: string[];
  /** What will run the output. By default, taken from whatever calls Babel. "eager" is any bundler, and defers nothing. */
  host?: "auto" | "node" | "webpack" | "eager";
  /** The package that compiled code imports. */
  runtime?: string;
}

export type BundlerOptions = Pick<Options, "defer" | "barrels">;

/** What is known of the process that will run the output. */
export interface RunningHost {
  /** Its own resolver. What that does not find, a hook may yet, and so the library is asked too. */
  resolve?: (specifier: string, importer: string) => string | undefined;
  conditions?: string[];
  /** Tells apart the resolvers of one process. */
  id?: string;
}

/** What compiled code names. */
export interface Packages {
  runtime: string;
  loader: string;
  /** The runtime's `dist`, where output is for this machine only and may name it by its path. */
  runtimeFolder?: string;
  runningHost?: RunningHost;
}

export type Settings = Required<Options> & Packages;

/** The build defines these, since the package that is installed from git has other names. */
declare const RUNTIME_PACKAGE: string;
declare const TRANSFORM_PACKAGE: string;

export const INSTALLED: Packages = { runtime: RUNTIME_PACKAGE, loader: `${TRANSFORM_PACKAGE}/webpack-loader` };

const isNonEmptyString = (value: unknown): boolean => typeof value === "string" && value !== "";

const PATTERNS_RULE = {
  expected: "true, or an array of specifiers or globs",
  accepts: (value: unknown): boolean =>
    typeof value === "boolean" || (Array.isArray(value) && value.every(isNonEmptyString)),
};

const RULES: Record<keyof Options, { expected: string; accepts(value: unknown): boolean }> = {
  defer: PATTERNS_RULE,
  barrels: PATTERNS_RULE,
  mode: { expected: '"host" or "exact"', accepts: (value) => value === "host" || value === "exact" },
  entries: {
    expected: "an array of paths or globs",
    accepts: (value) => Array.isArray(value) && value.every(isNonEmptyString),
  },
  host: {
    expected: '"auto", "node", "webpack" or "eager"',
    accepts: (value) => ["auto", "node", "webpack", "eager"].includes(value as string),
  },
  runtime: { expected: "a package name", accepts: isNonEmptyString },
};

function invalid(problem: string): Error {
  const valid = Object.entries(RULES).map(([name, { expected }]) => `  ${name}: ${expected}`);
  return new Error(`@phase-imports/transform: ${problem} The valid options are:\n${valid.join("\n")}`);
}

export function readOptions(options: Options, packages: Packages): Settings {
  for (const [name, value] of Object.entries(options) as [keyof Options, unknown][]) {
    if (!Object.hasOwn(RULES, name)) throw invalid(`"${name}" is not an option.`);
    if (value !== undefined && !RULES[name].accepts(value)) {
      throw invalid(`"${name}" must be ${RULES[name].expected}, not ${JSON.stringify(value)}.`);
    }
  }
  const {
    defer = false,
    barrels = false,
    mode = "host",
    entries = [],
    host = "auto",
    runtime = packages.runtime,
  } = options;
  if (mode === "exact" && entries.length === 0) {
    throw invalid('exact mode needs "entries", the modules that start the program, such as ["src/main.js"].');
  }
  return { ...packages, defer, barrels, mode, entries, host, runtime };
}

/** For the Vite and esbuild plugins, and the entries for Jest and for Node. */
export function readBundlerOptions(options: BundlerOptions, packages: Packages): Settings {
  if (typeof options !== "object" || !options || Array.isArray(options))
    throw new Error("The phase-imports options must be an object, such as { defer: true }.");
  const other = Object.keys(options).find((name) => name !== "defer" && name !== "barrels");
  if (other) throw new Error(`The phase-imports plugin has no option "${other}". It has "defer" and "barrels".`);
  const [wrong] = Object.entries(options).find(([, value]) => !PATTERNS_RULE.accepts(value ?? false)) ?? [];
  if (wrong) throw new Error(`The phase-imports option "${wrong}" must be ${PATTERNS_RULE.expected}.`);
  return readOptions(options, packages);
}
