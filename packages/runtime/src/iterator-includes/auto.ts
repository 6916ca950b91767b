import { includes } from "./index.js";

declare global {
  // The parameters must repeat the library's for the declarations to merge.
  // eslint-disable-next-line @typescript-eslint/no-unused-vars
  interface IteratorObject<T, TReturn, TNext> {
    /** Whether the iterator yields the element after skipping some. Closes the iterator on a match. */
    includes(searchElement: T, skippedElements?: number): boolean;
  }
}

// Node 20 has the prototype but no Iterator global.
const iteratorPrototype = Object.getPrototypeOf(Object.getPrototypeOf([][Symbol.iterator]())) as object;

if (!("includes" in iteratorPrototype)) {
  Object.defineProperty(iteratorPrototype, "includes", { value: includes, writable: true, configurable: true });
}
