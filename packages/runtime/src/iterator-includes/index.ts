import { isObject } from "../shared/values.js";

type AnyIterator = Iterator<unknown>;

/** IteratorClose after a normal completion. */
function close(iterator: AnyIterator): void {
  const method: unknown = iterator.return;
  if (method === undefined || method === null) return;
  if (!isObject(Reflect.apply(method as () => unknown, iterator, []))) {
    throw new TypeError("The iterator's return() must give an object.");
  }
}

/** IteratorClose after an error, which wins over any that closing throws. */
function closeAndThrow(iterator: AnyIterator, error: Error): never {
  try {
    close(iterator);
  } catch {
    throw error;
  }
  throw error;
}

function countToSkip(iterator: AnyIterator, skipped: unknown): number {
  if (skipped === undefined) return 0;
  if (typeof skipped !== "number" || Math.trunc(skipped) !== skipped) {
    closeAndThrow(iterator, new TypeError("skippedElements must be an integer or Infinity. It is never converted."));
  }
  if (skipped < 0 || (skipped > Number.MAX_SAFE_INTEGER && skipped !== Infinity)) {
    closeAndThrow(iterator, new RangeError("skippedElements must be from 0 to Number.MAX_SAFE_INTEGER, or Infinity."));
  }
  return skipped;
}

// A method, since a built-in is not a constructor; the default keeps its length at 1.
const methods = {
  includes<Value>(
    this: Iterator<Value>,
    searchElement: Value,
    skippedElements: number | undefined = undefined,
  ): boolean {
    if (!isObject(this)) {
      throw new TypeError("includes needs an iterator as `this`. Call it as includes.call(iterator, value).");
    }
    let toSkip = countToSkip(this, skippedElements);
    const next = this.next;
    for (;;) {
      const result = Reflect.apply(next, this, []);
      if (!isObject(result)) throw new TypeError("The iterator's next() must give an object.");
      if (result.done) return false;
      const { value } = result;
      if (toSkip > 0) {
        toSkip--;
      } else if (value === searchElement || Object.is(value, searchElement)) {
        close(this);
        return true;
      }
    }
  },
};

/**
 * `Iterator.prototype.includes`, to be called with an iterator as `this`.
 * https://tc39.es/proposal-iterator-includes/
 */
export const includes: <Value>(this: Iterator<Value>, searchElement: Value, skippedElements?: number) => boolean =
  methods.includes;
