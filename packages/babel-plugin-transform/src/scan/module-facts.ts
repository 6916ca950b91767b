import { compileFunction } from "node:vm";
import { isRequest, isValue, phaseOf } from "../syntax/requests.js";
import { findTopLevelAwait } from "../syntax/top-level-await.js";
import { isInNodeModules, kindOfPath, type Phase } from "../specifiers.js";
import { lineOfAwaitIn } from "../syntax/await-in-text.js";
import { cachedByFile, readEnds, readIfSmall, readText, stat } from "./disk.js";
import { declaredFormat } from "./packages.js";
import { lex, MAX_PARSED_LENGTH, parseLeniently } from "../syntax/parse.js";
import { hasModuleSyntax } from "../syntax/module-format.js";

const MAX_FILE_SIZE = 16 * 1024 * 1024;
const BUNDLE_SAMPLE = 32 * 1024;
export const MAX_MODULES = 100_000;

export interface ModuleFacts {
  /** It has `import` or `export`. */
  hasModuleSyntax: boolean;
  mentionsCommonJS: boolean;
  /** The line of its first top-level await. */
  awaitsAt?: number;
  requests: { specifier: string; phase: Phase }[];
  isTooLarge?: boolean;
}

const OPAQUE: ModuleFacts = { hasModuleSyntax: false, mentionsCommonJS: true, requests: [] };

/** A slice would keep the whole file's text alive in the cache. */
function detach(slice: string): string {
  return slice.length < 13 ? slice : Buffer.from(slice).toString();
}

function factsFromSyntaxTree(text: string, path: string): ModuleFacts {
  const program = parseLeniently(text, path)?.program;
  if (!program) return OPAQUE;
  const requests = program.body
    .filter(isRequest)
    .filter(isValue)
    .map((node) => ({ specifier: detach(node.source.value), phase: phaseOf(node) }));
  const isModule = hasModuleSyntax(program);
  return {
    hasModuleSyntax: isModule,
    mentionsCommonJS: !isModule && mentionsCommonJS(text),
    awaitsAt: findTopLevelAwait(program)?.loc?.start.line,
    requests,
  };
}

function mentionsCommonJS(text: string): boolean {
  return /\brequire\s*\(|\bmodule\.exports\b|\bexports\s*[.[,]/.test(text);
}

/** A large file in a package is usually a CommonJS bundle. An ES one would import at its start or export at its end. */
function isCommonJSBundle(path: string): boolean {
  if (!isInNodeModules(path) || !path.endsWith(".js") || declaredFormat(path) === "module") return false;
  const ends = readEnds(path, BUNDLE_SAMPLE) ?? "";
  return mentionsCommonJS(ends) && !/(^|[\n;}])[^\S\n]*(import|export)(\s+[\w$]|\s*[{*"'])/.test(ends);
}

function readLarge(path: string): string | ModuleFacts | undefined {
  const stats = stat(path);
  if (!stats?.isFile()) return undefined;
  if (isCommonJSBundle(path)) return OPAQUE;
  return stats.size > MAX_FILE_SIZE ? { ...OPAQUE, isTooLarge: true } : (readText(path) ?? OPAQUE);
}

/** As Node decides for a file with no `import` or `export`. */
function isCommonJS(text: string, path: string): boolean {
  const declared = declaredFormat(path);
  if (declared) return declared === "commonjs";
  try {
    return !!compileFunction(text);
  } catch {
    return false;
  }
}

function awaitInLarge(text: string): number | undefined {
  try {
    return lineOfAwaitIn(text);
  } catch {
    // A string with millions of escapes is too much for the tokenizer's regular expression.
    const plain = Buffer.from(text);
    for (let index = -2; (index = plain.indexOf("\\", index + 2)) >= 0;)
      plain.fill("_", index, Math.min(index + 2, plain.length));
    return text.includes("\\") ? awaitInLarge(plain.toString()) : undefined;
  }
}

/** Undefined if there is no such file. */
export function readFacts(path: string): ModuleFacts | undefined {
  if (kindOfPath(path) !== "javascript" || path.endsWith(".cjs")) return stat(path) && OPAQUE;
  const text = readIfSmall(path) ?? readLarge(path);
  if (typeof text !== "string") return text;
  const lexed = lex(text);
  if (!lexed) return factsFromSyntaxTree(text, path);

  const [imports, , , isModule] = lexed;
  const mayAwait = text.includes("await");
  if (!isModule && mentionsCommonJS(text) && (!mayAwait || isCommonJS(text, path))) return OPAQUE;
  const parsed = mayAwait ? factsFromSyntaxTree(text, path) : OPAQUE;
  if (parsed !== OPAQUE) return parsed;

  const requests: ModuleFacts["requests"] = [];
  for (const entry of imports) {
    if (entry.type === "dynamic" || entry.type === "import-meta" || entry.typeOnly) continue;
    requests.push({ specifier: detach(entry.specifier), phase: entry.phase ?? "evaluation" });
  }
  return {
    hasModuleSyntax: isModule,
    mentionsCommonJS: false,
    awaitsAt: mayAwait && text.length > MAX_PARSED_LENGTH ? awaitInLarge(text) : undefined,
    requests,
  };
}

/** What the scans need to know of a file. The same object for as long as the file is unchanged. */
export const factsOf = cachedByFile(readFacts);

export const hasSyntaxError = cachedByFile((path, size): boolean => {
  const text = size > MAX_PARSED_LENGTH ? undefined : readText(path);
  return text !== undefined && (parseLeniently(text, path)?.hasErrors ?? true);
});

export function limitMessage(specifier: string, reason: string): string {
  return (
    `The search for top-level await under "${specifier}" is incomplete: ${reason}. ` +
    "The import is deferred as if there were none; if there is, its first use will throw. " +
    'Exact mode ({ mode: "exact" }) needs no search.'
  );
}

export const tooLargeReason = (file: string): string => `${file} is over the limit of ${MAX_FILE_SIZE / 2 ** 20} MB`;
export const TOO_MANY_REASON = `there are more than ${MAX_MODULES} modules`;
