// Validators for the JSON parts of a batch. Each copies only known fields, and throws for an invalid one.

import {
  type Cause,
  type DependencyNode,
  MAX_CAUSES,
  MAX_DEPENDENCY_INPUTS,
  ORIGIN_OBSTACLES,
  ORIGIN_ROLES,
  type Origin,
  VALUE_TYPES,
} from './causes.js';
import {
  type CacheMetadata,
  type CacheMethod,
  FEATURES,
  FUNCTION_FORMS,
  KEY_MODES,
  NOTICE_TOPICS,
  type Notice,
  ORDERS,
  POLICIES,
  REACT_APIS,
  type ReactSite,
  type Snapshot,
  type SnapshotEntry,
  type SourceLocation,
  type UncachedFunction,
} from './events.js';
import {
  type KeyedNode,
  LINK_DIRECTIONS,
  LIST_ENDS,
  type ListDefect,
  type ListNode,
  type ListStructure,
  MAX_DEFECTS,
  METHOD_ROLES,
} from './list-structure.js';
import type { Reply } from './messages.js';

const MAX_TEXT_LENGTH = 1000;

export function throwMalformed(fieldName: string): never {
  throw new Error(`Malformed batch: bad ${fieldName}`);
}

function readObject(value: unknown, fieldName: string): Record<string, unknown> {
  return typeof value === 'object' && value !== null
    ? (value as Record<string, unknown>)
    : throwMalformed(fieldName);
}

function readString(value: unknown, fieldName: string): string {
  if (typeof value !== 'string') throwMalformed(fieldName);
  return value.length > MAX_TEXT_LENGTH ? `${value.slice(0, MAX_TEXT_LENGTH)}…` : value;
}

function readChoice<T extends string>(value: unknown, choices: readonly T[], fieldName: string): T {
  return choices.includes(value as T) ? (value as T) : throwMalformed(fieldName);
}

export function readCount(value: unknown, fieldName: string): number {
  return Number.isSafeInteger(value) && (value as number) >= 0
    ? (value as number)
    : throwMalformed(fieldName);
}

export function readPair(value: unknown, fieldName: string): [unknown, unknown] {
  return Array.isArray(value) && value.length === 2 ? [value[0], value[1]] : throwMalformed(fieldName);
}

function readPositiveNumber(value: unknown, fieldName: string): number {
  return typeof value === 'number' && value > 0 ? value : throwMalformed(fieldName);
}

function readLocation(value: unknown): SourceLocation {
  const { file, line, column } = readObject(value, 'place');
  return {
    file: readString(file, 'place'),
    line: readCount(line, 'place'),
    column: readCount(column, 'place'),
  };
}

/** Reads those of the properties `names` that `value` has. */
function readProperties<Name extends string, T>(
  value: unknown,
  names: readonly Name[],
  readProperty: (value: unknown, fieldName: string) => T,
  fieldName: string,
): Partial<Record<Name, T>> {
  const source = readObject(value, fieldName);
  const properties: Partial<Record<Name, T>> = {};
  for (const name of names)
    if (source[name] !== undefined) properties[name] = readProperty(source[name], fieldName);
  return properties;
}

function readMethod(value: unknown, fieldName: string): CacheMethod {
  const { name, place } = readObject(value, fieldName);
  return { name: readString(name, fieldName), ...(place !== undefined && { place: readLocation(place) }) };
}

function readReactSite(value: unknown): ReactSite {
  const { api, component } = readObject(value, 'react');
  return { api: readChoice(api, REACT_APIS, 'react'), component: readString(component, 'react') };
}

function readList<T>(
  value: unknown,
  maxLength: number,
  readItem: (item: unknown) => T,
  fieldName: string,
): T[] {
  return Array.isArray(value) && value.length <= maxLength ? value.map(readItem) : throwMalformed(fieldName);
}

function readDependencyNode(value: unknown): DependencyNode {
  const { id, inputs } = readObject(value, 'graph');
  const readInput = (input: unknown): DependencyNode['inputs'][number] => ({
    id: readCount(readObject(input, 'graph').id, 'graph'),
    ...readProperties(input, ['name'], readString, 'graph'),
  });
  return { id: readCount(id, 'graph'), inputs: readList(inputs, MAX_DEPENDENCY_INPUTS, readInput, 'graph') };
}

function readOrigin(value: unknown): Origin {
  const { place, component, name, role, variable, code, inputs, hasCall, obstacle, parent } = readObject(
    value,
    'origin',
  );
  const readText = (text: unknown): string => readString(text, 'origin');
  return {
    place: readLocation(place),
    component: readText(component),
    name: readText(name),
    role: readChoice(role, ORIGIN_ROLES, 'origin'),
    variable: readText(variable),
    code: readText(code),
    inputs: readList(inputs, Infinity, readText, 'origin'),
    ...(hasCall === true && { hasCall }),
    ...(obstacle !== undefined && { obstacle: readChoice(obstacle, ORIGIN_OBSTACLES, 'origin') }),
    ...(parent !== undefined && { parent: readLocation(parent) }),
  };
}

function readCause(value: unknown): Cause {
  const { input, valueType, origin, upstreamId, isWithdrawn } = readObject(value, 'cause');
  return {
    input: readString(input, 'cause'),
    valueType: readChoice(valueType, VALUE_TYPES, 'cause'),
    ...(origin !== undefined && { origin: readOrigin(origin) }),
    ...(upstreamId !== undefined && { upstreamId: readCount(upstreamId, 'cause') }),
    ...(isWithdrawn === true && { isWithdrawn }),
  };
}

