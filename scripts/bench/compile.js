import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createProject, repositoryRoot } from "../../test/support/harness/index.js";
import { alternate, execute, node, ratio } from "./measure.js";
import { BABEL_DEFER, TO_COMMONJS } from "./peers.js";

const OURS = "@phase-imports/transform";
const script = fileURLToPath(new URL("compile-job.js", import.meta.url));

/** With a configuration file, as users have: Babel resolves plugins given as options again for every file. */
function job(directory, ...plugins) {
  const { source } = createProject({ "babel.config.json": JSON.stringify({ plugins }) });
  return node(script, directory, join(source, "babel.config.json"));
}

const field = (name) => (command) => JSON.parse(execute(command).stdout)[name];

function sourceFile(index, phase, extraImport = "") {
  return `
    import ${phase} * as ts from "typescript";
    import ${phase} * as lodash from "lodash-es";
    import ${phase} * as dates from "date-fns";
    ${extraImport}

    export class Report${index} {
      constructor(files, options = {}) {
        this.files = files;
        this.options = { limit: ${index}, ...options };
      }

      async summarise(read) {
        const rows = [];
        for (const file of this.files) {
          const { text, modified } = await read(file);
          const tree = ts.createSourceFile(file, text, ts.ScriptTarget.Latest);
          if (tree.statements.length > this.options.limit) continue;
          rows.push({ file, size: text.length, age: dates.formatDistanceToNow(modified) });
        }
        return lodash.sortBy(rows, ({ size }) => -size).map(({ file, age }) => \`\${file}: \${age}\`);
      }
    }
  `;
}

function tree(size, text) {
  return createProject(Object.fromEntries(Array.from({ length: size }, (_, index) => [`m${index}.js`, text(index)])))
    .source;
}

export function compileWithoutSyntax() {
  const lodash = join(repositoryRoot, "node_modules/lodash-es");
  const times = alternate(
    {
      plain: job(lodash),
      ours: job(lodash, OURS),
      commonjs: job(lodash, TO_COMMONJS),
      babel: job(lodash, BABEL_DEFER, TO_COMMONJS),
    },
    15,
    field("time"),
  );
  return [ratio("ours", times.ours, times.plain, 1.1), ratio("Babel's plugin, CommonJS", times.babel, times.commonjs)];
}

export function compileDeferring() {
  const [eager, deferred] = ["", "defer"].map((phase) => tree(400, (index) => sourceFile(index, phase)));
  const times = alternate(
    {
      plain: job(eager),
      esm: job(deferred, OURS),
      plainCommonJS: job(eager, TO_COMMONJS),
      commonjs: job(deferred, OURS, TO_COMMONJS),
      babel: job(deferred, BABEL_DEFER, TO_COMMONJS),
    },
    15,
    field("time"),
  );
  return [
    ratio("ES modules, with the scan", times.esm, times.plain, 1.35),
    ratio("CommonJS", times.commonjs, times.plainCommonJS, 1.35),
    ratio("Babel's plugin, CommonJS", times.babel, times.plainCommonJS),
  ];
}

/** Each file also defers the next, so that the graph under an import grows with the project. */
export function compileScaling() {
  const [small, large] = [400, 4000].map((size) =>
    tree(size, (index) => sourceFile(index, "defer", `import defer * as next from "./m${(index + 1) % size}.js";`)),
  );
  const commands = { small: job(small, OURS), large: job(large, OURS) };
  const [time, memory] = ["time", "memory"].map((name) => alternate(commands, 1, field(name)));
  const [command, ...args] = job(small, OURS);
  const heap = field("heapAfterPass")([command, "--expose-gc", ...args, "30"]);
  return [
    ratio("time, 4,000 files over 400", time.large, time.small, 10),
    ratio("peak memory, 4,000 files over 400", memory.large, memory.small, 10, "MB"),
    ratio("heap after 30 passes in one process, over 10", heap[29], heap[9], 1.05, "MB"),
  ];
}
