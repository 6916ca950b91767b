import { fileURLToPath } from "node:url";
import { LARGE_INPUTS } from "../../test/support/harness/index.js";
import { execute, node, ratio } from "./measure.js";

const script = fileURLToPath(new URL("growth-job.js", import.meta.url));
const WAYS = ["host", "lowered", "webpack", "exact", "esbuild"];
/** Ten, with room for the garbage collector and for longer names. Quadratic growth gives up to a hundred. */
const LINEAR = 15;

export function growth() {
  return Object.keys(LARGE_INPUTS).flatMap((name) => {
    const runs = WAYS.map((way) => [way, ...JSON.parse(execute(node(script, name, way)).stdout)]);
    return Object.entries({ time: "ms", bytes: "B", memory: "MB" }).map(([field, unit]) => {
      const rows = runs.map(([way, usual, large]) =>
        ratio(`${name}: ${field} (${way})`, large[field], usual[field], LINEAR, unit),
      );
      return rows.reduce((worst, row) => (row.value > worst.value ? row : worst));
    });
  });
}
