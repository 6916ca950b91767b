// Finds top-level await without a syntax tree, which takes a hundred times the memory of its text.
// In a module `await` is allowed only there and in async functions, so only those need be told apart.
import type jsTokens from "js-tokens";

interface Token {
  value: string;
  /** A name, a keyword or a literal. */
  isWord: boolean;
  line: number;
  startsLine: boolean;
}

function* tokensOf(text: string): Generator<Token> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most builds never need it.
  const tokenize = require("js-tokens") as typeof jsTokens;
  let line = 1;
  let startsLine = true;
  for (const { type, value } of tokenize(text)) {
    if (type === "TemplateMiddle" || type === "TemplateTail")
      yield { value: ")", isWord: false, line, startsLine: false };
    if (type === "TemplateHead" || type === "TemplateMiddle")
      yield { value: "(", isWord: false, line, startsLine: false };
    const isBlank = /^(WhiteSpace|LineTerminatorSequence|\w+Comment|Template\w+)$/.test(type);
    if (!isBlank) yield { value, isWord: type !== "Punctuator", line, startsLine };
    startsLine &&= isBlank;
    for (let index = -1; (index = value.indexOf("\n", index + 1)) >= 0; line++) startsLine = isBlank;
  }
}

class Cursor {
  previous: Token | undefined;
  current: Token | undefined;
  readonly #tokens: Generator<Token>;

  constructor(text: string) {
    this.#tokens = tokensOf(text);
    this.advance();
  }

  advance(): void {
    this.previous = this.current;
    this.current = this.#tokens.next().value as Token | undefined;
  }

  at(...values: string[]): boolean {
    return this.current !== undefined && values.includes(this.current.value);
  }

  /** Passes one token, or a pair of brackets with all that is in them. */
  skip(): void {
    let depth = 0;
    do {
      if (this.at("(", "[", "{")) depth++;
      else if (this.at(")", "]", "}")) depth--;
      this.advance();
    } while (depth > 0 && this.current);
  }
}

function skipExpression(cursor: Cursor): void {
  const startsStatement = ({ current, previous }: Cursor): boolean =>
    !!current?.startsLine &&
    current.isWord &&
    !/^(in|instanceof)$/.test(current.value) &&
    (/^[)\]}]$/.test(previous?.value ?? "") ||
      (!!previous?.isWord && !/^(await|new|typeof|void)$/.test(previous.value)));
  while (cursor.current && !cursor.at(",", ";", ")", "]", "}") && !startsStatement(cursor)) cursor.skip();
}

/** After `async`, which may also be a name. */
function skipAsyncFunction(cursor: Cursor): void {
  if (cursor.current?.startsLine) return;
  while (cursor.current?.isWord || cursor.at("*", "[")) cursor.skip();
  if (cursor.at("(")) cursor.skip();
  const isArrow = cursor.at("=>");
  if (isArrow) cursor.advance();
  if (cursor.at("{")) cursor.skip();
  else if (isArrow) skipExpression(cursor);
}

/** After `await`, which may also name a property, a method or an export. */
function hasOperand(cursor: Cursor): boolean {
  if (!cursor.at("(")) return !cursor.at(":", ",", ";", "=", "}", "as", "from");
  cursor.skip();
  return !cursor.at("{");
}

function searchTokens(text: string): number | undefined {
  const cursor = new Cursor(text);
  while (cursor.current) {
    const { current, previous } = cursor;
    cursor.advance();
    if (previous?.value === "." || previous?.value === "?.") continue;
    if (current.value === "async") skipAsyncFunction(cursor);
    else if (current.value === "await" && (previous?.value === "for" || hasOperand(cursor))) return current.line;
  }
  return undefined;
}

/** The line of a module's first top-level await, if it has one. */
export function lineOfAwaitIn(text: string): number | undefined {
  try {
    return searchTokens(text);
  } catch {
    // A string with millions of escapes is too much for the tokenizer's regular expression.
    const plain = Buffer.from(text);
    for (let index = -2; (index = plain.indexOf("\\", index + 2)) >= 0;)
      plain.fill("_", index, Math.min(index + 2, plain.length));
    return text.includes("\\") ? lineOfAwaitIn(plain.toString()) : undefined;
  }
}
