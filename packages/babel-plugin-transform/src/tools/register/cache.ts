// Compiled files, and Node's answers to resolving. Each rests on some paths, which rest on others. At start-up every
// path is looked at, and whatever rests on one that has changed is dropped.
import { getOrCreate } from "../../memo.js";
import { unlessThrows } from "../../unless-throws.js";
import { paths } from "./builtins.js";
import { CacheFile, type TextPlace } from "./cache-file.js";
import { evictBeside } from "./cache-folder.js";
import { contentOf, isFile, pathsBehind, placesOf, stateOf, type State } from "./disk-facts.js";
import type { ScannedFile } from "./scanned.js";

/** What is needed only once something has changed. */
interface Grounds {
  restsOn: string[];
  content?: string;
  /** What the scan took from the file. */
  digest?: string;
}

export interface Entry {
  /** Of the file, unless a hook gave the text. */
  state: State | undefined;
  /** Of the text that was compiled. */
  hash: string;
  format: string | null | undefined;
  /** Undefined if it is damaged. */
  read(): string | undefined;
}

export type Answer = [url: string, format: string | null | undefined];

interface Index {
  states: Record<string, State>;
  answers: Record<string, Answer>;
  entries: Record<string, [state: State | undefined, hash: string, format: Entry["format"], place: TextPlace]>;
  /** By the keys of those three, as JSON. An entry's key has a prefix. */
  grounds: TextPlace;
}

const SAVE_AFTER_MS = 2000;
const keyOfEntry = (path: string): string => `entry ${path}`;

export class Cache {
  readonly #file: CacheFile<Index>;
  readonly #states = new Map<string, State>();
  readonly #answers: Index["answers"] = {};
  readonly #entries = new Map<string, Entry | null>();
  /** Those that are still to be saved, or all once the file is to be replaced. */
  #grounds = new Map<string, Grounds>();
  #isStale = false;
  #isUnsure = false;
  #timer?: NodeJS.Timeout;

