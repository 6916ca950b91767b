import type { SourceMap, SourceMapping } from "node:module";
import { fs, modules, pathOf, urls } from "../hosts/node/builtins.js";
import { HOOK_FILE } from "../shared/compiler.js";
import { callSitesAbove } from "../source/caller.js";

export const RUNTIME_FILE = /[\\/]dist[\\/]\w+[\\/](v\d+[\\/][\w-]+|trace)\.js$/;

/** The function that the register entry writes in an import's place. */
const IMPORT_ACCESSOR = /^_phase\d*_\d+$/;

function isProgram(site: NodeJS.CallSite): boolean {
  const file = site.getFileName();
  if (!file || RUNTIME_FILE.test(file) || file.includes(HOOK_FILE) || file.startsWith("node:")) return false;
  return !IMPORT_ACCESSOR.test(site.getFunctionName() ?? "");
}

/** The innermost call that is the program's own. */
export const findCaller = (): NodeJS.CallSite | undefined => callSitesAbove(findCaller, 20)?.find(isProgram);

const asURL = (file: string): string => (/^(file|node|data):/.test(file) ? file : urls().pathToFileURL(file).href);

/** Read here, since switching Node's source maps on would change the program's stack traces. */
function readMap(url: string): { map: SourceMap; base: string } | undefined {
  try {
    const known = modules().findSourceMap(url);
    if (known) return { map: known, base: url };
    const compiled = fs().readFileSync(pathOf(url), "utf8");
    const reference = [...compiled.matchAll(/\/\/# sourceMappingURL=(\S+)/g)].at(-1)?.[1];
    if (!reference) return undefined;
    const inline = /^data:.*?base64,(.*)/.exec(reference)?.[1];
    const base = inline ? url : new URL(reference, url).href;
    const text = inline ? Buffer.from(inline, "base64").toString() : fs().readFileSync(pathOf(base), "utf8");
    return { map: new (modules().SourceMap)(JSON.parse(text) as SourceMap["payload"]), base };
  } catch {
    // The compiled file's own position will do.
    return undefined;
  }
}

/** A map may hold a path where a URL belongs, and `C:` would pass for a scheme. */
const driveAsURL = (reference: string): string => (/^[a-z]:[\\/]/i.test(reference) ? asURL(reference) : reference);

/** A package often has maps and not their sources. */
function sourceOnDisk(found: ReturnType<typeof readMap>, source: string | undefined): string | undefined {
  if (!found || source === undefined) return undefined;
  const { sourceRoot } = found.map.payload;
  const base = sourceRoot ? new URL(driveAsURL(sourceRoot).replace(/\/?$/, "/"), found.base) : found.base;
  const url = new URL(driveAsURL(source), base);
  return url.protocol === "file:" && fs().existsSync(url) ? url.href : undefined;
}

export function shortName(url: string): string {
  if (!url.startsWith("file:")) return url.slice(0, 80);
  const path = pathOf(url);
  return process.getBuiltinModule("path").relative(process.cwd(), path).replaceAll("\\", "/");
}

/** The name of a compiled file's source. */
export function sourceName(file: string): string {
  if (!/^(file:|\/|[a-z]:\\)/i.test(file)) return file;
  const found = readMap(asURL(file));
  const sources = found?.map.payload.sources;
  return shortName(sourceOnDisk(found, sources?.length === 1 ? sources[0] : undefined) ?? asURL(file));
}

export function sourcePlace(site: NodeJS.CallSite | undefined): string {
  if (!site) return "an unknown place";
  const [url, line] = [asURL(site.getFileName() as string), site.getLineNumber() ?? 1];
  const found = readMap(url);
  const entry: Partial<SourceMapping> = found?.map.findEntry(line - 1, (site.getColumnNumber() ?? 1) - 1) ?? {};
  const source = sourceOnDisk(found, entry.originalSource);
  return source ? `${shortName(source)}:${(entry.originalLine ?? 0) + 1}` : `${shortName(url)}:${line}`;
}
