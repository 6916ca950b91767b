// Command-line tools from npm, compiled as they are with the `defer` option, for the tests, the benchmark and the demo.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { compileTree } from "./compile.js";
import { createProject, readTree, repositoryRoot, writeTree } from "./project.js";
import { toolset } from "./toolsets.js";

/** Each one's main file, and a real command with the files and the input that it needs. */
export const REAL_TOOLS = {
  svgo: {
    bin: "bin/svgo.js",
    command: ["icon.svg", "--output", "-"],
    files: {
      "icon.svg":
        '<svg xmlns="http://www.w3.org/2000/svg"><g><rect x="1.0000" width="10" height="10" style="fill:#ff0000"/></g></svg>',
    },
  },
  stylelint: {
    bin: "bin/stylelint.mjs",
    command: ["page.css", "--formatter", "unix"],
    exitCode: 2,
    files: {
      "page.css": "a { color: #ggg; colr: red; }\nb {}\n",
      ".stylelintrc.json":
        '{ "rules": { "color-no-invalid-hex": true, "block-no-empty": true, "property-no-unknown": true } }',
    },
  },
  "@commitlint/cli": {
    bin: "cli.js",
    command: ["--no-color"],
    exitCode: 1,
    input: "mended it\n",
    files: { ".commitlintrc.json": '{ "rules": { "type-empty": [2, "never"] } }' },
  },
};

/** Returns the main files of a copy as it is and of a compiled one, and a folder to run them in. */
export function prepareRealTool(name, defer = true) {
  const tools = toolset("clis");
  const { bin, files } = REAL_TOOLS[name];
  const project = createProject(readTree(join(tools, name)), { tools });
  const { directory, warnings } = compileTree(project, "deferred", {
    plugin: { defer },
    isCompiled: (file) => /\.m?js$/.test(file) && !/node_modules\/|\.browser\./.test(file),
  });
  // Where npm would put it.
  for (const part of ["dist", "package.json"])
    cpSync(
      join(repositoryRoot, "packages/runtime", part),
      join(project.directory, "node_modules/@phase-imports/runtime", part),
      { recursive: true },
    );
  const cwd = join(project.directory, "work");
  writeTree(cwd, files);
  return { original: join(project.source, bin), deferred: join(directory, bin), cwd, warnings };
}

/** A folder to run a tool from npm in, and its main file. */
export function installedTool(name, { bin, files }, tools = toolset("clis")) {
  return { main: join(tools, name, bin), cwd: createProject(files ?? {}, { tools }).source };
}
