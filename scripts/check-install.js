// Installs the packages as users do, in empty projects, and uses them there.
// node scripts/check-install.js [text]: with a text, only the setups whose name has it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { checkTarball, packWorkspaces } from "./install/packages.js";
import { removeScratch } from "./install/project.js";
import { check, summarize } from "./install/report.js";
import { installPrerequisites, nameOf, SETUPS } from "./install/setups.js";

/** A process for each, since their commands block. */
async function checkInProcess(setup, tarballs) {
  const script = fileURLToPath(new URL("install/check-setup.js", import.meta.url));
  const child = spawn(process.execPath, [script, nameOf(setup), ...tarballs], { stdio: ["ignore", "pipe", "inherit"] });
  const [output, [status]] = await Promise.all([text(child.stdout), once(child, "close")]);
  console.log(output);
  if (status !== 0) throw new Error("Some of its checks failed.");
}

const [only = ""] = process.argv.slice(2);
const pending = SETUPS.filter((setup) => nameOf(setup).includes(only));
try {
  if (pending.length === 0) throw new Error(`No setup has "${only}" in its name:\n${SETUPS.map(nameOf).join("\n")}`);
  let tarballs = [];
  await check("npm pack --workspaces gives three tarballs and nothing else", () => (tarballs = packWorkspaces()));
  if (!only) for (const tarball of tarballs) await checkTarball(tarball);
  pending.forEach(installPrerequisites);
  const work = async () => {
    for (let setup; (setup = pending.shift());) await check(nameOf(setup), checkInProcess.bind(null, setup, tarballs));
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
} finally {
  removeScratch();
}
summarize();
