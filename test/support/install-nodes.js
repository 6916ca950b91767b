import { nodeBinary } from "./harness/engines.js";

/** Before the workers start, which would otherwise install into the same directory at once. */
export default function installNodes() {
  for (const major of process.env.NODE_MAJORS?.split(" ") ?? []) nodeBinary(major);
}
