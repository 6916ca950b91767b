// npm run release -- [patch | minor | major | <version> | from-package] [--dry-run] [--yes] [flags of `lerna publish`]
import { execFileSync, spawnSync } from "node:child_process";
import { root } from "../build/paths.js";
import { dryRun, lerna } from "./dry-run.js";

const args = process.argv.slice(2).filter((arg) => arg !== "--dry-run");
const bump = args.length > 0 && !args[0].startsWith("-") ? args.shift() : undefined;
// Without the `--`, npm keeps the flag for itself and sets this variable.
const isDry = process.argv.includes("--dry-run") || process.env.npm_config_dry_run === "true";

const head = () => execFileSync("git", ["rev-parse", "HEAD"], { cwd: root, encoding: "utf8" });

function runLerna(...command) {
  const { status } = spawnSync(process.execPath, [lerna, ...command], { cwd: root, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

/** Two runs, since one `lerna publish` would write back the peer ranges that it read before they were raised. */
function release() {
  const before = head();
  runLerna("version", ...(bump ? [bump] : []), ...args.filter((arg) => arg === "--yes"));
  // lerna also succeeds if its question is answered with no.
  if (head() !== before) runLerna("publish", "from-git", "--yes", ...args.filter((arg) => arg !== "--yes"));
}

if (isDry) dryRun(bump ?? "minor");
else if (bump === "from-package") runLerna("publish", bump, ...args);
else release();
