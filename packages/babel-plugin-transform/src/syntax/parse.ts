import type * as parser from "@babel/parser";
import type * as t from "@babel/types";
import type * as lexer from "es-module-lexer";
import { isTypeScript } from "../specifiers.js";
import { unlessThrows } from "../unless-throws.js";

type ParserPlugin = parser.ParserPlugin;

// eslint-disable-next-line @typescript-eslint/no-require-imports -- The plugins for bundlers may never need it.
const parse: typeof parser.parse = (...args) => (require("@babel/parser") as typeof parser).parse(...args);

const PROPOSALS: ParserPlugin[] = ["deferredImportEvaluation", "sourcePhaseImports", "explicitResourceManagement"];

const LENIENT = { errorRecovery: true, attachComment: false };

export interface Parsed {
  program: t.Program;
  hasErrors: boolean;
}

/** A syntax tree can take hundreds of times the memory of its text. */
const MAX_CODE_LENGTH = 256 * 1024;
/** For a barrel, whose declarations take about thirty times. */
const MAX_BARREL_LENGTH = 4 * 1024 * 1024;

export function isTooLargeToParse(text: string): boolean {
  if (text.length <= MAX_CODE_LENGTH || text.length > MAX_BARREL_LENGTH) return text.length > MAX_CODE_LENGTH;
  const [imports = [], exports = []] = lex(text) ?? [];
  let declared = 0;
  // What follows each, up to a comma or a line break, is not counted by the lexer.
  for (const { type, importStart, importEnd } of imports)
    if (type !== "dynamic") declared += importEnd - importStart + 3;
  for (const each of exports) if ("name" in each) declared += each.name.length + 4;
  return text.length - declared > MAX_CODE_LENGTH;
}

function dialectOf(path: string): ParserPlugin[] {
  if (!isTypeScript(path)) return ["jsx", "flow"];
  return path.endsWith("x") ? ["jsx", "typescript"] : ["typescript"];
}

/** Parses a file without knowing its project's Babel configuration. Undefined if it cannot, or if the file is large. */
export function parseLeniently(text: string, path: string): Parsed | undefined {
  if (isTooLargeToParse(text)) return undefined;
  // Only Babel 8 has `export defer`.
  const plugins = [...PROPOSALS, "decorators-legacy", "deferredReexports", ...dialectOf(path)] as ParserPlugin[];
  const file = unlessThrows(() => parse(text, { ...LENIENT, sourceType: "module", plugins }));
  return file && { program: file.program, hasErrors: !!file.errors?.length };
}

/** The parser takes only one kind of decorators at a time. */
export function withEitherDecorators<Result>(text: string, attempt: (decorators: ParserPlugin[]) => Result): Result {
  const mayBeStandard = text.includes("@") || text.includes("accessor");
  return (
    (mayBeStandard && unlessThrows(() => attempt(["decorators", "decoratorAutoAccessors"]))) ||
    attempt(["decorators-legacy"])
  );
}

/** Parses a file that is to be rewritten, of any size. Throws where it cannot go on. */
export function parseWhole(text: string, path: string): t.File {
  return withEitherDecorators(text, (decorators) =>
    parse(text, {
      sourceType: "unambiguous",
      ...LENIENT,
      createImportExpressions: true,
      allowAwaitOutsideFunction: true,
      allowReturnOutsideFunction: true,
      plugins: [...PROPOSALS, ...decorators, ...dialectOf(path)],
    }),
  );
}

let loadedLexer: typeof lexer | undefined;

/** A file's imports and exports alone. The lexer is loaded here because it compiles Wasm, which most builds never need. */
export function lex(text: string): ReturnType<typeof lexer.parse> | undefined {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    const lexed = (loadedLexer ??= require("es-module-lexer") as typeof lexer).parse(text);
    // It takes `export defer * as` for a declaration, and misses the import.
    return lexed[1].some((each) => "name" in each && /^defer\W/.test(each.name)) ? undefined : lexed;
  } catch {
    // JSX can defeat it.
    return undefined;
  }
}
