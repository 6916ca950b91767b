// All that the compiler asks of a file that it is not compiling. Each part is worked out on first need.
import { isAssetFile, isTypeScript, kindOfPath, type Phase } from "../specifiers.js";
import { lineOfAwaitIn } from "./await-in-text.js";
import { exportsIn, lexedExports, type FileExports } from "./exports.js";
import { findImports, type FoundImport } from "./find-imports.js";
import { GREATEST_USE, importUsesIn, type ImportUse } from "./import-uses.js";
import { hasModuleSyntax, mentionsCommonJS } from "./module-format.js";
import { isTooLargeToParse, lex, parseLeniently, type Parsed } from "./parse.js";
import { barrelIn, type Barrel } from "./reexports.js";
import { isRequest, isValue, phaseOf } from "./requests.js";
import { findTopLevelAwait } from "./top-level-await.js";

/** What the lexer can mostly tell. */
export interface Outline {
  /** It has `import` or `export`. */
  hasModuleSyntax: boolean;
  mentionsCommonJS: boolean;
  mayAwait: boolean;
  requests: { specifier: string; phase: Phase }[];
  isTooLarge?: boolean;
  /** Vite may yet add imports, for an eager `import.meta.glob`. */
  mayGlob?: boolean;
}

export const OPAQUE: Outline = { hasModuleSyntax: false, mentionsCommonJS: true, mayAwait: false, requests: [] };

export interface Source {
  /** The text; or the outline, for a file that is not to be read. */
  read(path: string): string | Outline;
  /** For a file with no `import` or `export`. */
  isCommonJS?(path: string, text: string): boolean;
}

/** Every re-export has `*` or `{` after the keyword. */
const MAY_REEXPORT = /\bexport\s*[*{/]/;

/** A slice would keep the whole file's text alive. */
const detach = (slice: string): string => (slice.length < 13 ? slice : Buffer.from(slice).toString());

/** Texts and trees are too large to keep, but the questions about one file mostly come together. */
let latest: { summary: ModuleSummary; read: string | Outline; parsed?: Parsed | null } | undefined;

export class ModuleSummary {
  #outline?: Outline;
  #awaitsAt?: number;
  #exports?: FileExports;
  #uses?: Map<string, ImportUse>;
  #barrel?: Barrel | null;
  #hasSyntaxError?: boolean;
  #lookAhead?: { imports: FoundImport[]; makesSources: boolean };

  constructor(
    readonly path: string,
    private readonly source: Source,
  ) {}

  get #opened(): NonNullable<typeof latest> {
    return latest?.summary === this ? latest : (latest = { summary: this, read: this.source.read(this.path) });
  }

  get #text(): string {
    const { read } = this.#opened;
    return typeof read === "string" ? read : "";
  }

  get #parsed(): Parsed | undefined {
    const opened = this.#opened;
    if (opened.parsed === undefined) opened.parsed = parseLeniently(this.#text, this.path) ?? null;
    return opened.parsed ?? undefined;
  }

  get outline(): Outline {
    return (this.#outline ??= this.#findOutline());
  }

  #findOutline(): Outline {
    if (kindOfPath(this.path) !== "javascript" || this.path.endsWith(".cjs")) return OPAQUE;
    const { read: text } = this.#opened;
    if (typeof text !== "string") return text;
    const lexed = lex(text);
    const program = lexed ? undefined : this.#parsed?.program;
    const isModule = program ? hasModuleSyntax(program) : lexed?.[3];
    const mayAwait = text.includes("await");
    if (isModule === undefined) return OPAQUE;
    if (!isModule && mentionsCommonJS(text) && (!mayAwait || this.source.isCommonJS?.(this.path, text))) return OPAQUE;

    const requests: Outline["requests"] = [];
    for (const node of program?.body.filter(isRequest).filter(isValue) ?? [])
      requests.push({ specifier: detach(node.source.value), phase: phaseOf(node) });
    for (const entry of lexed?.[0] ?? [])
      if (entry.type !== "dynamic" && entry.type !== "import-meta" && !entry.typeOnly)
        requests.push({ specifier: detach(entry.specifier), phase: entry.phase ?? "evaluation" });
    const mayGlob = text.includes("eager") && text.includes("import.meta.glob");
    return { hasModuleSyntax: isModule, mentionsCommonJS: false, mayAwait, mayGlob, requests };
  }

  /** The line of its first top-level await. */
  get awaitsAt(): number | undefined {
    if (!this.outline.mayAwait) return undefined;
    if (this.#awaitsAt !== undefined) return this.#awaitsAt || undefined;
    const program = this.#parsed?.program;
    const line = program
      ? findTopLevelAwait(program)?.loc?.start.line
      : isTooLargeToParse(this.#text) && lineOfAwaitIn(this.#text);
    return (this.#awaitsAt = line || 0) || undefined;
  }

  /** Most code needs no parsing for this. */
  get exports(): FileExports {
    if (this.#exports) return this.#exports;
    const lexed = lexedExports(this.#text);
    const program =
      lexed.usesThis || isTypeScript(this.path) || lexed.names.size === 0 ? this.#parsed?.program : undefined;
    return (this.#exports = program ? exportsIn(program) : lexed);
  }

  /** Where the file cannot be parsed, that is the greatest. */
  useOf(specifier: string): ImportUse {
    const program = this.#uses ? undefined : this.#parsed?.program;
    this.#uses ??= program ? importUsesIn(program, isTypeScript(this.path)) : new Map<string, ImportUse>();
    return this.#uses.get(specifier) ?? GREATEST_USE;
  }

  get barrel(): Barrel | undefined {
    if (this.#barrel === undefined) {
      const program = this.outline.requests.length > 0 && MAY_REEXPORT.test(this.#text) && this.#parsed?.program;
      this.#barrel = (program && barrelIn(program)) || null;
    }
    return this.#barrel ?? undefined;
  }

  get isTooLargeToParse(): boolean {
    return !!this.outline.isTooLarge || isTooLargeToParse(this.#text);
  }

  get hasSyntaxError(): boolean {
    return (this.#hasSyntaxError ??= !this.isTooLargeToParse && (this.#parsed?.hasErrors ?? true));
  }

  /** With import calls, and in pages and components too. It may miss an ordinary import that follows JSX. */
  get lookAhead(): { imports: FoundImport[]; makesSources: boolean } {
    if (this.#lookAhead) return this.#lookAhead;
    const text = isAssetFile(this.path) && !this.path.endsWith(".html") ? "" : this.#text;
    const imports = text.includes("import") || text.includes("from") ? findImports(text, this.path) : [];
    const makesSources = text.includes("createModuleSource") || imports.some(({ phase }) => phase === "source");
    return (this.#lookAhead = { imports, makesSources });
  }
}
