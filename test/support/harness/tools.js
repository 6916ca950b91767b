import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchRoot, writeTree } from "./project.js";

/** Runs `installer` into an empty directory, unless an earlier run finished with the same packages. */
export function installOnce(name, packages, installer) {
  const directory = join(scratchRoot, "tools", name);
  const stamp = join(directory, "installed.txt");
  if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== packages.join(" ")) {
    rmSync(directory, { recursive: true, force: true });
    const [command, ...args] = installer(directory);
    execFileSync(command, [...args, ...packages], { stdio: ["ignore", "ignore", "inherit"] });
    writeFileSync(stamp, packages.join(" "));
  }
  return directory;
}

/**
 * Installs packages that are too large, too new for Node 20 or of the wrong version to be dev dependencies.
 *
 * @returns their node_modules.
 */
export function installTools(name, packages) {
  const installed = installOnce(name, packages, (directory) => {
    writeTree(directory, { "package.json": "{}" });
    const flags = ["--ignore-scripts", "--legacy-peer-deps", "--no-audit", "--loglevel=error"];
    return ["npm", "install", "--prefix", directory, ...flags];
  });
  return join(installed, "node_modules");
}
