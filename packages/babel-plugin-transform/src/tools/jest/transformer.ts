// Stands in Jest's configuration for each of the user's transformers, and edits the CommonJS that those make.
import { getOrCreate } from "../../memo.js";
import type { BundlerOptions } from "../../options.js";
import { jestRunsESModules } from "../../plan/jest-mode.js";
import { readText } from "../../scan/disk.js";
import { isInNodeModules, isScriptFile } from "../../specifiers.js";
import { MAY_HAVE_PHASE } from "../../syntax/find-imports.js";
import { MAY_CHANGE_MODULES } from "../../syntax/jest-calls.js";
import { unlessThrows } from "../../unless-throws.js";
import type { TransformOptions, Wrapped } from "./config.js";
import { createInner, type InnerCall, type Transformed, type Transformer } from "./inner.js";
import { allUnder, cyclesUnder, hashOf, Project } from "./project.js";
import type * as rewriting from "./rewrite.js";

// eslint-disable-next-line @typescript-eslint/no-require-imports -- A run with a warm cache never needs it.
const rewriter = (): typeof rewriting => require("./rewrite.js") as typeof rewriting;

/** Each re-export has one of these shapes. A bundle has few `require` calls for its size. */
const mayReexport = (code: string): boolean =>
  /\bget\b[^{}]{0,80}\{\s{0,80}return [\w$]+[.;([]|export_?star|\)\.forEach\(|^exports\.[\w$]+ = [\w$]+[.;(]/im.test(
    code,
  ) && code.split("require(").length > 1 + code.length / 20_000;

const projects = new Map<string, Project>();
const wrappers = new WeakMap<object, Wrapper>();
const said = new Set<string>();

function sayOnce(message: string): void {
  if (!said.has(message) && (process.env.JEST_WORKER_ID ?? "1") === "1")
    console.warn(`PhaseImportsWarning: ${message}`);
  said.add(message);
}

function projectOf({ config, configString, cacheFS }: TransformOptions): Project {
  const project = getOrCreate(projects, configString, () => new Project(config, hashOf(configString, VERSION)));
  project.enterTestFile(cacheFS);
  return project;
}

/** The build defines it, by the source of this package. */
declare const VERSION: string;

class Wrapper implements Transformer {
  /** Jest reads it after each call of `process`. */
  canInstrument?: boolean;
  readonly #inner: ReturnType<typeof createInner> | undefined;

  constructor(private readonly wrapped: Wrapped) {
    this.#inner = wrapped.name === undefined ? undefined : createInner(wrapped.name, wrapped);
  }

  /** Undefined for a file that is only here for the `barrels` option. */
  #callFor(source: string, path: string, given: TransformOptions): InnerCall | undefined {
    return projectOf(given).ignores(path) ? undefined : this.#inner?.(source, path, given);
  }

  /** Whether the options put anything off in this run. */
  #isActive({ config, supportsStaticESM }: TransformOptions): boolean {
    if (!this.wrapped.options.defer && !this.wrapped.options.barrels) return false;
    const idle = config.resetModules
      ? 'with "resetModules": true, since a module that was put off would be another instance'
      : supportsStaticESM && "for ES modules, which Jest cannot load synchronously";
    if (idle && (config.resetModules || jestRunsESModules()))
      sayOnce(`The \`defer\` and \`barrels\` options of phase-imports do nothing ${idle}.`);
    return !idle;
  }

  /** Undefined if neither applies to that file. */
  #optionsFor(path: string, given: TransformOptions): BundlerOptions | undefined {
    const { options } = this.wrapped;
    // A module that is never run would lower the coverage.
    if (!this.#isActive(given) || given.instrument || !isScriptFile(path)) return undefined;
    return (isInNodeModules(path) ? options.barrels : !given.collectCoverage) ? options : undefined;
  }

  #keysOf(
    source: string,
    path: string,
    given: TransformOptions,
    call = this.#callFor(source, path, given),
  ): [inner: string, whole: string] {
    const [project, hasOptions] = [projectOf(given), !!this.#optionsFor(path, given)];
    const inner =
      call?.transformer.getCacheKey?.(...call.args) ?? hashOf(source, given.instrument, given.supportsStaticESM);
    const scanned =
      hasOptions && !isInNodeModules(path) && (project.isTest(path) ? allUnder : cyclesUnder)(project.explore(path));
    return [inner, hashOf(project.identity, path, inner, call?.args[0] !== source && source, hasOptions, scanned)];
  }

  getCacheKey(source: string, path: string, given: TransformOptions): string {
    return this.#keysOf(source, path, given)[1];
  }

  /** Jest calls the two async methods without `this`. */
  getCacheKeyAsync = async (source: string, path: string, given: TransformOptions): Promise<string> => {
    const call = this.#callFor(source, path, given);
    const inner = await call?.transformer.getCacheKeyAsync?.(...call.args);
    return inner === undefined || !given.supportsStaticESM
      ? this.getCacheKey(source, path, given)
      : hashOf(inner, this.#isActive(given));
  };

  /**
   * Compiles all that a test may load, since a first use would count towards a time-out. False if one fails: then the
   * test puts nothing off, and so meets that error if it would have without the options.
   */
  #compileUnder(test: string, given: TransformOptions): boolean {
    const nodes = new Set([projectOf(given).explore(test)]);
    for (const { edges } of nodes) for (const { target } of edges) nodes.add(target);
    return [...nodes].slice(1).every(({ path }) => {
      const [, , entry = {}] = given.config.transform.find(([pattern]) => new RegExp(pattern).test(path)) ?? [];
      const wrapper = wrappers.get(entry);
      return !wrapper || !!unlessThrows(() => wrapper.#compile(readText(path) ?? "", path, given));
    });
  }

  #compile(
    source: string,
    path: string,
    given: TransformOptions,
    call = this.#callFor(source, path, given),
    isBroken = false,
  ): Transformed {
    const [project, options] = [projectOf(given), this.#optionsFor(path, given)];
    const rewrite = ({ code, map }: Transformed): Transformed => {
      const isWritten = !!call && !call.hasPlugin && MAY_HAVE_PHASE.test(source);
      const file = {
        source,
        code,
        path,
        project,
        options: options ?? {},
        isWritten,
        isBroken,
        isActive: this.#isActive(given),
      };
      if (!isInNodeModules(path)) {
        const isNeeded =
          isWritten || options || (file.isActive && isScriptFile(path) && MAY_CHANGE_MODULES.test(source));
        return { code: isNeeded ? rewriter().rewriteSource(file) : code, map };
      }
      if (isWritten) file.code = rewriter().rewriteSource({ ...file, options: {} });
      return { code: options && mayReexport(code) ? rewriter().rewritePackage(file) : file.code, map };
    };
    if (!call) return rewrite({ code: source });
    const { transformer, args } = call;
    if (!transformer.process)
      throw new Error(`The transformer of ${path} has no \`process\`, which \`require\` needs.`);
    const compile = (): Transformed => transformer.process?.(...args) as Transformed;
    if (!this.#isActive(given) || given.collectCoverage || given.instrument) return rewrite(compile());
    const [inner, whole] = this.#keysOf(source, path, given, call);
    return project.stored(`whole ${path}`, whole, () => rewrite(project.stored(`inner ${path}`, inner, compile)));
  }

  process(source: string, path: string, given: TransformOptions): Transformed {
    const call = this.#callFor(source, path, given);
    const isTest = !!this.#optionsFor(path, given) && !isInNodeModules(path) && projectOf(given).isTest(path);
    const transformed = this.#compile(source, path, given, call, isTest && !this.#compileUnder(path, given));
    this.canInstrument = call?.transformer.canInstrument;
    return transformed;
  }

  processAsync = async (source: string, path: string, given: TransformOptions): Promise<Transformed> => {
    const call = this.#callFor(source, path, given);
    if (call && call.args[0] !== source && given.supportsStaticESM && jestRunsESModules())
      console.warn(
        `PhaseImportsWarning: the deferred imports in ${path} are evaluated at start-up: Jest cannot load an ES module synchronously. Compile to CommonJS.`,
      );
    if (!call || !given.supportsStaticESM) return this.process(source, path, given);
    const { transformer, args } = call;
    const transformed = (await transformer.processAsync?.(...args)) ?? (transformer.process?.(...args) as Transformed);
    this.canInstrument = transformer.canInstrument;
    return transformed;
  };
}

export function createTransformer(wrapped: Wrapped): Transformer {
  return getOrCreate(wrappers, wrapped, () => new Wrapper(wrapped));
}
