// How the Vite and esbuild plugins run Babel: on as few files as they can, and with nothing but the rewrite.
import { isAbsolute } from "node:path";
import type * as babel from "@babel/core";
import type { ParserPlugin } from "@babel/parser";
import { createMatcher } from "../analysis/defer-patterns.js";
import { dialectOf } from "../graph/parse.js";
import type { PluginHost } from "../host/generated.js";
import type { Settings } from "../options.js";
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
  settings: Settings;
  host: PluginHost;
  sourceType: "module" | "unambiguous";
  sourceMaps: boolean | "inline";
  plugins?: babel.PluginItem[];
}

/** The specifiers in a file's text that the `defer` option seems to name. */
export function namedByOption(code: string, { defer }: Settings): string[] {
  if (!defer) return [];
  const matches = createMatcher(defer);
  return [...code.matchAll(/\bfrom\s*["']([^"'\n]+)["']/g)]
    .map((found) => found[1] as string)
    .filter((specifier) => matches(specifier));
}

/** Undefined if the file needs no change. */
export function compile(code: string, compilation: Compilation): babel.BabelFileResult | undefined {
  const { filename, settings, host, plugins = [], ...options } = compilation;
  const isOwn = isAbsolute(filename) && !isInNodeModules(filename);
  const isNeeded = plugins.length > 0 || PHASE_SYNTAX.test(code) || (isOwn && namedByOption(code, settings).length > 0);
  if (!isNeeded && !(isOwn && COMPUTED_CALL.test(code))) return undefined;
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
      plugins: [...plugins, [createPluginFor(settings, host), { defer: isOwn && settings.defer }] as babel.PluginItem],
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
