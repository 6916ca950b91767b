// Compares random programs with and without the `defer` and `barrels` options. They are shared out among the outputs.
// npm run graphs -- [--count 1000] [--output name] [--seed 1]
import { availableParallelism } from "node:os";
import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import {
  COMPARED_OUTPUTS,
  compareOptions,
  nodeBinary,
  removeProjects,
  runNode,
} from "../test/support/harness/index.js";
import { mixedProgram } from "../test/support/mixed-graphs.js";

const BATCH_SIZE = 250;

const { values } = parseArgs({
  options: {
    count: { type: "string", default: "1000" },
    output: { type: "string", multiple: true, default: Object.keys(COMPARED_OUTPUTS) },
    seed: { type: "string", default: "1" },
    // Each batch has a process of its own, which is given the number of its first program.
    batch: { type: "string" },
  },
});
const [count, seed, outputs] = [Number(values.count), Number(values.seed), values.output];
if (!Number.isInteger(count) || count < 1 || !Number.isInteger(seed))
  throw new Error("--count takes a positive integer, and --seed an integer.");
if (!outputs.every((output) => Object.hasOwn(COMPARED_OUTPUTS, output)))
  throw new Error(`--output takes one of: ${Object.keys(COMPARED_OUTPUTS).join(", ")}.`);

async function compareBatch([output], first) {
  const { traits } = COMPARED_OUTPUTS[output];
  const programs = Array.from({ length: count }, (_, index) => mixedProgram(seed, first + index, traits));
  const result = await compareOptions(output, programs);
  if (result.differences.length === 0) removeProjects();
  console.log(JSON.stringify(result));
}

function* batches() {
  const boundary = (index) => Math.round((count * index) / outputs.length);
  for (const [index, output] of outputs.entries())
    for (let first = boundary(index); first < boundary(index + 1); first += BATCH_SIZE)
      yield { output, first, size: Math.min(BATCH_SIZE, boundary(index + 1) - first) };
}

async function compareAll() {
  if (outputs.includes("register")) nodeBinary(24);
  const total = { working: 0, differing: 0 };
  const queue = batches();
  async function work() {
    for (const { output, first, size } of queue) {
      const started = Date.now();
      const args = [`--batch=${first}`, `--count=${size}`, `--output=${output}`, `--seed=${seed}`];
      const { stdout, stderr, status } = await runNode([fileURLToPath(import.meta.url), ...args], { timeout: 300_000 });
      if (status !== 0) throw new Error(`The batch ${args.join(" ")} failed:\n${stderr}`);
      const { working, differences } = JSON.parse(stdout.trimEnd().split("\n").at(-1));
      const differing = new Set(differences.map(({ folder }) => folder)).size;
      const seconds = Math.round((Date.now() - started) / 1000);
      console.log(`${output}: ${working} of ${size} work without an option, and ${differing} differ (${seconds} s)`);
      for (const { option, folder, expected, actual } of differences)
        console.log(`  ${relative(".", folder)} with ${option}: ${actual}, in place of ${expected}`);
      total.working += working;
      total.differing += differing;
    }
  }
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  console.log(`In all, ${total.working} of ${count} work without an option, and ${total.differing} differ.`);
  if (total.differing > 0 || total.working === 0) process.exitCode = 1;
}

await (values.batch ? compareBatch(outputs, Number(values.batch)) : compareAll());
