// How the Vite and esbuild plugins run Babel: on as few files as they can, and with nothing but the rewrite.
import type * as babel from "@babel/core";
import type { ParserPlugin } from "@babel/parser";
import { dialectOf } from "../graph/parse.js";
import type { PluginHost } from "../host/generated.js";
import type { Packages } from "../options.js";
import { createPluginFor } from "../plugin.js";
import { isInNodeModules } from "../specifiers.js";

const GAP = String.raw`(?:\s|/\*[^]*?\*/|//.*)`;
const PHASE_SYNTAX = new RegExp(
  String.raw`\bimport(?:${GAP}+(?:defer${GAP}*\*|source${GAP}+(?!from\s*["'])[^\s,])|${GAP}*\.${GAP}*(?:defer|source)\b)|\btype["']?\s*:\s*["']any["']\s*,?\s*}`,
);
/** What may be given a source, and `Worker` getting another name. */
const COMPUTED_CALL =
  /(?<![.\w$])import\s*\((?!\s*["'`])|\bnew\s+[\w$.]*Worker\s*\((?!\s*(?:["'`]|new\s+URL\b))|\bWorker\s*(?:as\b|:)|=\s*[\w$.]*Worker\b/;

export interface Compilation {
  filename: string;
  packages: Packages;
  host: PluginHost;
  sourceType: "module" | "unambiguous";
  sourceMaps: boolean | "inline";
  plugins?: babel.PluginItem[];
}

/** Undefined if the file needs no change. */
export function compile(code: string, compilation: Compilation): babel.BabelFileResult | undefined {
  const { filename, packages, host, plugins = [], ...options } = compilation;
  const isNeeded = plugins.length > 0 || PHASE_SYNTAX.test(code);
  if (!isNeeded && (isInNodeModules(filename) || !COMPUTED_CALL.test(code))) return undefined;
  const syntax: ParserPlugin[] = [
    "decorators",
    "decoratorAutoAccessors",
    "explicitResourceManagement",
    ...dialectOf(filename),
  ];
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- A project may never need it.
  const { transformSync } = require("@babel/core") as typeof babel;
  const transform = (parserPlugins: ParserPlugin[]) =>
    transformSync(code, {
      ...options,
      filename,
      sourceFileName: filename,
      configFile: false,
      babelrc: false,
      browserslistConfigFile: false,
      compact: false,
      parserOpts: { plugins: parserPlugins, allowUndeclaredExports: true, allowReturnOutsideFunction: true },
      plugins: [...plugins, createPluginFor(packages, host) as babel.PluginItem],
    }) ?? undefined;
  try {
    return transform(syntax);
  } catch (error) {
    if ((error as { code?: string }).code !== "BABEL_PARSE_ERROR") throw error;
    try {
      // TypeScript's older decorators may stand on parameters.
      return transform(["decorators-legacy", ...syntax.slice(1)]);
    } catch {
      // A file that only might receive a source is the bundler's to read.
      if (isNeeded) throw error;
      return undefined;
    }
  }
}
