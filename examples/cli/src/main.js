import { lastChanged } from "./age.js";
import { listExports } from "./exports.js";
import { search } from "./search.js";

const USAGE = "Usage: scout exports <file> | age <file> | grep <pattern> <file>";

const commands = new Map([
  ["exports", listExports],
  ["age", lastChanged],
  ["grep", search],
]);

const [name = "help", ...args] = process.argv.slice(2);
const command = commands.get(name);
try {
  if (name === "help") console.log(USAGE);
  else if (command?.length !== args.length) throw new Error(USAGE);
  else for (const line of await command(...args)) console.log(line);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
