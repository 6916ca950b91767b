import { basename, resolve } from "node:path";
import { stat } from "../../graph/disk.js";
import type { ImportCallSite } from "../generated.js";
import { isRelative } from "../../specifiers.js";
import { handleExpression } from "../names.js";
import type { LoaderRun } from "./loader-run.js";
import { MagicComments } from "./magic-comments.js";
import { kindOf } from "../checks.js";
import { quote } from "../quote.js";
import { importRuntime } from "./text.js";

type Call = Omit<ImportCallSite, "patterns">;

/** One entry of the runtime's Choices, if the specifier names anything. */
async function choiceFor(bundler: LoaderRun, call: Call, specifier: string): Promise<string | undefined> {
  const { phase, hasOptions = false } = call;
  const comments = new MagicComments(call.comments);
  const resolved = await bundler.resolve(specifier);
  if (!resolved && isRelative(specifier)) {
    // An import call rejects; it does not fail the build.
    bundler.warn(`Cannot find the module ${bundler.label(specifier)}, so that import will reject.`);
    return undefined;
  }
  const kind = kindOf(specifier, resolved);
  const entry = (load: string): string => `[${quote(specifier)}, ${quote(kind)}, () => ${load}]`;
  const type = bundler.needsJSONAttribute(kind, hasOptions) ? "json" : undefined;
  const ordinary = `import(${comments.asWritten}${quote(specifier)}${type ? ', { with: { type: "json" } }' : ""})`;
  if (phase === "evaluation") return entry(ordinary);
  if (phase === "source" && kind === "json") return entry("null");
  if (phase === "defer" && comments.isWeak) {
    const id = `require.resolveWeak(${quote(specifier)})`;
    const handle = handleExpression(bundler, specifier, resolved, `phase.required(__webpack_require__(${id}))`);
    return entry(`__webpack_modules__[${id}] ? { default: ${handle} } : ${ordinary}`);
  }
  const request = bundler.request(
    phase === "defer" ? { make: "ready", specifier, type, names: comments.names } : { make: "source", specifier, type },
  );
  return entry(`import(${comments.forGenerated}${quote(request)})`);
}

async function isDirectory(bundler: LoaderRun, request: string): Promise<boolean> {
  if (isRelative(request)) {
    const directory = resolve(bundler.directory, request);
    if (stat(directory)?.isDirectory()) return true;
    bundler.loader.addMissingDependency(directory);
    return false;
  }
  return !!(await bundler.loader
    .getResolve({ resolveToContext: true })(bundler.directory, request)
    .catch(() => false));
}

/** A template that starts with no folder looks in the importer's, for specifiers that start with "./". */
function withFolder([first = "", second = "", ...rest]: string[]): string[][] {
  if (first.includes("/")) return [[first, second, ...rest]];
  if (first !== "" && first !== ".") return [];
  return [["./", second, ...rest], ...(second.startsWith("/") ? [[`.${second}`, ...rest]] : [])];
}

/** An entry that asks one of the bundler's own contexts, which hands each file that it finds to `matchModule`. */
async function contextFor(bundler: LoaderRun, call: Call, parts: string[]): Promise<string | undefined> {
  const first = parts[0] as string;
  const folder = first.slice(0, first.lastIndexOf("/"));
  if (!folder || !(await isDirectory(bundler, folder))) {
    // Anything else may be a URL.
    if (isRelative(folder))
      bundler.warn(`Cannot read the directory of ${bundler.label(parts.join("*"))}, so that import will reject.`);
    return undefined;
  }
  const [, ending = "", query = ""] = /^([^?#]*)(.*)$/s.exec(parts.at(-1) as string) ?? [];
  const [before, after] = bundler.aroundContext({ ...call, make: "match", query });
  const template = [before + first, ...parts.slice(1, -1), ending + after]
    .map((part, index) => (index > 0 ? `\${holes[${index}]}` : "") + quote(part).slice(1, -1).replace(/[`$]/g, "\\$&"))
    .join("");
  const pattern = `^${parts.map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")).join("(.*)")}$`;
  return `[new RegExp(${quote(pattern)}), (holes) => import(${new MagicComments(call.comments).forGenerated}\`${template}\`)]`;
}

/** The modules that an import call may name, each in a chunk of its own. */
export async function choicesModule(bundler: LoaderRun, { patterns, ...call }: ImportCallSite): Promise<string> {
  const choices = patterns.map((parts) => {
    if (parts.length === 1) return [choiceFor(bundler, call, parts[0] as string)];
    return withFolder(parts).map(async (each) => {
      if (each.length > 1) return contextFor(bundler, call, each);
      return (await bundler.resolve(each[0] as string)) && choiceFor(bundler, call, each[0] as string);
    });
  });
  const found = (await Promise.all(choices.flat())).filter((choice) => choice !== undefined);
  return `${importRuntime(bundler)}\nexport default [\n${found.join(",\n")}\n];`;
}

/** Here the loader's resource is the file that a context has found. */
export async function matchModule(bundler: LoaderRun, { query, ...call }: Call & { query: string }): Promise<string> {
  const specifier = `./${basename(bundler.importer)}${query}`;
  // It would fail the build, where the template may be meant for its neighbours.
  const isUnbundled = call.phase !== "source" && kindOf(specifier, undefined) === "wasm" && !bundler.linksWasm;
  const comments = new MagicComments(call.comments).withinChunk;
  const choice = isUnbundled ? undefined : await choiceFor(bundler, { ...call, comments }, specifier);
  return `${importRuntime(bundler)}\nexport default ${choice ?? "null"};`;
}
