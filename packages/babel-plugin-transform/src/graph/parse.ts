import { parse, type ParserPlugin } from "@babel/parser";
import type * as t from "@babel/types";
import { isTypeScript } from "../specifiers.js";

const PROPOSALS: ParserPlugin[] = [
  "deferredImportEvaluation",
  "sourcePhaseImports",
  "explicitResourceManagement",
  "decorators-legacy",
];

export interface Parsed {
  program: t.Program;
  hasErrors: boolean;
}

/** Parses a file without knowing its project's Babel configuration. Undefined if it cannot. */
export function parseLeniently(text: string, path: string): Parsed | undefined {
  const dialect: ParserPlugin[] = !isTypeScript(path)
    ? ["jsx", "flow"]
    : path.endsWith("x")
      ? ["jsx", "typescript"]
      : ["typescript"];
  try {
    const { program, errors } = parse(text, {
      sourceType: "module",
      errorRecovery: true,
      attachComment: false,
      plugins: [...PROPOSALS, ...dialect],
    });
    return { program, hasErrors: !!errors?.length };
  } catch {
    return undefined;
  }
}
