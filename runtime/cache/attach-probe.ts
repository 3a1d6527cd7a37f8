import type { Probe, ProbeFields, RegisteredCache } from './probe.js';

class ProbeGroup implements Probe {
  constructor(readonly probes: Probe[]) {}

  record(code: number, key: unknown, value: unknown, amount: number, fields?: ProbeFields): boolean {
    let paused = false;
    for (const probe of this.probes) paused = probe.record(code, key, value, amount, fields) || paused;
    return paused;
  }
}

export function getProbes({ probe }: RegisteredCache): Probe[] {
  if (probe instanceof ProbeGroup) return probe.probes;
  return probe ? [probe] : [];
}

function setProbes(target: RegisteredCache, probes: Probe[]): void {
  target.probe = probes.length > 1 ? new ProbeGroup(probes) : probes[0];
}

export function attachProbe(target: RegisteredCache, probe: Probe): void {
  // The devtools attach first and so run last: the others have the event before a breakpoint lets edits in.
  setProbes(target, [probe, ...getProbes(target)]);
}

export function detachProbe(target: RegisteredCache, probe: Probe): void {
  setProbes(
    target,
    getProbes(target).filter((other) => other !== probe),
  );
}
