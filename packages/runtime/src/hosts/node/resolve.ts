import { isRelative } from "../../module-key.js";
import { errorCode, errorMessage, getOrCreate } from "../../values.js";
import { fs, urls } from "./builtins.js";
import { importMetaBeside } from "./sync-import.js";

export type Resolver = Pick<ImportMeta, "url" | "resolve">;

export function notFound(label: string, cause: unknown): Error {
  const reason = errorMessage(cause).split("\n", 1)[0];
  const error = new Error(
    `Cannot find the module ${label}: ${reason}. Correct the specifier, install the package, or copy the file to the output (--copy-files).`,
    {
      cause,
    },
  );
  return Object.assign(error, { code: errorCode(cause) ?? "ERR_MODULE_NOT_FOUND" });
}

/** `import.meta.resolve`, which by itself does not check that the file exists. */
export function resolveExisting(resolver: Resolver, specifier: string, label: string): string {
  const { statSync } = fs();
  let url: string;
  try {
    url = resolver.resolve(specifier);
  } catch (error) {
    throw notFound(label, error);
  }
  if (url.startsWith("file:")) {
    const path = urls().fileURLToPath(url);
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) throw notFound(label, `there is no file ${path}`);
  } else if (url.startsWith("node:") ? !process.getBuiltinModule(url) : !url.startsWith("data:")) {
    throw notFound(label, `Node cannot load ${url}`);
  }
  return url;
}

const resolvers = new Map<string, Resolver>();

/** A resolver for code that has no `import.meta`. Without a file to start from, packages are sought from the working directory. */
export function resolverFor(base: string | undefined): Resolver {
  const url = base ?? urls().pathToFileURL(`${process.cwd()}/`).href;
  const packages = (): Resolver => {
    const filename = url.startsWith("file:") ? urls().fileURLToPath(url) : `${process.cwd()}/`;
    const directory = filename.replace(/[^\\/]*$/, "");
    return getOrCreate(resolvers, directory, () => importMetaBeside(directory));
  };
  return {
    url,
    resolve: (specifier) => packages().resolve(isRelative(specifier) ? new URL(specifier, url).href : specifier),
  };
}
