// Tools from npm, as they are installed, through the register entry with both options and a warm cache.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import {
  installedTool,
  installTools,
  REAL_TOOLS,
  repositoryRoot,
  stockNodeBinary,
  toolset,
  writeTree,
} from "../../test/harness/index.js";
import { execute, medians, ratio } from "./measure.js";

/** Nothing was tuned on these. */
const UNTUNED = {
  cspell: {
    version: "9.2.1",
    bin: "bin.mjs",
    command: ["--no-progress", "--no-summary", "a.md"],
    exitCode: 1,
    files: { "a.md": "A speling error.\n" },
  },
  "markdownlint-cli": {
    version: "0.45.0",
    bin: "markdownlint.js",
    command: ["a.md"],
    exitCode: 1,
    files: { "a.md": "#Title\ntext  \n" },
  },
  "remark-cli": {
    version: "12.0.1",
    bin: "cli.js",
    command: ["a.md", "--quiet"],
    files: { "a.md": "Title\n===\n\n+ one\n+ _two_\n" },
  },
  "dependency-cruiser": {
    version: "17.0.1",
    bin: "bin/dependency-cruise.mjs",
    command: ["--no-config", "--output-type", "text", "a.js"],
    files: { "a.js": 'import "./b.js";', "b.js": "" },
  },
  "@11ty/eleventy": { version: "3.1.2", bin: "cmd.cjs", command: ["--to=json"], files: { "index.md": "# Title" } },
};

/** Says what the process cost, and where asked, how many files it loaded. */
const PROBE = `
  const { writeFileSync } = require("node:fs");
  const files = new Set();
  if (process.env.COUNT_FILES)
    require("node:module").registerHooks({ load: (url, context, next) => (url.includes("/node_modules/") && files.add(url), next(url, context)) });
  process.on("exit", () => {
    const { user, system } = process.cpuUsage();
    writeFileSync(__dirname + "/../cost.json", JSON.stringify({ cpu: (user + system) / 1000, files: files.size }));
  });`;

const ENTRY = pathToFileURL(join(repositoryRoot, "packages/babel-plugin-transform/dist/register.mjs")).href;
const geometricMean = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

function compare({ main, cwd }, args, { input, exitCode } = {}) {
  const probe = join(cwd, "../probe/probe.cjs");
  writeTree(join(cwd, "../probe"), { "probe.cjs": PROBE });
  const variants = {
    original: { flags: [] },
    compileCache: { flags: [], env: { NODE_COMPILE_CACHE: join(cwd, "../v8") } },
    register: {
      flags: ["--import", ENTRY],
      env: { PHASE_IMPORTS_CACHE: join(cwd, "../cache"), PHASE_IMPORTS_OPTIONS: '{ "defer": true, "barrels": true }' },
    },
  };
  const outputs = new Set();
  function run({ flags, env }, more) {
    const command = [stockNodeBinary(24), "--require", probe, ...flags, main, ...args];
    const { elapsed, stdout } = execute(command, {
      cwd,
      input,
      exitCode,
      env: { PATH: process.env.PATH, HOME: cwd, ...env, ...more },
    });
    outputs.add(stdout);
    return { time: elapsed, ...JSON.parse(readFileSync(join(cwd, "../cost.json"), "utf8")) };
  }
  // The first run compiles, and so V8's cache is whole only after the second.
  run(variants.register);
  const costs = medians(variants, 7, (variant) => run(variant));
  for (const name of ["original", "register"]) costs[name].files = run(variants[name], { COUNT_FILES: "1" }).files;
  if (outputs.size > 1) throw new Error(`${main} prints otherwise with the options:\n${[...outputs].join("\n----\n")}`);
  return costs;
}

export function registerEntry() {
  const untuned = installTools(
    "untuned",
    Object.entries(UNTUNED).map(([name, { version }]) => `${name}@${version}`),
  );
  const results = Object.entries({ ...REAL_TOOLS, ...UNTUNED }).map(([name, tool]) => {
    const installed = installedTool(name, tool, name in UNTUNED ? untuned : toolset("clis"));
    return { name, version: compare(installed, ["--version"]), command: compare(installed, tool.command, tool) };
  });
  const mean = (label, kind, figure, target, variant = "register") => ({
    ...ratio(
      `Geometric mean, ${label}`,
      geometricMean(results.map((each) => each[kind][variant][figure] / each[kind].original[figure])),
      1,
      target,
    ),
    detail: "",
  });
  return [
    ...results.flatMap(({ name, version, command }) => [
      ratio(`${name}, --version`, version.register.time, version.original.time),
      ratio(`${name}, a real command`, command.register.time, command.original.time),
      ratio(`${name}, its files`, command.register.files, command.original.files, undefined, "files"),
    ]),
    mean("--version", "version", "time", 0.35),
    mean("real commands", "command", "time", 0.8),
    mean("their CPU time", "command", "cpu", 0.85),
    mean("their files", "command", "files", 0.65),
    mean("the compile cache alone", "command", "time", undefined, "compileCache"),
  ];
}
