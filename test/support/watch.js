import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";

/**
 * A watcher also builds again for files that were new when it started, and empties the bundle while it writes that.
 * So what runs is a copy, built.js.
 */
export function watch(compiler) {
  const inOutput = (name) => join(compiler.options.output.path, name);
  let onBuild;
  const watching = compiler.watch({ aggregateTimeout: 50 }, (error, stats) => onBuild?.(error, stats));
  const builtWith = (text) =>
    new Promise((resolve, reject) => {
      onBuild = (error, stats) => {
        if (error) return reject(error);
        if (!readFileSync(inOutput("main.js"), "utf8").includes(text)) return;
        copyFileSync(inOutput("main.js"), inOutput("built.js"));
        onBuild = undefined;
        resolve(stats);
      };
    });
  return { watching, builtWith };
}
