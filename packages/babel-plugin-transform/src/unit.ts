import { relative, sep } from "node:path";
import type { BabelFile, NodePath } from "@babel/core";
import type * as t from "@babel/types";
import { isScript } from "./analysis/module-format.js";
import { moduleId } from "./graph/packages.js";
import type { Settings } from "./options.js";

/** The parts of Babel's file that its published types leave out. */
export interface File extends BabelFile {
  get(key: string): unknown;
  has(key: string): boolean;
  addHelper(name: string): t.Identifier;
}

export type Host = "node" | "jest" | "webpack" | "other-bundler";

const OTHER_BUNDLERS = /rollup|rolldown|vite|esbuild|parcel|metro|babelify|turbo/i;

/** One file on its way through the plugin: where it is, what will run it, and how to report on it. */
export class Unit {
  readonly file: File;
  readonly program: NodePath<t.Program>;
  readonly filename: string | undefined;
  readonly root: string;
  readonly host: Host;
  #name?: string;
  #isScript?: boolean;

  constructor(
    file: BabelFile,
    readonly settings: Settings,
    readonly caller: string | undefined,
  ) {
    this.file = file as File;
    this.program = file.path;
    this.filename = file.opts.filename ?? undefined;
    this.root = file.opts.root ?? process.cwd();
    this.host = settings.host === "auto" ? hostOf(caller ?? "") : settings.host;
  }

  /** Names the file in generated code, the same on every machine. */
  get name(): string {
    return (this.#name ??= this.filename ? this.idOf(this.filename) : "unknown file");
  }

  idOf(filename: string): string {
    return moduleId(filename) ?? this.relative(filename);
  }

  relative(filename: string): string {
    return relative(this.root, filename).split(sep).join("/");
  }

  /** What another plugin turns the modules into, such as "commonjs". */
  get moduleTransform(): string | undefined {
    const declared = this.file.get("@babel/plugin-transform-modules-*") as string | undefined;
    // That one plugin does not declare itself.
    return declared ?? (this.optionsOf("transform-modules-umd") && "umd");
  }

  get isScript(): boolean {
    return (this.#isScript ??= isScript(this.program, this.filename));
  }

  /** Whether generated code has `require` rather than `import`. */
  get usesRequire(): boolean {
    return this.moduleTransform === "commonjs" || this.isScript;
  }

  get #plugins(): { key?: string; options?: Record<string, unknown> }[] {
    return (this.file.opts.plugins ?? []) as { key?: string }[];
  }

  get pluginNames(): string[] {
    return this.#plugins.map(({ key }) => key ?? "");
  }

  /** The options of another plugin in this run, if it is there. */
  optionsOf(pluginName: string): Record<string, unknown> | undefined {
    const plugin = this.#plugins.find(({ key }) => key === pluginName);
    return plugin && (plugin.options ?? {});
  }

  warn(path: NodePath, message: string): void {
    const where = this.filename ? this.relative(this.filename) : this.name;
    console.warn(`PhaseImportsWarning: ${where}: ${path.buildCodeFrameError(message).message}`);
  }
}

function hostOf(caller: string): Host {
  if (caller.includes("babel-loader")) return "webpack";
  if (caller.includes("jest")) return "jest";
  return OTHER_BUNDLERS.test(caller) ? "other-bundler" : "node";
}
