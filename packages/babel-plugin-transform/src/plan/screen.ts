// Rules out, without a parser, the files that need no change.
import type { OptionMatcher } from "./option-patterns.js";
import { findImports, MAY_HAVE_PHASE, type FoundImport } from "../syntax/find-imports.js";

const MAY_HAVE_ANY_TYPE = /\btype["']?\s*:\s*["']any["']\s*(?:,\s*)?}/;
const MAY_HAVE_ATTRIBUTES = /\bwith["']?\s*[:{]/;
const MAY_IMPORT_SOURCE = /\bimport\s*\((?!\s*["'`])/;
/** That includes `Worker` getting another name. */
const MAY_START_SOURCE =
  /\b(?:Shared)?Worker\s*\((?!\s*(?:["'`]|new\s+URL\b))|\bWorker\s*(?:as\b|:)|=\s*[\w$]+\.(?:Shared)?Worker\b/;

/** Without the options, a file that matches none of these needs no change. */
export const SCREEN_PATTERNS = [MAY_HAVE_PHASE, MAY_HAVE_ANY_TYPE, MAY_IMPORT_SOURCE, MAY_START_SOURCE];

/** The first step of `screen`, which loads no lexer. A package's files get no checks for a source. */
export function mayNeedRewriting(code: string, isOwn: boolean): boolean {
  return (isOwn ? SCREEN_PATTERNS : [MAY_HAVE_PHASE, MAY_HAVE_ANY_TYPE]).some((pattern) => pattern.test(code));
}

/** A file of this size is a bundle, whose syntax tree could take more memory than the build has. */
const MAX_GUARDED_LENGTH = 1024 * 1024;

/** By its banner, since a linked copy of the runtime is not in node_modules. */
export const isRuntime = (code: string): boolean => code.startsWith("// @phase-imports/runtime\n");

export interface RewriteNeeds {
  phaseImports: FoundImport[];
  hasAnyType: boolean;
  /** The `defer` option applies to it. */
  option: OptionMatcher | undefined;
  /** And names one of its imports. Otherwise it changes only if it is in a cycle. */
  isNamed?: boolean;
  /** The bundler has changes of its own. */
  byBundler?: boolean;
  /** A computed `import(x)` or `new Worker(x)` may be given a source. */
  guards: boolean;
}

/**
 * Undefined if the file needs nothing.
 *
 * @param isOwn The option and the checks are for the project's own files. A package's get the checks only with phase syntax.
 */
export function screen(
  code: string,
  path: string,
  isOwn: boolean,
  matches: OptionMatcher | undefined,
): RewriteNeeds | undefined {
  if (isRuntime(code)) return undefined;
  let found: FoundImport[] | undefined;
  const imports = (): FoundImport[] => (found ??= findImports(code, path));
  const phaseImports = MAY_HAVE_PHASE.test(code) ? imports().filter(({ phase }) => phase !== "evaluation") : [];
  const hasAnyType =
    code.length <= MAX_GUARDED_LENGTH && MAY_HAVE_ANY_TYPE.test(code) && MAY_HAVE_ATTRIBUTES.test(code);
  const declarations = isOwn && matches ? imports().filter(({ isCall }) => !isCall) : [];
  const option = declarations.length > 0 ? matches : undefined;
  const isNamed = declarations.some(({ specifier = "" }) => matches?.(specifier));
  const mayGuard = (isOwn || phaseImports.length > 0) && code.length <= MAX_GUARDED_LENGTH;
  const isComputed = ({ isCall, specifier }: FoundImport): boolean => isCall && specifier === undefined;
  const guards =
    mayGuard &&
    ((MAY_IMPORT_SOURCE.test(code) && (path.endsWith("x") || imports().some(isComputed))) ||
      MAY_START_SOURCE.test(code));
  return phaseImports.length > 0 || hasAnyType || option || guards
    ? { phaseImports, hasAnyType, option, isNamed, guards }
    : undefined;
}

export const isExplaining = (): boolean => process.env.PHASE_IMPORTS_EXPLAIN === "1";

export function explain(file: string, line: number, specifier: string, outcome: string): void {
  console.warn(`${file}:${line}: "${specifier}" ${outcome}`);
}

export const whyPassedOver = (matches: OptionMatcher | undefined): string =>
  `the \`defer\` option ${matches ? "is for the project's own files" : "is off"}`;

/** For a file that gets no plan. */
export function explainPassedOver(name: string, code: string, path: string, reason: string): void {
  if (!isExplaining() || isRuntime(code)) return;
  const outcomes = { evaluation: `stays ordinary: ${reason}`, defer: "is deferred", source: "is a source import" };
  let [line, counted] = [1, 0];
  for (const { isCall, phase, specifier = "", start } of findImports(code, path)) {
    for (; counted < start; counted++) if (code[counted] === "\n") line++;
    if (!isCall) explain(name, line, specifier, outcomes[phase]);
  }
}
