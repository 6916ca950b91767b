// Finds a file's imports in its text. It loads a parser only where the lexer cannot tell.
import type { Phase } from "../specifiers.js";
import { lex, parseWhole } from "./parse.js";
import { isRequest, phaseOf } from "./requests.js";
import { is, nodesIn } from "./tree.js";
import { unlessThrows } from "../unless-throws.js";

export interface FoundImport {
  phase: Phase;
  isCall: boolean;
  /** Undefined if it is computed. */
  specifier: string | undefined;
  /** Where the keyword `import` is, and in a declaration, the specifier's first character. */
  start: number;
  specifierStart: number;
}

/** A comment counts as a match, since to look past comments would take more than linear time. */
export const MAY_HAVE_PHASE = /\bimport\s*(?:\.\s*)?(?:defer\b|source\b|\/[/*])/;

/** The index of the next token. */
export function skipTrivia(code: string, start: number): number {
  let index = start;
  for (;;) {
    if (code.startsWith("//", index)) index = code.indexOf("\n", index);
    else if (code.startsWith("/*", index)) index = code.indexOf("*/", index + 2) + 2;
    else if (/[\s.]/.test(code[index] ?? "")) index++;
    else return index;
  }
}

interface Script {
  start: number;
  end: number;
  /** The text of its opening tag. */
  tag: string;
}

/** The index after the `>` that ends a tag. */
function endOfTag(html: string, start: number): number {
  for (let index = start; index < html.length; index++) {
    const character = html[index];
    if (character === ">") return index + 1;
    if (character === '"' || character === "'") index = Math.max(index, html.indexOf(character, index + 1));
  }
  return html.length;
}

function scriptElementsIn(html: string): Script[] {
  const scripts: Script[] = [];
  const after = (text: string, from: number): number => (html.indexOf(text, from) + 1 || html.length + 1) - 1;
  for (let index = after("<", 0); index < html.length; index = after("<", index + 1)) {
    if (html.startsWith("<!--", index)) index = after("-->", index);
    else if (html.startsWith("<script", index) && /[\s>]/.test(html[index + 7] ?? "")) {
      const start = endOfTag(html, index);
      const tag = html.slice(index, start);
      scripts.push({ start, end: (index = tag.endsWith("/>") ? start - 1 : after("</script", start)), tag });
    }
  }
  return scripts;
}

/** The parts of a component or a page that are code. Undefined for any other file. */
function scriptsInComponent(text: string, path: string): Script[] | undefined {
  if (/\.(vue|svelte|html)$/.test(path)) return scriptElementsIn(text);
  if (!path.endsWith(".astro")) return undefined;
  const start = text.indexOf("---") + 3;
  return text.trimStart().startsWith("---") ? [{ start, end: text.indexOf("\n---", start), tag: "" }] : [];
}

function byLexer(code: string): FoundImport[] | undefined {
  const entries = lex(code)?.[0];
  // The lexer takes `import source from from "x"` for an ordinary import.
  const isMisread = ({ importStart, start }: { importStart: number; start: number }): boolean => {
    const head = code.slice(importStart, start);
    return head.includes("source") && head.indexOf("from") !== head.lastIndexOf("from") && !head.includes("{");
  };
  if (entries?.some((entry) => entry.type === "static" && !entry.phase && isMisread(entry))) return undefined;
  return entries?.flatMap((entry) => {
    if (entry.type === "import-meta" || (entry.type !== "dynamic" && entry.typeOnly)) return [];
    const isCall = entry.type === "dynamic";
    const specifier = isCall && entry.glob ? undefined : entry.specifier;
    const phase = entry.phase ?? "evaluation";
    return { phase, isCall, specifier, start: entry.importStart, specifierStart: entry.start };
  });
}

function byParser(code: string, path: string): FoundImport[] {
  const found: FoundImport[] = [];
  for (const node of nodesIn([parseWhole(code, path).program])) {
    const isCall = is("ImportExpression", node);
    if (!isCall && !isRequest(node)) continue;
    const specifier = is("StringLiteral", node.source) ? node.source.value : undefined;
    const [start, specifierStart] = [node.start as number, (node.source.start as number) + 1];
    found.push({ phase: phaseOf(node), isCall, specifier, start, specifierStart });
  }
  return found.sort((left, right) => left.start - right.start);
}

/** JSX can defeat the lexer, but the declarations mostly come before any. */
function declarationsIn(code: string): FoundImport[] {
  const last = Math.max(0, code.lastIndexOf("\nimport "));
  const quote = code.slice(last).search(/["']/);
  return byLexer(code.slice(0, code.indexOf("\n", last + quote) + 1)) ?? [];
}

function inScript(code: string, path: string): FoundImport[] {
  if (!MAY_HAVE_PHASE.test(code)) return byLexer(code) ?? declarationsIn(code);
  const lexed = path.endsWith("x") ? undefined : byLexer(code);
  // The bundler will say what is wrong with it.
  return lexed ?? unlessThrows(() => byParser(code, path)) ?? byLexer(code) ?? [];
}

/** It finds every phase import. Of the others, it may miss those that follow JSX. */
export function findImports(text: string, path: string): FoundImport[] {
  const scripts = scriptsInComponent(text, path);
  if (!scripts) return inScript(text, path);
  return scripts.flatMap(({ start, end, tag }) =>
    inScript(text.slice(start, end), /[jt]sx/.test(tag) ? ".tsx" : ".ts").map((found) => ({
      ...found,
      start: found.start + start,
      specifierStart: found.specifierStart + start,
    })),
  );
}
