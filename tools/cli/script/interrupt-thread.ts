// The worker thread that interrupts a busy main thread: see signals.ts.
import { Session } from 'node:inspector';
import { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { workerData } from 'node:worker_threads';
import { INTERRUPT_KEY } from './messages.js';

const control = new Socket({ fd: workerData, writable: false });

createInterface({ input: control }).on('line', (signal) => {
  const session = new Session();
  session.connectToMainThread();
  const expression = `this[Symbol.for('${INTERRUPT_KEY}')](${JSON.stringify(signal)})`;
  session.post('Runtime.evaluate', { expression }, () => session.disconnect());
});

// The supervisor was killed. A script in an infinite loop must not outlive it.
control.on('end', () => process.kill(process.pid, 'SIGKILL'));
