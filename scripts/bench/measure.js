import { spawnSync } from "node:child_process";

export function median(values) {
  const sorted = [...values].sort((left, right) => left - right);
  return sorted[Math.floor(sorted.length / 2)];
}

/** With NODE_EXTRA_CA_CERTS, Node starts far slower, which would flatter every ratio. */
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };

/** @param options Those of `spawnSync`, and the `exitCode` to expect. */
export function execute([command, ...args], { exitCode = 0, ...options } = {}) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(command, args, {
    env,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    ...options,
  });
  if (status !== exitCode) throw new Error(`${command} ${args.join(" ")} failed:\n${stderr}`);
  return { elapsed: performance.now() - start, stdout };
}

/** The whole process, in milliseconds. */
export const wallTime = (command) => execute(command).elapsed;

/** The number that the process prints. */
export const reported = (command) => Number(execute(command).stdout);

/** Runs the commands in turn, round after round, so that drift hits all alike. Returns the median of each one's figures. */
export function medians(commands, rounds, measure) {
  const samples = Object.fromEntries(Object.keys(commands).map((name) => [name, []]));
  // The first round only warms the file cache.
  for (let round = -1; round < rounds; round++) {
    for (const [name, command] of Object.entries(commands)) {
      const sample = measure(command);
      if (round >= 0) samples[name].push(sample);
    }
  }
  const sumUp = (all) => mapValues(all[0], (_, figure) => median(all.map((sample) => sample[figure])));
  return mapValues(samples, sumUp);
}

const mapValues = (object, map) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]));

/** The same, for one figure. */
export function alternate(commands, rounds, measure = wallTime) {
  return mapValues(
    medians(commands, rounds, (command) => ({ value: measure(command) })),
    ({ value }) => value,
  );
}

export function count(label, value, unit, target) {
  return { label, value: Math.round(value), text: `${Math.round(value)} ${unit}`.trim(), detail: "", target };
}

export const node = (...args) => [process.execPath, ...args];

/** A line of the report. Peers have no target. */
export function ratio(label, value, base, target, unit = "ms") {
  return {
    label,
    value: value / base,
    text: `${(value / base).toFixed(2)}×`,
    detail: `${value.toFixed(1)} / ${base.toFixed(1)} ${unit}`,
    target,
    measured: value,
  };
}
