// The root's `version` script. lerna runs it before it commits, having left out the root's version and the peer ranges.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../build/paths.js";

const read = (file) => JSON.parse(readFileSync(join(root, file), "utf8"));
const { version } = read("lerna.json");

function edit(file, change) {
  const manifest = read(file);
  change(manifest);
  writeFileSync(join(root, file), `${JSON.stringify(manifest, null, 2)}\n`);
  execFileSync("git", ["add", file], { cwd: root });
}

edit("package.json", (manifest) => (manifest.version = version));
edit("packages/babel-plugin-transform/package.json", ({ peerDependencies }) => {
  for (const name of Object.keys(peerDependencies))
    if (name.startsWith("@phase-imports/")) peerDependencies[name] = `^${version}`;
});
