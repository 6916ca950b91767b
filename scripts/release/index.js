// npm run release -- [patch | minor | major | <version>] [--dry-run]. All else goes to `lerna publish`.
import { spawnSync } from "node:child_process";
import { root } from "../build/paths.js";
import { dryRun, lerna } from "./dry-run.js";

const args = process.argv.slice(2).filter((arg) => arg !== "--dry-run");
// Without the `--`, npm keeps the flag for itself and sets this variable.
const isDry = process.argv.includes("--dry-run") || process.env.npm_config_dry_run === "true";

if (isDry) dryRun(args.length > 0 ? args : ["minor"]);
else {
  const { status } = spawnSync(process.execPath, [lerna, "publish", ...args], { cwd: root, stdio: "inherit" });
  process.exitCode = status ?? 1;
}
