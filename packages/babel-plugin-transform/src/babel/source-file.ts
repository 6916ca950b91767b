import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { BabelFile, NodePath } from "@babel/core";
import type * as t from "@babel/types";
import { INSTALLED, type Settings } from "../options.js";
import type { FileToPlan, Host, PlannedImport } from "../plan/types.js";
import { diskHost } from "../plan/disk-host.js";
import { declaredFormat, moduleId } from "../scan/packages.js";
import { normalPath, relativePath } from "../specifiers.js";
import { hasModuleSyntax, isScript } from "../syntax/module-format.js";
import type { BuildError } from "../syntax/requests.js";
import type { Caller, Output } from "./output.js";
import { Prelude } from "./prelude.js";

/** The parts of Babel's file that its published types leave out. */
export interface File extends BabelFile {
  get(key: string): unknown;
  set(key: string, value: unknown): void;
  has(key: string): boolean;
  buildCodeFrameError(node: t.Node, message: string, Type?: ErrorConstructor): Error;
  addHelper(name: string): t.Identifier;
}

const MODULE_TRANSFORM = /^transform-modules-(commonjs|amd|umd|systemjs)$/;
const DYNAMIC_IMPORT_TRANSFORM = /^(transform|proposal)-dynamic-import$/;

interface LoadedPlugin {
  key?: string;
  visitor?: object;
  options?: Record<string, unknown>;
}

/** The plugins of each traversal. There is one, unless `passPerPreset` is set. */
export function passesOf(options: object): LoadedPlugin[][] {
  const { plugins, presets = [] } = options as { plugins: LoadedPlugin[]; presets?: { plugins: LoadedPlugin[] }[] };
  return [plugins, ...presets.map((preset) => preset.plugins)];
}

/** One file on its way through the plugin: where it is, what will run it, and how to report on it. */
export class SourceFile implements FileToPlan {
  readonly file: File;
  readonly program: NodePath<t.Program>;
  readonly filename: string | undefined;
  readonly root: string;
  readonly caller: Caller;
  readonly isBabel7: boolean;
  /** Whether other plugins expect `import()` as an ImportExpression, and not as a call. */
  readonly hasImportExpressions: boolean;
  /** The name of the plugin that turns modules into another format, if there is one. */
  readonly moduleTransformKey: string | undefined;
  readonly #plugins: LoadedPlugin[];
  /** As it was written: other plugins may drop every import. */
  readonly #hadModuleSyntax: boolean;
  #name?: string;
  #isScript?: boolean;
  #host?: Host;
  #prelude?: Prelude;

  constructor(
    file: File,
    readonly settings: Settings,
    /** By the options and the caller alone. */
    readonly baseOutput: Output,
    babel: { version: string; caller: Caller },
  ) {
    this.file = file;
    this.program = file.path;
    this.filename = file.opts.filename ? normalPath(file.opts.filename) : undefined;
    this.root = file.opts.root ?? process.cwd();
    this.caller = babel.caller;
    this.isBabel7 = babel.version.startsWith("7.");
    this.hasImportExpressions = file.opts.parserOpts?.createImportExpressions ?? !this.isBabel7;
    this.#plugins = passesOf(file.opts).flat();
    this.moduleTransformKey = this.#findPlugin(MODULE_TRANSFORM);
    this.#hadModuleSyntax = hasModuleSyntax(this.program.node);
  }

  get output(): Output {
    return this.baseOutput.variant?.(this) ?? this.baseOutput;
  }

