import { stockNodeBinary, prepareRealTool, REAL_TOOLS } from "../../test/support/harness/index.js";
import { alternate, execute, ratio } from "./measure.js";

export function realTools() {
  return Object.entries(REAL_TOOLS).flatMap(([name, { command, input, exitCode }]) => {
    const { original, deferred, cwd } = prepareRealTool(name);
    const compare = (label, args, options, target) => {
      const commands = {
        original: [stockNodeBinary(24), original, ...args],
        deferred: [stockNodeBinary(24), deferred, ...args],
      };
      const times = alternate(commands, 21, (each) => execute(each, { cwd, ...options }).elapsed);
      return ratio(`${name}, ${label}`, times.deferred, times.original, target);
    };
    return [compare("--version", ["--version"]), compare("a real command", command, { input, exitCode }, 1.1)];
  });
}
