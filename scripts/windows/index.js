// Runs cases.js here and on Windows' Node under Wine, and prints the lines that differ.
// Usage: node scripts/windows [pattern for the names of cases]
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { repositoryRoot } from "../../test/support/harness/project.js";

const NODE = "nodejs=22.22.2";
const TOOLS = "@babel/core @babel/preset-env @babel/preset-react @babel/preset-typescript esbuild fast-check vite";

const folder = mkdtempSync(join(tmpdir(), "phase-imports-windows-"));
const drive = join(folder, "wine/drive_c");
const app = join(drive, "app");
const env = { ...process.env, WINEPREFIX: join(folder, "wine"), WINEDEBUG: "-all", NODE_SKIP_PLATFORM_CHECK: "1" };
const run = (command, args, cwd = folder) => execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

function install() {
  run("micromamba", ["create", "-y", "-p", join(folder, "here"), "-c", "conda-forge", NODE]);
  run("micromamba", ["create", "-y", "-p", join(folder, "win"), "-c", "conda-forge", "--platform", "win-64", NODE]);
  execFileSync("wineboot", ["--init"], { env, stdio: "ignore" });

  // Addons written in Rust take their random numbers from a library that Wine 8 lacks.
  writeFileSync(join(folder, "random.def"), "EXPORTS\nProcessPrng = advapi32.SystemFunction036\n");
  const library = join(drive, "windows/system32/bcryptprimitives.dll");
  run("ld", ["-m", "i386pep", "--shared", "-e", "0", "-o", library, "random.def"]);

  mkdirSync(app);
  writeFileSync(join(app, "package.json"), '{ "type": "module" }');
  const packed = run("npm", ["pack", "--workspaces", "--pack-destination", folder], repositoryRoot);
  const tarballs = packed.match(/^\S+\.tgz$/gm).map((name) => join(folder, name));
  const { devDependencies } = JSON.parse(readFileSync(join(repositoryRoot, "package.json"), "utf8"));
  const tools = TOOLS.split(" ").map((name) => `${name}@${devDependencies[name]}`);
  const flags = ["--os=win32", "--cpu=x64", "--no-bin-links", "--ignore-scripts"];
  run("npm", ["install", ...flags, ...tarballs, ...tools], app);
  for (const part of ["fixtures", "scripts/windows", "test/support"])
    cpSync(join(repositoryRoot, part), join(app, part), { recursive: true });
}

/** Under Wine, Node cannot write to a pipe of this system's. */
async function linesOf(name, command, ...args) {
  const file = join(folder, `${name}.log`);
  const output = openSync(file, "w");
  await once(spawn(command, [...args, process.argv[2] ?? "."], { env, stdio: ["ignore", output, output] }), "exit");
  const text = readFileSync(file, "utf8");
  const lines = text.match(/^\S+ \S+ \{.*/gm);
  if (!lines) throw new Error(`No case ran:\n${text}`);
  return lines;
}

function onWindows(cwd, index) {
  const start = `process.chdir(${JSON.stringify(cwd)}); import(url.pathToFileURL("scripts/windows/cases.js"));`;
  return linesOf(index, "wine", join(folder, "win/node.exe"), "-e", start, "cases.js");
}

try {
  install();
  const expected = await linesOf(
    "here",
    join(folder, "here/bin/node"),
    join(repositoryRoot, "scripts/windows/cases.js"),
  );
  const spellings = ["C:\\app", "c:\\app"];
  for (const [index, lines] of (await Promise.all(spellings.map(onWindows))).entries()) {
    const differences = expected.flatMap((line, at) => (line === lines[at] ? [] : `- ${line}\n+ ${lines[at]}`));
    const summary = `${spellings[index]}: ${differences.length} of ${expected.length} cases differ.`;
    console.log([...differences, summary].join("\n"));
    if (differences.length > 0) process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