function readUncachedFunction(value: unknown): UncachedFunction {
  const { form, destructures } = readObject(value, 'uncached');
  return {
    form: readChoice(form, FUNCTION_FORMS, 'uncached'),
    ...(destructures === true && { destructures }),
    ...readProperties(value, ['signature'], readString, 'uncached'),
    ...readProperties(value, ['lookupLine', 'sideEffectLine'], readCount, 'uncached'),
  };
}

export function readMetadata(value: unknown): CacheMetadata {
  const { name, kind, keyMode, ttl, perInstance, store, library, order, lacks, ...rest } = readObject(
    value,
    'metadata',
  );
  const { maxWeight, place, dependency, parameters, guards, selfCaller, policy, links, methods } = rest;
  const metadata: CacheMetadata = {
    name: readString(name, 'name'),
    kind: readChoice(kind, ['cache', 'function'], 'kind'),
  };
  if (keyMode) metadata.keyMode = readChoice(keyMode, KEY_MODES, 'keyMode');
  if (ttl) metadata.ttl = readPositiveNumber(ttl, 'ttl');
  if (perInstance) metadata.perInstance = true;
  if (store) metadata.store = readString(store, 'store');
  if (library) metadata.library = readString(library, 'library');
  if (order) metadata.order = readChoice(order, ORDERS, 'order');
  if (policy) metadata.policy = readChoice(policy, POLICIES, 'policy');
  if (rest.generationSize)
    metadata.generationSize = readPositiveNumber(rest.generationSize, 'generationSize');
  if (links) metadata.links = readProperties(links, LINK_DIRECTIONS, readString, 'links');
  if (methods) metadata.methods = readProperties(methods, METHOD_ROLES, readMethod, 'methods');
  if (maxWeight) metadata.maxWeight = readPositiveNumber(maxWeight, 'maxWeight');
  if (place) metadata.place = readLocation(place);
  if (dependency) metadata.dependency = readString(dependency, 'dependency');
  if (Array.isArray(parameters))
    metadata.parameters = parameters.map((name) => readString(name, 'parameters'));
  if (Array.isArray(guards)) metadata.guards = guards.map((index) => readCount(index, 'guards'));
  if (Array.isArray(rest.resultParameters))
    metadata.resultParameters = rest.resultParameters.map((index) => readCount(index, 'resultParameters'));
  if (rest.checksExpiry) metadata.checksExpiry = true;
  if (rest.isSelector) metadata.isSelector = true;
  if (rest.worksAfterHit) metadata.worksAfterHit = true;
  if (rest.react) metadata.react = readReactSite(rest.react);
  if (rest.graph) metadata.graph = readDependencyNode(rest.graph);
  if (rest.causes) metadata.causes = readList(rest.causes, MAX_CAUSES, readCause, 'causes');
  if (selfCaller) metadata.selfCaller = readString(selfCaller, 'selfCaller');
  if (rest.uncached) metadata.uncached = readUncachedFunction(rest.uncached);
  if (lacks) metadata.lacks = readProperties(lacks, FEATURES, readString, 'lacks');
  return metadata;
}

export function readNotice(value: unknown): Notice {
  const { topic, message } = readObject(value, 'notice');
  return {
    topic: readChoice(topic, NOTICE_TOPICS, 'topic'),
    message: readString(message, 'notice'),
  };
}

function readKeyedNode(value: unknown): KeyedNode {
  const { key, isStale } = readObject(value, 'node');
  if (typeof key !== 'string' && typeof key !== 'number') throwMalformed('node');
  return isStale ? { key, isStale: true } : { key };
}

function readNode(value: unknown): ListNode {
  return typeof value === 'string' ? readChoice(value, LIST_ENDS, 'node') : readKeyedNode(value);
}

function readDefect(value: unknown): ListDefect {
  const { kind, node, link, target } = readObject(value, 'defect');
  if (kind === 'unlinked') return { kind, node: readKeyedNode(node) };
  if (kind === 'unindexed') return { kind, node: readKeyedNode(node), target: readNode(target) };
  return {
    kind: readChoice(kind, ['wrong-link', 'cycle'], 'defect'),
    node: readNode(node),
    link: readChoice(link, LINK_DIRECTIONS, 'link'),
    target: readNode(target),
  };
}

export function readStructure(value: unknown): ListStructure {
  const { defects, omittedCount, method } = readObject(value, 'structure');
  if (!Array.isArray(defects) || defects.length > MAX_DEFECTS) throwMalformed('defects');
  const structure: ListStructure = { defects: defects.map(readDefect) };
  if (omittedCount) structure.omittedCount = readCount(omittedCount, 'omittedCount');
  if (method) structure.method = readChoice(method, METHOD_ROLES, 'method');
  return structure;
}

export function readSnapshot(value: unknown, entries: SnapshotEntry[]): Snapshot {
  const { hits, misses, evictions, maxSize, length, structure } = readObject(value, 'snapshot');
  if (length !== entries.length) throwMalformed('number of entries');
  return {
    hits: readCount(hits, 'hits'),
    misses: readCount(misses, 'misses'),
    evictions: readCount(evictions, 'evictions'),
    // JSON writes Infinity as null.
    maxSize:
      maxSize === null || (typeof maxSize === 'number' && maxSize >= 0)
        ? (maxSize ?? Infinity)
        : throwMalformed('maxSize'),
    entries,
    ...(structure !== undefined && { structure: readStructure(structure) }),
  };
}

export function readReply(value: unknown): Reply {
  const { ok, result, error } = readObject(value, 'reply');
  return ok === true ? { ok, result } : { ok: false, error: readString(error, 'error') };
}

export function readUnregisteredCounts(value: unknown): Map<string, number> {
  if (!Array.isArray(value)) throwMalformed('unregistered caches');
  return new Map(
    value.map((row): [string, number] => {
      const [name, total] = readPair(row, 'unregistered caches');
      return [readString(name, 'name'), readCount(total, 'count')];
    }),
  );
}
