import { getOrCreate } from "../../shared/values.js";
import { fs, pathOf } from "./builtins.js";

const types = new Map<string, { type?: unknown }>();

function manifestIn(folder: string): { type?: unknown } {
  return getOrCreate(types, folder, () => {
    const path = pathOf(`${folder}package.json`);
    if (fs().existsSync(path))
      return { type: /"type"\s*:\s*"(module|commonjs)"/.exec(fs().readFileSync(path, "utf8"))?.[1] };
    const parent = new URL("..", folder).href;
    return parent === folder || parent.endsWith("/node_modules/") ? {} : manifestIn(parent);
  });
}

/** What a file's name and package say that it is, if they say. */
export function declaredFormat(url: string): "module" | "commonjs" | undefined {
  if (/\.m[jt]s$/.test(url)) return "module";
  if (/\.c[jt]s$/.test(url)) return "commonjs";
  return manifestIn(url.slice(0, url.lastIndexOf("/") + 1)).type as "module" | "commonjs" | undefined;
}

/** Whether `require` gives what an import of that file would, without the help of Node's ES module loader. */
export function isCommonJS(url: string): boolean {
  if (!/^file:[^?#]*\.(c?js|json)$/.test(url)) return false;
  const format = url.endsWith(".json") ? "commonjs" : declaredFormat(url);
  if (format) return format === "commonjs";
  try {
    // As Node detects it.
    const text = fs().readFileSync(pathOf(url), "utf8");
    return !!process.getBuiltinModule("vm").compileFunction(text, ["exports", "require", "module"]);
  } catch {
    return false;
  }
}
