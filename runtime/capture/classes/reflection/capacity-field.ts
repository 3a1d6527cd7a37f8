import { readStatePath } from '../state/fields.js';

const OPERAND = String.raw`(?:\+\+)?(?:Object\.keys\([\w$.]+\)|[\w$]+)(?:\.[\w$]+|\(\))*(?:\+\+)?`;
const COMPARISON = new RegExp(
  String.raw`(${OPERAND})(?:\s*\+\s*[\w$.]+)?\s*(?:[<>]=?|[!=]==?)\s*(${OPERAND})(\s*[*/+])?`,
  'g',
);

export interface CapacityField {
  path: string[];
  isWeight: boolean;
}

/** Finds the field that a store method's `source` compares the cache's size with. */
export function findCapacityField(instance: object, source: string): CapacityField | undefined {
  const hasMatch = (pattern: string): boolean => new RegExp(pattern).test(source);
  const isWeightSum = (operand: string): boolean =>
    hasMatch(String.raw`${RegExp.escape(operand)}\s*\+=\s*(?!1\b)\S`);
  const isModified = (operand: string): boolean =>
    hasMatch(
      String.raw`(?:\+\+|--)${RegExp.escape(operand)}\b|${RegExp.escape(operand)}\s*(?:\+\+|--|[+-]?=(?!=))`,
    );
  const isSize = (operand: string): boolean =>
    /^(?:this|super|Object)\..*(?:size|length|count)(?:\(\))?$|^(?:size|count|length)$/i.test(operand) ||
    (/^this\.[\w$.]+$/.test(operand) && isModified(operand));

  for (const [, left, right, arithmetic] of source.matchAll(COMPARISON)) {
    const operands = [left, right].map((operand) => operand.replaceAll('++', ''));
    for (const [size, limit] of [operands, operands.toReversed()]) {
      if (arithmetic || !/^this\.[\w$.]+$/.test(limit) || limit.endsWith('.length')) continue;
      const path = limit.split('.').slice(1);
      if (
        !isSize(size) ||
        isModified(limit) ||
        !['number', 'string'].includes(typeof readStatePath(instance, path))
      )
        continue;
      return { path, isWeight: /^[\w$.]+$/.test(size) && isWeightSum(size) };
    }
  }
  return undefined;
}
