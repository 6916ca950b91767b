import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const packageDirectory = (name) => join(root, "packages", name);

export function write(file, text) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

export const markCommonJS = (directory) => write(join(directory, "package.json"), `{ "type": "commonjs" }\n`);
