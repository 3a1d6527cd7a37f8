import parseContentSecurityPolicy from 'content-security-policy-parser';
import { type DigestChange, getChangedHashes } from './hashes.js';

const SCRIPT_DIRECTIVES = ['script-src-elem', 'script-src', 'default-src'];

export const isPolicyHeader = (name: string): boolean =>
  /^content-security-policy(?:-report-only)?$/i.test(name);

export const hasHashSource = (policies: string): boolean => /'sha-?\d+-/i.test(policies);

/**
 * Adds the hash of each changed script to the directives that allow its original by hash. Nothing else changes, so a
 * script that a policy blocks stays blocked.
 *
 * @param policies The value of a header or of a `meta` element: one policy, or several separated by commas.
 */
export function updatePolicies(policies: string, changes: DigestChange[]): string {
  return policies.replace(/[^;,]+/g, (directive) => {
    const parsed = parseContentSecurityPolicy(directive);
    const added = SCRIPT_DIRECTIVES.flatMap((name) => parsed.get(name) ?? [])
      .flatMap((source) => /^'(.*)'$/.exec(source)?.[1] ?? [])
      .flatMap((hash) => getChangedHashes(hash, changes));
    return [directive, ...new Set(added.map((hash) => `'${hash}'`))].join(' ');
  });
}
