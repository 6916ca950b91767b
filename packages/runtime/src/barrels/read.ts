// Reads the declarations at the top of an ES module. It knows only what a barrel has there, and gives up at the rest.
import type { BarrelTable } from "../shared/compiler.js";
import { unlessThrows } from "../shared/values.js";

export interface BarrelText extends Omit<BarrelTable, "named"> {
  named: Map<string, BarrelTable["named"][number][1]>;
  /** If it has code of its own: its text without the re-exports, and with every line in its place. */
  ownText?: string;
}

const OWN_CODE = "phase-imports: own code";

/** A blank or a comment; else a string without escapes, a word or any other character. */
const TOKEN = /\s+|\/\/.*|\/\*[^]*?\*\/|^#!.*|("[^"\\\n]*"|'[^'\\\n]*'|[$\p{ID_Continue}]+|[^])/uy;

function unreadable(): never {
  throw new SyntaxError("Not a barrel");
}

class Tokens {
  /** Empty at the end. */
  current = "";
  start = 0;
  #end = 0;

  constructor(private readonly text: string) {
    this.next();
  }

  next(): string {
    const { current } = this;
    let match: RegExpExecArray | null;
    do {
      TOKEN.lastIndex = this.start = this.#end;
      match = TOKEN.exec(this.text);
      this.#end += match?.[0].length ?? 0;
    } while (match && match[1] === undefined);
    this.current = match?.[1] ?? "";
    return current;
  }

  accept(token: string): boolean {
    return this.current === token && !!this.next();
  }

  get isString(): boolean {
    return /^["']./.test(this.current);
  }

  name(): string {
    if (this.isString) return this.next().slice(1, -1);
    if (!/^[$\p{ID_Continue}]/u.test(this.current)) unreadable();
    return this.next();
  }
}

type Pairs = [from: string | null, to: string][];

function readPairs(tokens: Tokens): Pairs {
  const pairs: Pairs = [];
  do {
    if (tokens.accept("{")) {
      while (!tokens.accept("}")) {
        const first = tokens.name();
        const isType = first === "type" && !/^([,}]|as)$/.test(tokens.current);
        const from = isType ? tokens.name() : first;
        const to = tokens.accept("as") ? tokens.name() : from;
        if (!isType) pairs.push([from, to]);
        if (!tokens.accept(",") && tokens.current !== "}") unreadable();
      }
    } else if (tokens.accept("*")) pairs.push([null, tokens.accept("as") ? tokens.name() : "*"]);
    else pairs.push(["default", tokens.name()]);
  } while (tokens.accept(","));
  return pairs;
}

function readSpecifier(tokens: Tokens): string {
  if (!tokens.isString) unreadable();
  return tokens.name();
}

function blanked(text: string, ranges: [number, number][]): string {
  let result = "";
  for (const [start, end] of ranges)
    result += text.slice(result.length, start) + text.slice(start, end).replace(/[^\n]/g, " ");
  return result + text.slice(result.length);
}

function readDeclarations(text: string): BarrelText {
  const barrel: BarrelText = { ordinary: [], named: new Map(), stars: [] };
  const imports: { specifier: string; pairs: Pairs }[] = [];
  const listed: Pairs = [];
  const tokens = new Tokens(text);
  const reexports: [start: number, end: number][] = [];
  while (tokens.current) {
    const { start } = tokens;
    if (tokens.isString && tokens.name() === OWN_CODE) return { ...barrel, ownText: blanked(text, reexports) };
    if (tokens.start > start || tokens.accept(";")) continue;

    const keyword = tokens.next();
    // Node strips `import type` and `export type` from TypeScript.
    const isType = tokens.accept("type");
    if (keyword !== "import" && (keyword !== "export" || !/^[{*]$/.test(tokens.current))) unreadable();
    const pairs = tokens.isString ? [] : readPairs(tokens);
    const hasSource = tokens.accept("from") || keyword === "import";
    const specifier = hasSource ? readSpecifier(tokens) : "";
    if (isType) continue;
    if (!hasSource) for (const pair of pairs) listed.push(pair);
    else if (keyword === "import" || pairs.length === 0) imports.push({ specifier, pairs });
    else {
      for (const [imported, name] of pairs)
        if (imported === null && name === "*") barrel.stars.push(specifier);
        else barrel.named.set(name, { specifier, imported });
    }
    if (keyword === "export" && pairs.length > 0) reexports.push([start, tokens.start]);
  }

  const exported = new Set(listed.map(([local]) => local));
  const bindings = new Map(
    imports.flatMap(({ specifier, pairs }) => pairs.map(([imported, local]) => [local, { specifier, imported }])),
  );
  for (const [local, name] of listed) barrel.named.set(name, bindings.get(local as string) ?? unreadable());
  const isReexport = ({ pairs }: { pairs: Pairs }): boolean => pairs.some(([, local]) => exported.has(local));
  return { ...barrel, ordinary: imports.filter((each) => !isReexport(each)).map(({ specifier }) => specifier) };
}

/** Undefined unless the text is all declarations, or the compiler has set its other code apart. */
export function readBarrel(text: string): BarrelText | undefined {
  return unlessThrows(() => readDeclarations(text));
}
