import { posix } from "node:path";
import { fileURLToPath } from "node:url";
import babel from "@babel/core";
import {
  babelOptions,
  build,
  createProject,
  runNode,
  SOURCE_FILE,
  writeTree,
} from "../../test/support/harness/index.js";

const host = fileURLToPath(new URL("host.js", import.meta.url));
const EMPTY_WASM = Buffer.from("0061736d01000000", "hex");

/** What INTERPRETING.md leaves to the host. */
function applyHostHooks(text) {
  return text
    .replaceAll("<module source>", "./module-source.wasm")
    .replaceAll("import.meta.moduleId", "import.meta.url");
}

/** The test, and the files that it names, transitively. */
function filesOf({ revision, path }) {
  const files = { "module-source.wasm": EMPTY_WASM };
  const paths = new Set([path]);
  for (const each of paths) {
    const text = revision.read(each);
    files[posix.basename(each)] = applyHostHooks(text);
    for (const [, name] of text.matchAll(/["'`]\.\/([\w.-]+)["'`]/g)) {
      const sibling = posix.join(posix.dirname(each), name);
      if (revision.paths.has(sibling)) paths.add(sibling);
    }
  }
  return files;
}

function parses(text, sourceType) {
  try {
    return !!babel.parseSync(text, babelOptions(process.cwd(), { sourceType }));
  } catch {
    return false;
  }
}

/** Builds must not overlap, since they capture console.warn. The runs may. */
let lastBuild = Promise.resolve();
function inTurn(action) {
  const result = lastBuild.then(action);
  lastBuild = result.catch(() => {});
  return result;
}

async function runVariant(test, output, prefix, node) {
  const isModule = test.flags.includes("module");
  const files = filesOf(test);
  const name = posix.basename(test.path);
  const entry = isModule ? name : name.replace(/\.js$/, ".cjs");
  const text = prefix + files[name];
  if (test.negative?.phase === "parse") return parses(text, isModule ? "module" : "script") ? "it parsed" : undefined;

  const project = createProject({ ...files, [entry]: text });
  // A file that Babel rejects is left for the host to reject when it is imported.
  const isCompiled = (file) =>
    file === entry || (file !== name && SOURCE_FILE.test(file) && parses(files[file], "module"));
  const options = { overrides: [{ test: /\.cjs$/, sourceType: "script" }] };
  const rules = [
    {
      test: /\.c?js$/,
      include: project.source,
      loader: "babel-loader",
      options: babelOptions(project.source, options),
    },
  ];
  // As a library, so that the host can wait for an async module. Like Node, it runs what did build.
  const webpack = { module: { rules }, output: { library: { type: "commonjs2" } } };
  let main;
  try {
    ({ main } = await inTurn(() =>
      build(project, output, {
        entry,
        webpack,
        // In one file, since Node's own loading of a chunk calls Promise.prototype.then.
        vite: { build: { rolldownOptions: { output: { codeSplitting: false } } } },
        allowErrors: !test.negative,
        babel: { ...options, ...(output !== "webpack" && { isCompiled }) },
      }),
    ));
  } catch (error) {
    const isExpected =
      test.negative?.phase === "resolution" &&
      (error.name === test.negative.type || error.message.includes(test.negative.type));
    return isExpected ? undefined : `the build failed: ${error.message.split(/\n+/, 2).join(" ")}`;
  }

  const includes = test.flags.includes("raw")
    ? []
    : ["assert.js", "sta.js", ...(test.flags.includes("async") ? ["doneprintHandle.js"] : []), ...test.includes];
  const prelude = includes.map((file) => test.revision.read(`harness/${file}`)).join("\n");
  writeTree(project.directory, { "job.json": JSON.stringify({ main, output, prelude, features: test.features }) });
  return verdict(
    test,
    await runNode([host, "job.json"], { cwd: project.directory, node, timeout: 20_000, mayHang: true }),
  );
}

function verdict({ negative, flags }, { stdout, stderr, status }) {
  const thrown = /^Test262:Threw:(\w*):(.*)/m.exec(stdout);
  if (negative)
    return thrown?.[1] === negative.type ? undefined : `expected a ${negative.type}, got ${thrown?.[0] ?? "none"}`;
  if (thrown) return `${thrown[1]}: ${thrown[2]}`;
  const failure = /^Test262:AsyncTestFailure:(.*)/m.exec(stdout);
  if (failure) return failure[1];
  const finished =
    stdout.includes("Test262:Evaluated") && (!flags.includes("async") || stdout.includes("Test262:AsyncTestComplete"));
  return finished && status === 0
    ? undefined
    : `it did not finish: ${
        stderr
          .trim()
          .split("\n")
          .find((line) => /Error/.test(line)) ?? `exit code ${status}`
      }`;
}

/** Returns why the test failed, or undefined if it passed. A script runs in both strict and sloppy mode. */
export async function runTest(test, output, node) {
  const has = (...flags) => flags.some((flag) => test.flags.includes(flag));
  const prefixes = has("module", "raw", "noStrict")
    ? [""]
    : has("onlyStrict")
      ? ['"use strict";']
      : ["", '"use strict";'];
  for (const prefix of prefixes) {
    const failure = await runVariant(test, output, prefix, node);
    if (failure) return failure;
  }
  return undefined;
}
