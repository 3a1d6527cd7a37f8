// Instrumentation adds stack frames to each level of a recursion, so the script gets a multiple of the stack that
// plain Node would give it. All sizes are in kB.
import { spawnSync } from 'node:child_process';

const V8_DEFAULT_STACK_SIZE = 984;
/** With the default size, the largest factor that fits the usual 8 MB limit. */
const STACK_FACTOR = 7;
/** Native code runs past V8's limit. Without this margin a stack overflow would crash, and not throw. */
const NATIVE_MARGIN = 1024;
/** node.exe is linked with this much stack. */
const WINDOWS_STACK_LIMIT = 8192;

/** The operating system's limits on the main thread's stack. 0 means unknown. */
export interface StackLimits {
  soft: number;
  hard: number;
}

export interface StackPlan {
  /** The value for `--stack-size`. */
  stackSize: number;
  /** The soft limit that it needs, if that is above the current one. */
  raisedLimit?: number;
}

export function readStackLimits(): StackLimits {
  if (process.platform === 'win32') return { soft: WINDOWS_STACK_LIMIT, hard: WINDOWS_STACK_LIMIT };
  const { stdout } = spawnSync('/bin/sh', ['-c', 'ulimit -S -s; ulimit -H -s'], {
    encoding: 'utf8',
    env: {},
    timeout: 2000,
  });
  const [soft = 0, hard = 0] = (stdout ?? '')
    .split('\n')
    .map((line) => (line === 'unlimited' ? Infinity : Number(line) || 0));
  return { soft, hard };
}

export function planStack(execArgv: string[], { soft, hard }: StackLimits): StackPlan {
  const requested = execArgv.flatMap((option) => /^--?stack[-_]size=(\d+)$/.exec(option)?.[1] ?? []).at(-1);
  const baseSize = Number(requested ?? V8_DEFAULT_STACK_SIZE);
  const stackSize = Math.min(baseSize * STACK_FACTOR, hard - NATIVE_MARGIN);
  if (stackSize <= baseSize) return { stackSize: baseSize };
  const limit = stackSize + NATIVE_MARGIN;
  return limit > soft ? { stackSize, raisedLimit: limit } : { stackSize };
}
