import { fs, pathOf } from "./builtins.js";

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
