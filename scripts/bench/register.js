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
} from "../../test/support/harness/index.js";
import { execute, medians, ratio } from "./measure.js";

const MORE_TOOLS = {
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

const MARKUP = "<!doctype html><title>A page</title><p  class=a>Some <b>text</b><style>p { color: #ff0000 }</style>";

/** Nothing was tuned on these. */
const UNTUNED = {
  alex: { version: "11.0.1", bin: "cli.js", command: ["a.md", "--quiet"], files: { "a.md": "# A title\n" } },
  "rehype-cli": { version: "12.0.1", bin: "cli.js", command: ["a.html", "--quiet"], files: { "a.html": MARKUP } },
  "html-minifier-terser": {
    version: "7.2.0",
    bin: "cli.js",
    command: ["--collapse-whitespace", "--minify-css", "true", "a.html"],
    files: { "a.html": MARKUP },
  },
  "del-cli": { version: "6.0.0", bin: "cli.js", command: ["--dry-run", "*.md"], files: { "a.md": "" } },
  "sort-package-json": {
    version: "3.4.0",
    bin: "cli.js",
    command: ["--check", "--quiet"],
    files: { "package.json": "{}" },
  },
};

/**
 * Says what the process cost, and where asked, how many scripts it loaded, without the runtime's bridges. A hook cannot
 * count them, since under one barrels load whole.
 */
const PROBE = `
  const { writeFileSync } = require("node:fs");
  const files = new Set();
  if (process.env.COUNT_FILES) {
    const session = new (require("node:inspector").Session)();
    session.connect();
    session.on("Debugger.scriptParsed", ({ params: { url } }) => {
      if (url.includes("/node_modules/") && !/\\.import-\\w+/.test(url)) files.add(url.replace(/^file:..|[?].*/g, ""));
    });
    session.post("Debugger.enable");
  }
  // After every listener, such as the one that saves the cache.
  const { emit } = process;
  process.emit = function (name, ...args) {
    const result = emit.call(this, name, ...args);
    if (name !== "exit") return result;
    const { user, system } = process.cpuUsage();
    writeFileSync(__dirname + "/../cost.json", JSON.stringify({ cpu: (user + system) / 1000, files: files.size }));
    return result;
  };`;

const ENTRY = pathToFileURL(join(repositoryRoot, "packages/babel-plugin-transform/dist/register.mjs")).href;
const geometricMean = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

function compare({ main, cwd }, args, { input, exitCode } = {}, isWhole) {
  const probe = join(cwd, "../probe/probe.cjs");
  writeTree(join(cwd, "../probe"), { "probe.cjs": PROBE });
  const registered = (cache, options) => ({
    flags: ["--import", ENTRY],
    env: { PHASE_IMPORTS_CACHE: join(cwd, "..", cache), PHASE_IMPORTS_OPTIONS: JSON.stringify(options) },
  });
  const variants = { original: { flags: [] }, register: registered("cache", { defer: true, barrels: true }) };
  if (isWhole) {
    variants.compileCache = { flags: [], env: { NODE_COMPILE_CACHE: join(cwd, "../v8") } };
    variants.noOptions = registered("plain-cache", {});
  }
  const outputs = new Set();
  function run({ flags, env }, more) {
    const command = [stockNodeBinary(24), "--require", probe, ...flags, main, ...args];
    const options = { cwd, input, exitCode, env: { PATH: process.env.PATH, HOME: cwd, ...env, ...more } };
    outputs.add(execute(command, options).stdout);
    return JSON.parse(readFileSync(join(cwd, "../cost.json"), "utf8"));
  }
  run(variants.original);
  const first = run(variants.register);
  const costs = { first, ...medians(variants, Number(process.env.ROUNDS ?? 7), (variant) => run(variant)) };
  for (const name of isWhole ? ["original", "register"] : [])
    costs[name].files = run(variants[name], { COUNT_FILES: "1" }).files;
  if (outputs.size > 1) throw new Error(`${main} prints otherwise with the options:\n${[...outputs].join("\n----\n")}`);
  return costs;
}

function report(tools, folderOf) {
  const results = Object.entries(tools).map(([name, tool]) => {
    const installed = installedTool(name, tool, folderOf(name));
    const command = compare(installed, tool.command, tool, true);
    return { name, command, version: compare(installed, ["--version"]) };
  });
  function mean(label, kind, variant, target, figure = "cpu") {
    const ratios = results.map((each) => each[kind][variant][figure] / each[kind].original[figure]);
    return { ...ratio(`Geometric mean, ${label}`, geometricMean(ratios), 1, target), detail: "" };
  }
  return [
    ...results.flatMap(({ name, version, command: { register, original, first } }) => [
      ratio(`${name}, --version`, version.register.cpu, version.original.cpu),
      ratio(`${name}, a real command`, register.cpu, original.cpu, original.files >= 100 ? 1 : undefined),
      ratio(`${name}, its first run`, first.cpu, original.cpu),
      ratio(`${name}, its files`, register.files, original.files, undefined, "files"),
    ]),
    mean("--version", "version", "register", 0.3),
    mean("real commands", "command", "register", 0.65),
    mean("their first runs", "command", "first", 5),
    mean("their files", "command", "register", undefined, "files"),
    mean("the entry with no options", "command", "noOptions"),
    mean("Node's compile cache alone", "command", "compileCache"),
  ];
}

const install = (name, tools) =>
  installTools(
    name,
    Object.entries(tools).map(([each, { version }]) => `${each}@${version}`),
  );

export const registerEntry = () =>
  report({ ...REAL_TOOLS, ...MORE_TOOLS }, (name) =>
    name in MORE_TOOLS ? install("more-clis", MORE_TOOLS) : toolset("clis"),
  );

export const registerUntuned = () => report(UNTUNED, () => install("untuned", UNTUNED));
