export type Exports = Record<string, unknown>;

export function isObject(value: unknown): value is object {
  return Object(value) === value;
}

interface Table<Key, Value> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

export function getOrCreate<Key, Value>(table: Table<Key, Value>, key: Key, create: () => Value): Value {
  let value = table.get(key);
  if (value === undefined) table.set(key, (value = create()));
  return value;
}

export function errorCode(error: unknown): unknown {
  return isObject(error) ? (error as { code?: unknown }).code : undefined;
}

export function errorMessage(error: unknown): string {
  return String(isObject(error) && "message" in error ? error.message : error);
}
