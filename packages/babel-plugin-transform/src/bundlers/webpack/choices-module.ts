import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { isRelative, kindOfPath } from "../../specifiers.js";
import type { LoaderRun } from "./loader-run.js";
import type { ImportCallSite } from "../../host/webpack-request.js";
import { quote } from "./text.js";

function filesUnder(directory: string, prefix = ""): string[] {
  return readdirSync(directory, { withFileTypes: true }).flatMap((entry) => {
    if (entry.name.startsWith(".") || entry.name === "node_modules") return [];
    return entry.isDirectory()
      ? filesUnder(join(directory, entry.name), `${prefix}${entry.name}/`)
      : [prefix + entry.name];
  });
}

async function findDirectory(bundler: LoaderRun, request: string): Promise<string | undefined> {
  if (isRelative(request)) return resolve(bundler.directory, request);
  const resolveDirectory = bundler.loader.getResolve({ resolveToContext: true });
  return (await resolveDirectory(bundler.directory, request).catch(() => undefined)) || undefined;
}

/** The specifiers that a template can make and that name a module, as in the bundler's own contexts. */
async function expand(bundler: LoaderRun, parts: string[]): Promise<string[]> {
  const [first = ""] = parts;
  if (parts.length === 1) return [first];
  const base = first.slice(0, first.lastIndexOf("/") + 1);
  const directory = base && (await findDirectory(bundler, base.slice(0, -1)));
  if (!directory) return [];
  bundler.loader.addContextDependency(directory);

  const pattern = new RegExp(`^${parts.map((part) => part.replace(/[^\w/]/g, "\\$&")).join(".*")}$`, "s");
  let files: string[];
  try {
    files = filesUnder(directory).sort();
  } catch {
    bundler.loader.emitWarning(
      new Error(`Cannot read the directory of ${bundler.label(parts.join("*"))}, so that import will reject.`),
    );
    return [];
  }
  const modules = files.filter((file) => kindOfPath(file) && !/\.d\.[cm]?ts$/.test(file));
  return modules
    .flatMap((file) => [base + file, base + file.replace(/\.\w+$/, "")])
    .filter((specifier) => pattern.test(specifier));
}

/** One entry of the runtime's Choices, if the specifier names anything. */
async function choiceFor(
  bundler: LoaderRun,
  site: ImportCallSite,
  specifier: string,
  comments: string,
  isLiteral: boolean,
): Promise<string | undefined> {
  const { phase, hasOptions = false } = site;
  const resolved = await bundler.resolve(specifier);
  if (!resolved && (!isLiteral || isRelative(specifier))) {
    // An import call rejects; it does not fail the build.
    if (isLiteral)
      bundler.loader.emitWarning(
        new Error(`Cannot find the module ${bundler.label(specifier)}, so that import will reject.`),
      );
    return undefined;
  }
  const kind = bundler.kindOf(specifier, resolved);
  if (phase === "source" && kind === "json") return `[${quote(specifier)}, "json"]`;
  if (phase !== "source" && kind === "wasm" && !isLiteral) return undefined;

  const type = bundler.needsJSONAttribute(kind, hasOptions) ? "json" : undefined;
  const target =
    phase === "evaluation"
      ? `${quote(specifier)}${type ? ', { with: { type: "json" } }' : ""}`
      : quote(bundler.request({ make: phase === "defer" ? "ready" : "source", specifier, type }));
  return `[${quote(specifier)}, ${quote(kind)}, () => import(${comments}${target})]`;
}

/** The modules that an import call may name, each in a chunk of its own. */
export async function choicesModule(bundler: LoaderRun, site: ImportCallSite): Promise<string> {
  const choices = new Map<string, string>();
  for (const parts of site.patterns) {
    for (const specifier of await expand(bundler, parts)) {
      const name = specifier.replace(/^[./]+/, "").replace(/[^\w-]/g, "-");
      const comments = site.comments?.map(
        (text) => `/*${text.replaceAll("[request]", name).replaceAll("[index]", String(choices.size))}*/ `,
      );
      const choice = await choiceFor(bundler, site, specifier, comments?.join("") ?? "", parts.length === 1);
      if (choice) choices.set(specifier, choice);
    }
  }
  return `export default [\n${[...choices.values()].join(",\n")}\n];`;
}
