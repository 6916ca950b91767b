import { statSync } from "node:fs";
import defer * as dates from "date-fns";

export function lastChanged(file) {
  const { mtime } = statSync(file);
  return [`${file} changed ${dates.formatDistanceToNow(mtime)} ago, on ${dates.format(mtime, "PP")}`];
}
