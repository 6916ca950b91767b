// How the Vite and esbuild plugins run Babel: on as few files as they can, and with nothing but the rewrite.
import { isAbsolute } from "node:path";
import type * as babel from "@babel/core";
import type { ParserPlugin } from "@babel/parser";
import { createMatcher } from "../analysis/defer-patterns.js";
import { dialectOf, lex } from "../graph/parse.js";
import type { Host } from "../rewrite/host.js";
import type { Settings } from "../options.js";
import { createPluginFor } from "../plugin.js";
import { isInNodeModules } from "../specifiers.js";
import type { ScanningBundler } from "./bundler.js";
import { findCycleRisks } from "./plan.js";

/** A comment counts as a match, since to look past comments would take more than linear time. */
const MAY_HAVE_PHASE = /\bimport\s*(?:\.\s*)?(?:defer\b|source\b|\/[/*])/;
const ANY_TYPE = /\btype["']?\s*:\s*["']any["']\s*(?:,\s*)?}/;

/** Undefined where the lexer cannot tell. */
function hasPhaseSyntax(code: string): boolean | undefined {
  if (!MAY_HAVE_PHASE.test(code)) return false;
  return lex(code)?.[0].some((entry) => entry.type !== "import-meta" && !!entry.phase);
}

/** What may be given a source, and `Worker` getting another name. */
const COMPUTED_CALL =
  /(?<![.\w$])import\s*\((?!\s*["'`])|\bnew\s+[\w$.]*Worker\s*\((?!\s*(?:["'`]|new\s+URL\b))|\bWorker\s*(?:as\b|:)|=\s*[\w$.]*Worker\b/;

export interface Compilation {
  filename: string;
  settings: Settings;
  host: Host;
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

const isProjectFile = (path: string): boolean => isAbsolute(path) && !isInNodeModules(path);

/** Babel cannot wait for the bundler's resolver, so this is asked beforehand. */
export function cycleRisksIn(code: string, bundler: ScanningBundler, settings: Settings): Promise<Host["cycleRisks"]> {
  return findCycleRisks(bundler, isProjectFile(bundler.importer) ? namedByOption(code, settings) : []);
}

/** Undefined if the file needs no change. */
export function compile(code: string, compilation: Compilation): babel.BabelFileResult | undefined {
  const { filename, settings, host, plugins = [], ...options } = compilation;
  const isOwn = isProjectFile(filename);
  const hasPhase = hasPhaseSyntax(code);
  const isNeeded =
    plugins.length > 0 || hasPhase || ANY_TYPE.test(code) || (isOwn && namedByOption(code, settings).length > 0);
  if (!isNeeded && hasPhase === false && !(isOwn && COMPUTED_CALL.test(code))) return undefined;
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
