// Format 5: what the options add to CommonJS in Jest.
import { reexport as makeLazy } from "../barrels/commonjs.js";
import { mayPostpone } from "../hosts/jest/postponed.js";

export { loadNames as take } from "../barrels/commonjs.js";
export { requireOnUse, stopPostponing } from "../hosts/jest/postponed.js";

export function reexport(...args: Parameters<typeof makeLazy>): () => void {
  const start = makeLazy(...args);
  return () => start(!mayPostpone());
}
