import type * as sources from "./source/intrinsics.js";
import { intrinsics } from "./source/intrinsics.js";

/** The parent class of every module source, `WebAssembly.Module` included. */
export type AbstractModuleSource = sources.AbstractModuleSource;
export const AbstractModuleSource: sources.SourceConstructor<AbstractModuleSource> = intrinsics().AbstractModuleSource;

/** The class of JavaScript module sources. */
export type ModuleSource = sources.ModuleSource;
export const ModuleSource: sources.SourceConstructor<ModuleSource> = intrinsics().ModuleSource;
