import { getOrCreate, unlessThrows } from "../../shared/values.js";
import { fs, pathOf } from "./builtins.js";

/** By folder. */
const packageTypes = /* @__PURE__ */ new Map<string, unknown>();

function readType(manifest: string): unknown {
  // Node will report a broken one.
  return unlessThrows(() => (JSON.parse(fs().readFileSync(manifest, "utf8").trimStart()) as { type?: unknown }).type);
}

function packageTypeIn(folder: string): unknown {
  return getOrCreate(packageTypes, folder, () => {
    const manifest = pathOf(`${folder}package.json`);
    if (fs().existsSync(manifest)) return readType(manifest) ?? null;
    const parent = new URL("..", folder).href;
    return parent === folder || parent.endsWith("/node_modules/") ? null : packageTypeIn(parent);
  });
}

/** What a file's name and package say that it is, if they say. */
export function declaredFormat(url: string): "module" | "commonjs" | undefined {
  if (/\.m[jt]s$/.test(url)) return "module";
  if (/\.c[jt]s$/.test(url)) return "commonjs";
  const type = packageTypeIn(url.slice(0, url.lastIndexOf("/") + 1));
  return type === "module" || type === "commonjs" ? type : undefined;
}

/** Whether `require` gives what an import of that file would, without the help of Node's ES module loader. */
export function isCommonJS(url: string): boolean {
  if (!/^file:[^?#]*\.(c?js|json)$/.test(url)) return false;
  const format = url.endsWith(".json") ? "commonjs" : declaredFormat(url);
  if (format) return format === "commonjs";
  // As Node detects it.
  const { compileFunction } = process.getBuiltinModule("vm");
  return !!unlessThrows(() =>
    compileFunction(fs().readFileSync(pathOf(url), "utf8"), ["exports", "require", "module"]),
  );
}

function isUTF16(url: string): boolean {
  if (!url.startsWith("file:")) return false;
  return ["fffe", "feff"].includes(fs().readFileSync(pathOf(url)).toString("hex", 0, 2));
}

/** Node reports a UTF-16 file as a bad token. Any other error comes back as it is. */
export function explainEncoding(error: unknown, url: string, label: string): unknown {
  if ((error as Error | undefined)?.name !== "SyntaxError" || !isUTF16(url)) return error;
  return new SyntaxError(`Cannot import ${label}: ${url} is UTF-16, which Node cannot read. Save it as UTF-8.`, {
    cause: error,
  });
}