  get host(): Host {
    if (this.#host) return this.#host;
    const { settings, output, copiesReexports } = this;
    // Types that this run does not strip are left to a tool that may keep every import.
    const typeScript = this.optionsOf("transform-typescript");
    const keepsUnusedImports = !!(typeScript?.onlyRemoveTypeImports ?? (!this.isBabel7 || !typeScript));
    const traits = {
      usesRequire: this.moduleTransform === "commonjs",
      whyCannotDefer: (planned: PlannedImport) => output.whyCannotDefer?.(this, planned),
      ...output.traits,
    };
    const host = diskHost(this.filename, traits, { ...settings.runningHost, keepsUnusedImports, copiesReexports });
    const unsupported = this.whyUnsupported;
    return (this.#host = unsupported ? { ...host, barrels: undefined, whyNoDeferring: unsupported } : host);
  }

  /** It completes the message `Cannot defer "x": …`. */
  get whyUnsupported(): string | undefined {
    const { moduleTransform: format, baseOutput } = this;
    if (format === undefined || format === "commonjs" || baseOutput.wholeFile) return baseOutput.whyUnsupported?.(this);
    return `the "${format}" module format has no way to. Compile to ES modules or CommonJS`;
  }

  get prelude(): Prelude {
    return (this.#prelude ??= new Prelude(this, (helper) => this.output.runtimeEntry?.(this, helper) as string));
  }

  buildError: BuildError = (node, message, Type) => this.file.buildCodeFrameError(node, message, Type);

  #findPlugin(pattern: RegExp): string | undefined {
    return this.#plugins.find(({ key = "" }) => pattern.test(key))?.key;
  }

  /** Whether any other plugin visits nodes. */
  get hasOtherVisitors(): boolean {
    const visits = ({ visitor = {} }: LoadedPlugin): boolean => Object.keys(visitor).some((key) => key[0] !== "_");
    return new Set(this.#plugins.filter(visits)).size > 1;
  }

  /** Names the file in generated code, the same on every machine. */
  get name(): string {
    return (this.#name ??= this.filename ? this.idOf(this.filename) : "unknown file");
  }

  idOf(filename: string): string {
    return moduleId(filename, this.root);
  }

  relative(filename: string): string {
    return relativePath(this.root, filename);
  }

  /** What another plugin turns the modules into, such as "commonjs". */
  get moduleTransform(): string | undefined {
    const declared = this.file.get("@babel/plugin-transform-modules-*") as string | undefined;
    return MODULE_TRANSFORM.exec(this.moduleTransformKey ?? "")?.[1] ?? declared;
  }

  /** As the CommonJS transform does in loose mode. */
  get copiesReexports(): boolean {
    const options = this.optionsOf("transform-modules-commonjs");
    return !!options && !!(this.file.opts.assumptions?.constantReexports ?? options.loose);
  }

  get importBecomesRequire(): boolean {
    return this.moduleTransform === "commonjs" && this.#findPlugin(DYNAMIC_IMPORT_TRANSFORM) !== undefined;
  }

  get isScript(): boolean {
    const { program, filename, file } = this;
    return (this.#isScript ??=
      !this.#hadModuleSyntax &&
      !hasModuleSyntax(program.node) &&
      isScript(program, filename && declaredFormat(filename), file.opts.parserOpts?.sourceType));
  }

  /** Whether generated code has `require` rather than `import`. */
  get usesRequire(): boolean {
    return this.moduleTransform === "commonjs" || this.isScript;
  }

  /** @param entry Such as "v1/node". */
  runtimeSpecifier(entry: string): string {
    const { filename, settings, baseOutput } = this;
    if (settings.runtimeFolder) {
      const isRequired = this.usesRequire && entry !== "v2/any";
      // These two only re-export format 1's files, which would be one more to load.
      const name = entry.replace(/^v2(?=\/(node|commonjs)$)/, "v1");
      const file = join(settings.runtimeFolder, isRequired ? "cjs" : "esm", `${name}.js`);
      return isRequired ? file : pathToFileURL(file).href;
    }
    const staysInPlace = filename !== undefined && settings.host === "auto" && settings.runtime === INSTALLED.runtime;
    return (
      (staysInPlace && baseOutput.locateRuntime?.(filename, entry, this.usesRequire)) || `${settings.runtime}/${entry}`
    );
  }

  /** The options of another plugin in this run, if it is there. */
  optionsOf(pluginName: string): Record<string, unknown> | undefined {
    const plugin = this.#plugins.find(({ key }) => key === pluginName);
    return plugin && (plugin.options ?? {});
  }

  warn(node: t.Node, message: string): void {
    const where = this.filename ? this.relative(this.filename) : this.name;
    console.warn(`PhaseImportsWarning: ${where}: ${this.file.buildCodeFrameError(node, message).message}`);
  }
}
