import { fs } from "./builtins.js";

/**
 * Whether a file that the compiler found in a package is still there. Resolving would tell too, but it
 * parses the package's package.json, which for a large one takes longer than all the rest of start-up.
 */
export function isInstalled(file: string, importer: string): boolean {
  const { existsSync } = fs();
  for (let directory = importer; /[\\/]/.test(directory);) {
    directory = directory.replace(/[\\/][^\\/]*$/, "");
    if (existsSync(`${directory}/node_modules/${file}`)) return true;
  }
  return false;
}
