/** A recursive function written as a generator: `yield f(x)` stands for the call `f(x)`. */
export type Recursive = Generator<Recursive, void, void>;

/** Runs one on the heap, so that the depth of a module graph is not bounded by the call stack. */
export function recurse(root: Recursive): void {
  const frames = [root];
  for (let frame; (frame = frames[frames.length - 1]);) {
    const step = frame.next();
    if (step.done) frames.pop();
    else frames.push(step.value);
  }
}

/** Work that is async only if it has to be: `yield promise` stands for `await promise`. */
export type Steps<Result> = Generator<Promise<unknown>, Result, unknown>;

export function* wait<Value>(value: Value | Promise<Value>): Steps<Value> {
  return value instanceof Promise ? ((yield value) as Value) : value;
}

export function runSteps<Result>(steps: Steps<Result>): Result | Promise<Result> {
  const first = steps.next();
  return first.done ? first.value : finish(steps, first.value);
}

async function finish<Result>(steps: Steps<Result>, waiting: Promise<unknown>): Promise<Result> {
  for (;;) {
    const step = steps.next(await waiting);
    if (step.done) return step.value;
    waiting = step.value;
  }
}
