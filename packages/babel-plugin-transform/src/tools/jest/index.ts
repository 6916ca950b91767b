// Wraps each transformer of a Jest configuration in transformer.ts.
import { readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { INSTALLED, readBundlerOptions, type BundlerOptions } from "../../options.js";
import { ancestors, manifestIn } from "../../scan/packages.js";
import { unlessThrows } from "../../unless-throws.js";
import { exceptPackages, type Wrapped } from "./config.js";

/** The parts of a configuration, or of a preset, that matter here. */
interface Config {
  rootDir?: string;
  preset?: string;
  projects?: (string | Config)[];
  transform?: Record<string, string | [string, object]>;
  transformIgnorePatterns?: string[];
}

const DEFAULTS = { transform: { "\\.[jt]sx?$": "babel-jest" }, ignored: ["/node_modules/", "\\.pnp\\.[^\\/]+$"] };
const IN_PACKAGE = "[\\\\/]node_modules[\\\\/].*\\.c?js$";

/** Jest has yet to say where the configuration is. */
function folderOfCaller(): string {
  const { prepareStackTrace } = Error;
  const holder: { stack?: NodeJS.CallSite[] } = {};
  Error.prepareStackTrace = (_, sites) => sites;
  Error.captureStackTrace(holder, withPhaseImports);
  const file = holder.stack?.[0]?.getFileName() ?? "";
  Error.prepareStackTrace = prepareStackTrace;
  return dirname(resolve(file.startsWith("file:") ? fileURLToPath(file) : file));
}

function readPreset(name: string, roots: string[]): Config {
  for (const root of roots) {
    const require = createRequire(join(root, "index.js"));
    const path = name.replace("<rootDir>", root);
    const files = ["", ".cjs", ".mjs"].map((extension) => `${path}/jest-preset${extension}`);
    const candidates = path.startsWith(".") || isAbsolute(path) ? [...files, path] : files;
    const file = candidates.find((each) => unlessThrows(() => require.resolve(each)));
    const preset = file && (require(file) as Config & { default?: Config });
    if (preset) return preset.default ?? preset;
  }
  throw new Error(
    `withPhaseImports cannot find the preset "${name}" from ${roots[0]}. Set rootDir to an absolute path.`,
  );
}

/** Only their files need to go through a transformer, which costs time for each. */
function packagesWithoutSideEffects(roots: string[]): string[] {
  const list = (folder: string): string[] => unlessThrows(() => readdirSync(folder)) ?? [];
  const parents = new Set(roots.flatMap((root) => [...ancestors(join(root, "index.js"))]));
  const folders = [...parents].flatMap((each) => [
    join(each, "node_modules"),
    join(each, "node_modules/.pnpm/node_modules"),
  ]);
  return folders.flatMap((folder) =>
    list(folder)
      .flatMap((name) => (name.startsWith("@") ? list(join(folder, name)).map((inner) => `${name}/${inner}`) : name))
      .filter(
        (name) => !name.includes("phase-imports") && (manifestIn(join(folder, name))?.sideEffects ?? true) !== true,
      ),
  );
}

function wrap(given: unknown, options: BundlerOptions, folders: string[]): unknown {
  if (typeof given === "function") return async (...args: unknown[]) => wrap(await given(...args), options, folders);
  if (given instanceof Promise) return given.then((config) => wrap(config, options, folders));
  if (typeof given !== "object" || given === null)
    throw new TypeError(
      `withPhaseImports takes a Jest configuration, or a function that gives one, and not ${String(given)}.`,
    );
  const config = given as Config;
  const roots = [
    ...new Set(folders.map((folder) => resolve(folder, config.rootDir?.replace("<rootDir>", ".") ?? "."))),
  ];
  if (config.projects)
    return {
      ...config,
      projects: config.projects.map((each) => (typeof each === "string" ? each : wrap(each, options, folders))),
    };

  const preset = config.preset ? readPreset(config.preset, roots) : {};
  // In Jest's order.
  const written =
    (config.transform ?? preset.transform)
      ? { ...config.transform, ...preset.transform, ...config.transform }
      : DEFAULTS.transform;
  const transformer = join(__dirname, `jest-transformer${COMMONJS_EXTENSION}`);
  const transform: Record<string, unknown> = {};
  for (const [pattern, entry] of Object.entries(written)) {
    const [name, innerConfig = {}] = typeof entry === "string" ? [entry] : entry;
    transform[pattern] = name === transformer ? entry : [transformer, { name, innerConfig, options } satisfies Wrapped];
  }
  if (!options.barrels) return { ...config, transform };
  transform[IN_PACKAGE] ??= [transformer, { options } satisfies Wrapped];
  const ignored = config.transformIgnorePatterns ?? preset.transformIgnorePatterns ?? DEFAULTS.ignored;
  return { ...config, transform, transformIgnorePatterns: exceptPackages(ignored, packagesWithoutSideEffects(roots)) };
}

/** Gives a Jest configuration `import defer`, and the `defer` and `barrels` options, whichever transformers it has. */
function withPhaseImports<Given extends object>(config: Given, options: BundlerOptions = {}): Given {
  const { defer, barrels } = readBundlerOptions(options, INSTALLED);
  return wrap(config, { defer, barrels }, [folderOfCaller(), process.cwd()]) as Given;
}

/** The build defines it. */
declare const COMMONJS_EXTENSION: string;

export = withPhaseImports;
