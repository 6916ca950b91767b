// Node refuses to link synchronously to a module that is running, though V8 evaluates such a graph as it does any
// cycle. The check reads one internal method, which test/assumptions watches.
import { moduleWrapPrototype } from "./bridge.js";

const EVALUATING = 3;
const EVALUATED = 4;

/** Lifts that check for one synchronous import. It is back in place before any module's code runs. */
export function allowingCycles<Result>(importSync: () => Result): Result {
  const prototype = moduleWrapPrototype();
  if (!prototype) return importSync();
  const { getStatus, evaluateSync } = prototype;
  const restore = (): void => void Object.assign(prototype, { getStatus, evaluateSync });
  prototype.getStatus = function () {
    const status = getStatus.call(this);
    return status === EVALUATING ? EVALUATED : status;
  };
  prototype.evaluateSync = function (...args) {
    restore();
    return evaluateSync.apply(this, args);
  };
  try {
    return importSync();
  } finally {
    restore();
  }
}
