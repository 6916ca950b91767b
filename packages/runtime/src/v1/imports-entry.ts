// Format 1: the first import of a module that imports an entry, so that the entry waits its turn.
import { entryImporters } from "../exact/entry-importers.js";

Object.assign(entryImporters(), { exist: true, loading: true });
