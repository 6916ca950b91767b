// Compiles examples/cli with @babel/cli and runs it, beside a build of the same files without `defer`.
import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import { join } from "node:path";
import { createProject, readTree, removeProjects, repositoryRoot } from "../../test/support/harness/project.js";

const RUNS = 5;
const example = join(repositoryRoot, "examples/cli");
const babel = createRequire(import.meta.url).resolve("@babel/cli/bin/babel.js");

const node = (...args) => execFileSync(process.execPath, args, { cwd: example, encoding: "utf8" });

function compile(source, output) {
  const summary = node(babel, source, "--out-dir", output).trim();
  return { main: join(output, "main.js"), summary };
}

function compileEager() {
  const files = Object.entries(readTree(join(example, "src")));
  const { source, directory, write } = createProject({}, { prefix: "demo-" });
  write(Object.fromEntries(files.map(([name, text]) => [name, String(text).replaceAll("import defer ", "import ")])));
  return compile(source, join(directory, "src/dist"));
}

function show({ main }, ...args) {
  console.log(`\n$ scout ${args.map((arg) => (/^[\w./-]+$/.test(arg) ? arg : `'${arg}'`)).join(" ")}`);
  process.stdout.write(node("--require", "./trace.cjs", main, ...args));
}

/** The median for each, in turns, so that a busy moment slows them all alike. */
function startUpTimes(commands) {
  const times = commands.map(() => []);
  for (let run = 0; run < RUNS; run++) {
    commands.forEach((args, index) => {
      const start = performance.now();
      node(...args);
      times[index].push(performance.now() - start);
    });
  }
  return times.map((samples) => samples.sort((a, b) => a - b)[RUNS >> 1]);
}

try {
  const deferred = compile("src", "dist");
  console.log(`examples/cli: ${deferred.summary}`);
  show(deferred, "help");
  show(deferred, "age", "package.json");
  show(deferred, "exports", "src/search.js");
  show(deferred, "grep", String.raw`^import \K(defer|source)`, "src/search-worker.js");
  console.log("(The search ran in a worker, with Oniguruma's Wasm.)");

  console.log("\nThe same files without `defer`:");
  const eager = compileEager();
  show(eager, "help");

  const [withDefer, without, empty] = startUpTimes([[deferred.main], [eager.main], ["--input-type=module", "-e", ";"]]);
  const row = (label, time) => `  ${label.padEnd(16)}${time.toFixed(0).padStart(5)} ms`;
  console.log(`\nStart-up time of \`scout help\`, median of ${RUNS} runs:`);
  console.log(row("deferred", withDefer));
  console.log(`${row("eager", without)}  (${(without / withDefer).toFixed(1)} times as long)`);
  console.log(row("empty program", empty));
} finally {
  removeProjects();
}
