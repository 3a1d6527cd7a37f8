import type { Cause, Origin } from '../../../protocol/causes.js';
import type { CacheDescriptor } from '../../../protocol/events.js';
import { formatDuration, formatPlural, formatTimes } from '../../formatting/quantities.js';
import { type Advice, type FindingMessage, formatList } from '../message.js';
import type { Invalidation, UnstableValueEvidence } from './unstable-value.js';

const MAX_LISTED_INVALIDATIONS = 10;

/** Returns how a sentence refers to the value of `origin`. */
export function formatOriginSubject({ role, name }: Origin): string {
  const subjects: Record<Origin['role'], string> = {
    variable: name,
    prop: `the prop ${name}`,
    property: `the property ${name}`,
    argument: `the argument of ${name}`,
    default: `the default of ${name}`,
    return: `the result of ${name}`,
  };
  return subjects[role];
}

function getOriginAdvice(origin: Origin, valueType: Cause['valueType']): Advice {
  const { component, name, role, variable, code, inputs, hasCall, obstacle } = origin;
  const isReplacement = role === 'variable' && variable === name;
  const usage = isReplacement ? '' : `, and use ${variable} in its place`;
  if (obstacle === 'mutation')
    return {
      fix: `${name} is filled after it is created. Move its creation and all the code that fills it into one useMemo, whose dependencies are the values that this code reads.`,
    };
  if (obstacle === 'class')
    return {
      fix:
        valueType === 'function'
          ? `Define it as a field of ${component}, and pass that field.`
          : `Keep it in a constant or a field of ${component}, or compute it with a memoized function of its inputs.`,
    };
  if (inputs.length === 0 && !hasCall)
    return {
      fix: `It reads nothing from ${component}, so move it outside${usage}:`,
      code: `const ${variable} = ${code};`,
    };

  const body = code.startsWith('{') ? `(${code})` : code;
  const isCallback = valueType === 'function' && !hasCall;
  const call = isCallback ? `useCallback(${code}` : `useMemo(() => ${body}`;
  const declaration = `const ${variable} = ${call}, [${inputs.join(', ')}]);`;
  if (obstacle === 'loop')
    return {
      fix: `A hook cannot be called in a loop or a callback. Render each item with a component of its own that has ${formatList(inputs)} in scope, memoize the value there${usage}:`,
      code: declaration,
    };
  const position =
    obstacle === 'condition'
      ? ' before any early return or branch, with a guard for the cases that they exclude'
      : '';
  return {
    fix: `Memoize it${isReplacement && !position ? '' : ` at the top level of ${component}`}${position}${usage}:`,
    code: declaration,
  };
}

function getUnknownOriginAdvice({ input }: Cause, { react }: CacheDescriptor): Advice {
  if (react?.api !== 'memo')
    return {
      fix: `The line that creates it is not known. Depend on the fields of ${input} that are used instead of the whole value, or memoize it where it is created.`,
    };
  return {
    fix:
      input === 'children'
        ? 'JSX creates new children on each render. Wrap them in one fragment that useMemo returns, and pass that.'
        : `The line that creates it is not known. Pass the fields of ${input} that are used as separate props, or memoize it where it is created.`,
  };
}

/** Returns the time of the misses, as a lower bound if some of them were not timed. */
export function formatMissTime({
  misses,
  timedMisses,
  time,
}: Pick<Invalidation, 'misses' | 'timedMisses' | 'time'>): string {
  return timedMisses === 0
    ? 'not measured'
    : `${timedMisses < misses && time > 0 ? '≥' : ''}${formatDuration(time)}`;
}

function formatInvalidation(invalidation: Invalidation): string {
  const { name, dependency, input, misses } = invalidation;
  return `${name}${dependency ? ` (${dependency})` : ''}: ${formatPlural(misses, 'miss', 'misses')} through ${input}, ${formatMissTime(invalidation)}.`;
}

export function describeUnstableValue(
  { cause, invalidations, timeLost, otherPlaces }: UnstableValueEvidence,
  meta: CacheDescriptor,
): FindingMessage {
  const { origin, input, valueType } = cause;
  const missCount = invalidations.reduce((sum, { misses }) => sum + misses, 0);
  const timedMisses = invalidations.reduce((sum, invalidation) => sum + invalidation.timedMisses, 0);
  const memos =
    invalidations.length === 1 ? invalidations[0].name : formatPlural(invalidations.length, 'memo');
  const omittedCount = invalidations.length - MAX_LISTED_INVALIDATIONS;
  const sentences = [
    `It made ${memos} miss ${formatTimes(missCount)} although ${origin ? 'its inputs had' : 'its content had'} not changed.`,
    `Time lost: ${formatMissTime({ misses: missCount, timedMisses, time: timeLost })}${timedMisses > 0 && invalidations.some(({ react }) => react?.api === 'memo') ? ', plus the rendering of child components' : ''}.`,
    otherPlaces.length > 0 &&
      `Some of these misses recur until another unstable value is fixed too, at ${formatList([...new Set(otherPlaces.map(({ file, line }) => `${file}:${line}`))])}.`,
  ];
  return {
    title: origin
      ? `Unstable reference: ${formatOriginSubject(origin)} is a new ${valueType} on each render${origin.role === 'return' ? '' : ` of ${origin.component}`}`
      : `Unstable reference: ${input} is a new ${valueType} with equal content on most renders`,
    evidence: sentences.filter(Boolean).join(' '),
    details: [
      ...invalidations.slice(0, MAX_LISTED_INVALIDATIONS).map(formatInvalidation),
      ...(omittedCount > 0 ? [`And ${formatPlural(omittedCount, 'more memo')}.`] : []),
    ],
    ...(origin ? getOriginAdvice(origin, valueType) : getUnknownOriginAdvice(cause, meta)),
  };
}
