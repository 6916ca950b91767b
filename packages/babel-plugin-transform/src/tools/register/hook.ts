// Compiles each file as Node loads it. There is no `resolve` hook, so the runtime keeps its fast paths.
import { MAY_HAVE_PHASE } from "../../syntax/find-imports.js";
import { INSTALLED, PATTERNS_RULE, readOptions, type Options, type Settings } from "../../options.js";
import { isInNodeModules, withoutQuery } from "../../specifiers.js";
import { isExplaining, isRuntime, mayNeedRewriting } from "../../plan/screen.js";
import { COMPILED_TEXT, TRACE_LOADS_COMPILER, type CompileText } from "../../../../runtime/src/shared/compiler.js";
import { resolverFlags } from "../node-flags.js";
import { fs, modules, paths, urls } from "./builtins.js";
import { Cache, cacheFolder, stampOf } from "./cache.js";
import { startCompiler, type Compiler } from "./compiler-thread.js";

interface Loaded {
  format?: string | null;
  shortCircuit?: boolean;
  source?: string | ArrayBuffer | Uint8Array | null;
}

type LoadHook = (url: string, context: object, next: (url: string, context: object) => Loaded) => Loaded;

const SCRIPT_FORMATS = [undefined, null, "module", "commonjs", "module-typescript", "commonjs-typescript"];

function readSettings(): Settings {
  const text = process.env.PHASE_IMPORTS_OPTIONS || "{}";
  const example = 'such as { "defer": true, "barrels": true }';
  let options: unknown;
  try {
    options = JSON.parse(text);
  } catch (cause) {
    throw new Error(`PHASE_IMPORTS_OPTIONS must be JSON, ${example}, and is ${text}`, { cause });
  }
  const isObject = typeof options === "object" && options !== null && !Array.isArray(options);
  const isValid = ([name, value]: [string, unknown]): boolean =>
    (name === "defer" || name === "barrels") && PATTERNS_RULE.accepts(value);
  if (!isObject || !Object.entries(options as object).every(isValid))
    throw new Error(
      `PHASE_IMPORTS_OPTIONS takes "defer" and "barrels" in an object, ${example}, and is ${text}. Each must be ${PATTERNS_RULE.expected}.`,
    );
  return readOptions(options as Options, INSTALLED);
}

/** Rules a file out by its text. */
function mayChange(text: string, path: string, format: Loaded["format"], { defer, barrels }: Settings): boolean {
  const mayImport =
    !format?.startsWith("commonjs") && (isExplaining() || ((defer || barrels) && text.includes("from")));
  return !isRuntime(text) && (mayImport || mayNeedRewriting(text, !isInNodeModules(path)));
}

const textOf = (source: NonNullable<Loaded["source"]>): string =>
  typeof source === "string" ? source : new TextDecoder().decode(source);

let hasWarned = false;

/** A hook that was registered earlier gets the file first, and may refuse its phase imports, as tsx does. */
function loadThroughEarlierHooks(url: string, next: () => Loaded): Loaded {
  try {
    return next();
  } catch (error) {
    const path = url.startsWith("file:") ? urls.fileURLToPath(withoutQuery(url)) : "";
    const source = /\.m?[jt]s$/.test(path) && fs.existsSync(path) ? fs.readFileSync(path, "utf8") : "";
    if (!MAY_HAVE_PHASE.test(source) || !/\b(deferred|source phase) imports?\b/i.test(String(error))) throw error;
    if (!hasWarned)
      process.emitWarning(
        `Another hook has refused the phase imports in ${path}, so Node reads such files without it. Put the register entry first: --import …/register --import tsx.`,
        "PhaseImportsWarning",
      );
    hasWarned = true;
    return { format: path.endsWith("ts") ? "module-typescript" : "module", source, shortCircuit: true };
  }
}

export function registerLoader(ownURL: string): void {
  const { registerHooks, enableCompileCache } = modules as typeof modules & {
    registerHooks?(hooks: { load: LoadHook }): void;
    enableCompileCache?(folder: string): void;
  };
  if (!registerHooks)
    throw new Error(
      `The register entry of phase-imports needs Node 22.22.3 or later (24.11.1 in Node 24), and this is ${process.version}. Upgrade Node, or compile with Babel first.`,
    );
  const require = modules.createRequire(ownURL);
  const compilerFile = urls.fileURLToPath(new URL(`register-compiler${COMMONJS_EXTENSION}`, ownURL));
  const runtimeFolder = paths.join(require.resolve(`${INSTALLED.runtime}/v2/node`), "../../..");
  const settings = { ...readSettings(), runtimeFolder, compilesPackages: true };

  const folder = cacheFolder();
  // Coverage is less precise for code that comes from V8's cache.
  const codeCache = folder && !process.env.NODE_V8_COVERAGE ? paths.join(folder, "v8") : undefined;
  if (codeCache) enableCompileCache?.(codeCache);
  const main = process.argv[1] ?? "";
  const root = paths.dirname(fs.existsSync(main) ? fs.realpathSync.native(main) : paths.resolve("main.js"));
  const identity = JSON.stringify([settings, root, resolverFlags().flags, process.version, stampOf(compilerFile)]);
  let cache: Cache | undefined;
  let started: Compiler | undefined;
  const compiler = (): Compiler => (started ??= startCompiler(compilerFile, settings, codeCache));

  /** Undefined if the text stays as it is. */
  function compiledText(path: string, text: string, format: Loaded["format"]): string | undefined {
    if (TRACE_LOADS_COMPILER in globalThis || !mayChange(text, path, format, settings)) return undefined;
    if (folder) cache ??= new Cache(folder, identity, (file) => compiler().digestOf(file));
    const cached = isExplaining() ? undefined : cache?.read(path, text);
    if (cached) return cached.code;
    const compiled = compiler().compile(path, text, format);
    cache?.write(path, text, compiled);
    return compiled.code;
  }

  // The runtime reads a barrel to go past it.
  Reflect.set(globalThis, COMPILED_TEXT, ((path, text) => compiledText(path, text, undefined)) satisfies CompileText);

  registerHooks({
    load(url, context, next) {
      const loaded = loadThroughEarlierHooks(url, () => next(url, context));
      const { format, source } = loaded;
      if (!source || !url.startsWith("file:") || !SCRIPT_FORMATS.includes(format)) return loaded;
      const path = urls.fileURLToPath(withoutQuery(url));
      const code = /\.(json|node)$/.test(path) ? undefined : compiledText(path, textOf(source), format);
      return code === undefined ? loaded : { ...loaded, source: code };
    },
  });
}

/** The build defines it. */
declare const COMMONJS_EXTENSION: string;