  /** @param digestOf Asks the compiler. */
  constructor(
    private readonly path: string,
    digestOf: (path: string) => string | undefined,
  ) {
    this.#file = new CacheFile(path);
    const changed = new Set<string>();
    for (const { index } of this.#file.parts) {
      Object.assign(this.#answers, index.answers);
      for (const each in index.states) if (this.#stateAt(each) !== index.states[each]) changed.add(each);
    }
    if (changed.size > 0) this.#dropWhatRestsOn([...changed], digestOf);
    process.on("exit", () => this.#save());
  }

  readonly #stateAt = (path: string): State => getOrCreate(this.#states, path, () => stateOf(path));

  /** The file is to be replaced, so all that it has must be at hand. Gives the paths that two parts disagree on. */
  #takeOver(): Set<string> {
    const [all, disputed] = [new Map<string, Grounds>(), new Set<string>()];
    for (const { index, textAt } of this.#isStale ? [] : this.#file.parts) {
      const found = JSON.parse(textAt(index.grounds) ?? "null") as [string, Grounds][] | null;
      if (!found) for (const path in index.entries) this.#entries.set(path, null);
      if (!found) for (const key in index.answers) Reflect.deleteProperty(this.#answers, key);
      for (const [key, grounds] of found ?? []) this.#merge(all, key, grounds, disputed);
    }
    for (const [key, grounds] of this.#grounds) this.#merge(all, key, grounds, disputed);
    [this.#grounds, this.#isStale] = [all, true];
    return disputed;
  }

  #merge(all: Map<string, Grounds>, key: string, grounds: Grounds, disputed?: Set<string>): void {
    const known = all.get(key);
    if (known?.content && grounds.content && known.content !== grounds.content) disputed?.add(key);
    all.set(
      key,
      known ? { ...known, ...grounds, restsOn: [...new Set([...known.restsOn, ...grounds.restsOn])] } : grounds,
    );
  }

  #dropWhatRestsOn(changed: string[], digestOf: (path: string) => string | undefined): void {
    const disputed = this.#takeOver();
    this.#saveSoon();
    const matters = (path: string): boolean => {
      const grounds = this.#grounds.get(path);
      const content = isFile(this.#stateAt(path)) ? contentOf(path) : undefined;
      if (!grounds?.content || !content || disputed.has(path)) return true;
      const isSame =
        content === grounds.content ||
        (grounds.digest === undefined ? !path.endsWith(".json") : digestOf(path) === grounds.digest);
      return ((grounds.content = content), !isSame);
    };
    const dropped = new Set(changed.filter(matters));
    const users = new Map<string, string[]>();
    for (const [key, { restsOn }] of this.#grounds)
      for (const path of restsOn) getOrCreate(users, path, () => []).push(key);
    for (const key of dropped) {
      for (const user of users.get(key) ?? []) dropped.add(user);
      if (key.startsWith(keyOfEntry(""))) this.#entries.set(key.slice(keyOfEntry("").length), null);
      Reflect.deleteProperty(this.#answers, key);
      this.#grounds.delete(key);
      this.#states.delete(key);
    }
  }

  /** Notes the state of each path, and of all that is behind it. */
  #restOn(key: string, restsOn: string[], rest?: Partial<Grounds>): void {
    this.#merge(this.#grounds, key, { restsOn, ...rest });
    for (const path of restsOn) {
      if (this.#grounds.has(path) || (!this.#isStale && this.#file.parts.some(({ index }) => path in index.states)))
        continue;
      const state = this.#stateAt(path);
      this.#restOn(path, pathsBehind(path, state), isFile(state) ? { content: contentOf(path) } : undefined);
    }
    this.#saveSoon();
  }

  /** A server may never exit by itself. */
  #saveSoon(): void {
    this.#timer ??= setTimer(() => this.#save(), SAVE_AFTER_MS).unref();
  }

  answerTo(key: string): Answer | undefined {
    return this.#answers[key];
  }

  addAnswer(key: string, specifier: string, folder: string, target: string, answer: Answer): void {
    this.#answers[key] = answer;
    this.#restOn(key, [...placesOf(specifier, folder, this.#stateAt), target]);
  }

  entryFor(path: string): Entry | undefined {
    const part = this.#entries.has(path) ? undefined : this.#file.parts.findLast(({ index }) => path in index.entries);
    const [state, hash = "", format, place] = part?.index.entries[path] ?? [];
    return place ? { state, hash, format, read: () => part?.textAt(place) } : (this.#entries.get(path) ?? undefined);
  }

  /** @param scanned The files that the compiler has read since it last said. Undefined if the entry rests on none. */
  addEntry(path: string, entry: Entry, scanned?: ScannedFile[]): void {
    // A file that changes while the program runs may have been scanned before that, or after.
    this.#isUnsure ||= entry.state !== undefined && this.#states.has(path) && this.#states.get(path) !== entry.state;
    for (const { path: file, digest, imports } of scanned ?? []) {
      const places = imports.flatMap(([specifier, target]) => [
        ...placesOf(specifier, paths.dirname(file), this.#stateAt),
        ...(target ? [target] : []),
      ]);
      this.#restOn(file, [...pathsBehind(file, this.#stateAt(file)), ...new Set(places)], {
        digest,
        content: contentOf(file),
      });
    }
    this.#entries.set(path, entry);
    this.#restOn(keyOfEntry(path), [scanned ? path : paths.dirname(path)]);
  }

  #save(): void {
    if (!this.#timer || this.#isUnsure) return;
    this.#timer = undefined;
    if (!this.#file.canAdd) this.#takeOver();
    const indexWith = (store: (text: string) => TextPlace): Index => {
      const index: Index = { states: {}, answers: {}, entries: {}, grounds: store(JSON.stringify([...this.#grounds])) };
      for (const key of this.#grounds.keys()) {
        const path = key.slice(keyOfEntry("").length);
        const entry = key === keyOfEntry(path) ? this.entryFor(path) : undefined;
        const [text, answer, state] = [entry?.read(), this.#answers[key], this.#states.get(key)];
        if (entry && text !== undefined) index.entries[path] = [entry.state, entry.hash, entry.format, store(text)];
        else if (answer) index.answers[key] = answer;
        else if (state !== undefined) index.states[key] = state;
      }
      return index;
    };
    unlessThrows(() => {
      this.#file.write(this.#isStale ? "replace" : "add", indexWith);
      if (this.#file.parts.length === 0) evictBeside(paths.dirname(this.path));
    });
  }
}

/** The program may install fake timers. */
const setTimer = setTimeout;
