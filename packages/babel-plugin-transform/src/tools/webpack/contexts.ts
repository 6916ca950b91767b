// A template in an import call becomes one of the bundler's own contexts, so that it finds the same files.
import { basename, dirname, resolve } from "node:path";
import { stat } from "../../scan/disk.js";
import { quote, isRelative } from "../../specifiers.js";
import { resolvedKind } from "../bundlers/checks.js";
import { candidateFor } from "../bundlers/generate.js";
import type { LoaderBundler } from "./loader.js";
import { MagicComments } from "./magic-comments.js";
import { aroundContext } from "../../babel/outputs/webpack/request.js";
import { labelOf } from "../bundlers/labels.js";
import type { CallSite } from "../../plan/generated.js";

async function isDirectory({ loader, importer }: LoaderBundler, request: string): Promise<boolean> {
  const resolveFolder = () => loader.getResolve({ resolveToContext: true })(dirname(importer), request);
  if (!isRelative(request)) return !!(await resolveFolder().catch(() => false));
  const directory = resolve(dirname(importer), request);
  if (stat(directory)?.isDirectory()) return true;
  loader.addMissingDependency(directory);
  return false;
}

/** A template that starts with no folder looks in the importer's, for specifiers that start with "./". */
function withFolder([first = "", second = "", ...rest]: string[]): string[][] {
  if (first.includes("/")) return [[first, second, ...rest]];
  if (first !== "" && first !== ".") return [];
  return [["./", second, ...rest], ...(second.startsWith("/") ? [[`.${second}`, ...rest]] : [])];
}

/** An entry of the runtime's Candidates that asks a context, which hands each file that it finds to `contextEntry`. */
async function contextFor(bundler: LoaderBundler, parts: string[], call: CallSite): Promise<string | undefined> {
  const first = parts[0] as string;
  const folder = first.slice(0, first.lastIndexOf("/"));
  if (!folder || !(await isDirectory(bundler, folder))) {
    // Anything else may be a URL.
    if (isRelative(folder))
      bundler.warn(`Cannot read the directory of ${labelOf(bundler, parts.join("*"))}, so that import will reject.`);
    return undefined;
  }
  const [, ending = "", query = ""] = /^([^?#]*)(.*)$/s.exec(parts.at(-1) as string) ?? [];
  const [before, after] = aroundContext(bundler.requester, { ...bundler.origin, ...call, make: "contextEntry", query });
  const template = [before + first, ...parts.slice(1, -1), ending + after]
    .map((part, index) => (index > 0 ? `\${holes[${index}]}` : "") + quote(part).slice(1, -1).replace(/[`$]/g, "\\$&"))
    .join("");
  const pattern = `^${parts.map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")).join("(.*)")}$`;
  return `[new RegExp(${quote(pattern)}), (holes) => import(${new MagicComments(call.comments).forGenerated}\`${template}\`)]`;
}

export function contextsFor(bundler: LoaderBundler, parts: string[], call: CallSite): Promise<(string | undefined)[]> {
  return Promise.all(
    withFolder(parts).map(async (each) => {
      if (each.length > 1) return contextFor(bundler, each, call);
      return (await bundler.resolve(each[0] as string)) && candidateFor(bundler, each[0] as string, call);
    }),
  );
}

/** Here the importer is the file that a context has found. */
export async function contextEntry(
  bundler: LoaderBundler,
  { query, ...call }: CallSite & { query: string },
): Promise<string> {
  const specifier = `./${basename(bundler.importer)}${query}`;
  const { asyncWebAssembly, syncWebAssembly } = bundler.loader._compiler?.options.experiments ?? {};
  // Without the experiment a Wasm file fails the build, though the template may be meant for other files.
  if (call.phase !== "source" && resolvedKind(specifier, undefined) === "wasm" && !asyncWebAssembly && !syncWebAssembly)
    return "null";
  const comments = new MagicComments(call.comments).withinChunk;
  return (await candidateFor(bundler, specifier, { ...call, comments })) ?? "null";
}
